/* Results are records of the model. These are the ways to write and to read them. */
#ifndef TRUNKLINE_RESULTS_H
#define TRUNKLINE_RESULTS_H

#include <trunkline/model.h>
#include <trunkline/stats.h>

typedef enum net_method {
    NET_METHOD_GRAPH,
    NET_METHOD_ECMP,
    NET_METHOD_SHORTEST,
    NET_METHOD_LINK_FAILURES,
    NET_METHOD_NODE_FAILURES,
    NET_METHOD_SRLG_FAILURES,
    NET_METHOD_PATHS,
    NET_METHOD_K_SHORTEST,
    NET_METHOD_MG1,
    NET_METHOD_DECOMPOSITION,
    NET_METHOD_PACKET,
    NET_METHOD_FLUID,
    NET_METHOD_DYNAMICS,
    NET_METHOD_EQUATIONS,
    NET_METHOD_LOOPS,
    NET_METHOD_MEASURED,
    NET_METHOD_OPTIMAL,
    NET_METHOD_TUNED,
    NET_METHOD_SIZED,
    NET_METHOD_HEADROOM,
    NET_METHOD_SHARED,
    NET_METHOD_JACKSON,
    NET_METHOD_SINGLE_QUEUES,
    NET_METHOD_QNA,
    NET_METHOD_MVA,
    NET_METHOD_CONVOLUTION,
    NET_METHOD_SCHWEITZER,
    NET_METHOD_LINEARIZER,
    NET_METHOD_REISER,
    NET_METHOD_QUEUEING,
    NET_METHOD_MEDIA,
    NET_METHOD_MEDIA_QNA,
    NET_METHOD_MEDIA_PATHS,
    NET_METHOD_MEDIA_SIMULATION,
    NET_METHOD_FLOW_EXACT,
    NET_METHOD_FLOW_HEURISTIC,
    NET_METHOD_FLOW_AGGREGATE,
    NET_METHOD_FLOW_OPEN,
    NET_METHOD_RECOMMEND,
    NET_METHOD_POLICY,
    NET_METHOD_BANDWIDTH,
    NET_METHOD_KAUFMAN_ROBERTS,
    NET_METHOD_FIXED_POINT,
    NET_METHOD_CALLS,
    NET_METHOD_ERLANG_B,
    NET_METHOD_ERLANG_C,
    NET_METHOD_ERLANG_A,
    NET_METHOD_ENGSET,
    NET_METHOD_COUNT
} net_method;

typedef enum net_nature { NET_EXACT, NET_APPROXIMATE, NET_SIMULATED } net_nature;

typedef struct net_method_spec {
    const char *by;
    const char *name;
    net_nature nature;
    net_feature level; /* the part of a model that it solves; NET_FEATURE_NONE for links */
    const char *meaning;
} net_method_spec;

const net_method_spec *net_method_info(net_method method);
const char *net_nature_name(net_nature nature);
/* NET_METHOD_COUNT for a method that this version does not know. */
net_method net_result_method(const net_record *result);

/* What a result is about: its `of`. */
typedef enum net_subject {
    NET_OF_NETWORK,
    NET_OF_LINK,
    NET_OF_DEMAND,
    NET_OF_NODE,
    NET_OF_FAILURE,
    NET_OF_PATH,
    NET_OF_QUEUE,
    NET_OF_CHAIN,
    NET_OF_STEP,
    NET_OF_MEDIUM,
    NET_OF_GROUP,        /* of channels, in the calculator */
    NET_OF_DISTRIBUTION, /* of a queue's length; `from` and `to` bound each bin */
    NET_OF_TIMES,        /* the distribution of a response, likewise */
    NET_OF_VARIABLE,
    NET_OF_SETTING, /* that was tried; `from` is its value */
    NET_OF_POLICY,
    NET_OF_THRESHOLD, /* of a policy, at `from` transit messages and `to` at the next node */
    NET_OF_LOOP,
    NET_OF_FORECAST, /* of a series, for the date `from` */
    NET_OF_WARNING,
    NET_SUBJECT_COUNT
} net_subject;

const char *net_subject_name(net_subject subject);
/* NET_SUBJECT_COUNT for a subject that this version does not know. */
net_subject net_result_subject(const net_record *result);

/* Reads a metric's text. */
bool net_estimate_parse(const char *text, net_estimate *estimate);
/* NaN throughout if `result` is NULL or lacks the metric. */
net_estimate net_result_get(const net_record *result, net_key metric);

/* Whether a key says which result this is, as opposed to what was found. */
bool net_key_identifies(net_key key);

/* A result of the network as a whole that was computed from a different model, or NULL. */
const net_record *net_results_stale(const net_model *model);
/* Removes all the results of that result's command and method. */
net_status net_results_drop_like(net_model *model, const net_record *result);

#endif
