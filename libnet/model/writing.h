/* How a method writes its results into the model. */
#ifndef LIBNET_WRITING_H
#define LIBNET_WRITING_H

#include <trunkline/routing.h>

/* Writes one method's results, in place of any that it wrote before. The first failure sticks,
 * and neti_results_close returns it. */
typedef struct neti_results {
    net_model *model;
    net_diag *diag;
    const net_method_spec *method;
    net_status status;
    bool pending;
    net_draft draft;
    char texts[NET_KEY_COUNT][3 * sizeof(net_digits)];
} neti_results;

void neti_results_open(neti_results *results, net_model *model, net_method method, net_diag *diag);
net_status neti_results_close(neti_results *results);

/* Starts the next result. Texts are borrowed until the one after it starts. */
void neti_result_start(neti_results *results, net_subject subject, const char *name);
void neti_result_text(neti_results *results, net_key key, const char *text);
/* Both leave out a NaN. */
void neti_result_number(neti_results *results, net_key metric, double value);
void neti_result_estimate(neti_results *results, net_key metric, net_estimate estimate);
/* Writes 1 if `raised`, and otherwise nothing. */
void neti_result_flag(neti_results *results, net_key metric, bool raised);

/* Warns the user now, and keeps the warning as a result so that it reaches the report. */
void neti_results_warn(neti_results *results, const char *topic, const char *format, ...)
    NET_PRINTF(3, 4);
/* What a method that knows only the steady state passes over. */
enum { NETI_FEATURES_OF_TIME = NET_FEATURE_SOURCES | NET_FEATURE_EVENTS | NET_FEATURE_FEEDBACK };
/* Warns of each feature that the model uses beyond `honoured`, a sum of net_feature values. */
void neti_results_warn_ignored(neti_results *results, unsigned honoured);

/* For a method that counts messages. */
void neti_warn_of_sized_buffers(neti_results *results, const net_network *network);

/* Start a result about one direction of a link, or about a demand. */
void neti_result_start_arc(neti_results *results, const net_network *network, net_id arc);
void neti_result_start_demand(neti_results *results, const net_network *network, net_id demand);

/* Reports the traffic that has no path, or that stays within a node, and starts the result of the
 * network as a whole. */
void neti_result_start_routed(neti_results *results, const net_routes *routes);

#endif
