/* A model's results, gathered by what they are about, and the judgements made from them. */
#ifndef FORMATS_FINDINGS_FINDINGS_H
#define FORMATS_FINDINGS_FINDINGS_H

#include <trunkline/network.h>

/* The places in a report that a method's results can fill. */
typedef enum fmt_role {
    FMT_ROUTED,
    FMT_SOLVED,
    FMT_SIMULATED,
    FMT_FAILED, /* of several kinds of failure, the worst */
    FMT_DESCRIBED,
    FMT_TRACED,
    FMT_ROLE_COUNT
} fmt_role;

/* One link direction, demand, node, queue, chain, failure or path, or a network. */
typedef struct fmt_item {
    net_subject subject;
    net_method method; /* of its first result */
    const char *name, *from, *to, *class_name;
    const net_record *results[FMT_ROLE_COUNT];
    net_id arc; /* NET_NONE unless it is a link of the model */
} fmt_item;

typedef struct fmt_ranked {
    const fmt_item *item;
    double score, tiebreak; /* the highest is the worst, and comes first */
} fmt_ranked;

typedef NET_LIST(fmt_ranked) fmt_ranking;

typedef enum fmt_agreement { FMT_DIFFERS, FMT_UNDECIDED, FMT_AGREES } fmt_agreement;

#define FMT_USUAL_THRESHOLD 0.8
#define FMT_USUAL_GRADE 0.01 /* of calls blocked */
/* Analysis and simulation agree if they are this close. */
#define FMT_AGREEMENT 0.05
/* Loss below this is not worth a warning, or a comparison. */
#define FMT_NOTABLE_LOSS 1e-3

typedef struct fmt_comparison {
    const fmt_item *item;
    net_key metric;
    double analysis;
    net_estimate simulation;
    double difference; /* of the simulation from the analysis, relative */
    fmt_agreement agreement;
    int group; /* these two give its place in the report */
    double interest;
} fmt_comparison;

typedef enum fmt_level { FMT_UNKNOWN, FMT_SOUND, FMT_TIGHT, FMT_FRAGILE, FMT_OVERLOADED } fmt_level;

typedef struct fmt_findings {
    const net_model *model;
    net_network network;
    double threshold; /* the utilization from which a link is too full */
    fmt_item *items;
    size_t item_count;
    fmt_item whole;         /* the network */
    fmt_ranking links;      /* by utilization, in total over their classes */
    fmt_ranking exposed;    /* the links again, by their worst utilization over failures */
    fmt_ranking demands;    /* by loss, then delay */
    fmt_ranking failures;   /* by traffic cut off, then utilization */
    const fmt_item *queued; /* the queueing or multimedia network, the busier of both, or NULL */
    const fmt_item *calls;  /* the network of calls or the calculator's group, or NULL */
    const fmt_item *advice; /* a network with best settings, policies or bandwidths, or NULL */
    fmt_ranking queues;     /* and composite channels, by utilization */
    fmt_ranking chains;     /* and traffic types, by response */
    NET_LIST(fmt_comparison) comparisons; /* disagreements first, the largest first */
    size_t agreements[FMT_AGREES + 1];
    bool uses[NET_METHOD_COUNT];
    bool misses_targets; /* of a sizing, or for the headroom */
    bool changes;        /* the model has timed changes */
    size_t unknown;      /* results of methods that this version does not know */
    const net_record *stale;
    net_arena arena;
} fmt_findings;

/* Free the findings whatever the status. */
net_status fmt_findings_gather(fmt_findings *findings, const net_model *model, double threshold,
                               net_diag *diag);
void fmt_findings_free(fmt_findings *findings);

double fmt_value(const fmt_item *item, fmt_role role, net_key metric);
/* From routing if it gives the metric, else from analysis, else from simulation. A link's load
 * and utilization are those offered to it, whichever gives them. */
double fmt_best(const fmt_item *item, net_key metric);
/* The same, or else from the tracing of paths. */
double fmt_known(const fmt_item *item, net_key metric);
/* What users would see: from simulation if it has settled, else from analysis. */
double fmt_experienced(const fmt_item *item, net_key metric);
bool fmt_is_unsettled(const fmt_item *item);
/* Whether its only figures are from an unsettled simulation. */
bool fmt_is_doubtful(const fmt_item *item);
double fmt_peak_utilization(const fmt_findings *findings);
/* These two are NULL if none loses anything. */
const fmt_item *fmt_lossiest_link(const fmt_findings *findings);
const fmt_item *fmt_lossiest_chain(const fmt_findings *findings);
/* Of the demands for calls, or of the others; NULL if none is blocked. */
const fmt_item *fmt_most_blocked(const fmt_findings *findings, bool calls);
bool fmt_is_of_calls(const fmt_item *item);

/* Utilization of 1, allowing for rounding. */
static inline bool fmt_is_full(double utilization)
{
    return utilization >= 1 - 1e-11;
}

static inline bool fmt_deadlocks(const fmt_findings *findings)
{
    return fmt_value(&findings->whole, FMT_SIMULATED, NET_KEY_DEADLOCK_TIME) >= 0;
}

/* What is unknown ranks last. False when memory runs out. */
bool fmt_rank(fmt_ranking *ranking, const fmt_item *item, double score, double tiebreak);
void fmt_sort_ranking(fmt_ranking *ranking);

/* Fills in the comparisons. False when memory runs out. */
bool fmt_compare_methods(fmt_findings *findings);

/* The network whose simulation the report describes. */
const fmt_item *fmt_simulated_whole(const fmt_findings *findings);

/* The gravest of the links, the queues and the calls, of those that the model has. */
fmt_level fmt_judge(const fmt_findings *findings);
fmt_level fmt_judge_links(const fmt_findings *findings);
/* Needs findings->queued. */
fmt_level fmt_judge_queues(const fmt_findings *findings);
double fmt_busiest_queue(const fmt_findings *findings);
fmt_level fmt_judge_utilization(const fmt_findings *findings, double utilization);

#endif
