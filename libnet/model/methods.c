/* The catalogue of methods and of the subjects of results. */
#include <trunkline/results.h>

static const net_method_spec methods[NET_METHOD_COUNT] = {
    [NET_METHOD_GRAPH] = {"nettopo", "graph", NET_EXACT, NET_FEATURE_NONE,
                          "Counts and connectivity."},
    [NET_METHOD_ECMP] = {"netpath", "ecmp", NET_EXACT, NET_FEATURE_NONE,
                         "Offered traffic, split equally over the shortest paths at each hop."},
    [NET_METHOD_SHORTEST] = {"netpath", "shortest", NET_EXACT, NET_FEATURE_NONE,
                             "Offered traffic on one shortest path for each demand."},
    [NET_METHOD_LINK_FAILURES] = {"netpath", "link-failures", NET_EXACT, NET_FEATURE_NONE,
                                  "Each link cut in turn, both ways, and traffic rerouted."},
    [NET_METHOD_NODE_FAILURES] = {"netpath", "node-failures", NET_EXACT, NET_FEATURE_NONE,
                                  "Each node lost in turn, and traffic rerouted."},
    [NET_METHOD_SRLG_FAILURES] = {"netpath", "srlg-failures", NET_EXACT, NET_FEATURE_NONE,
                                  "Each shared-risk group cut in turn, and traffic rerouted."},
    [NET_METHOD_PATHS] = {"netpath", "paths", NET_EXACT, NET_FEATURE_NONE,
                          "The paths in use between two nodes."},
    [NET_METHOD_K_SHORTEST] = {"netpath", "k-shortest", NET_EXACT, NET_FEATURE_NONE,
                               "The shortest loop-free paths between two nodes, used or not."},
    [NET_METHOD_MG1] = {"netsolve", "mg1", NET_EXACT, NET_FEATURE_NONE,
                        "Each link as an M/G/1 queue, which gives this model's means exactly. "
                        "The 95th percentiles are fitted approximations."},
    [NET_METHOD_DECOMPOSITION] = {"netsolve", "decomposition", NET_APPROXIMATE, NET_FEATURE_NONE,
                                  "Each link as an M/G/1 queue that is independent of the others. "
                                  "The 95th percentiles are fitted approximations."},
    [NET_METHOD_PACKET] = {"netsim", "packet", NET_SIMULATED, NET_FEATURE_NONE,
                           "Every message followed hop by hop."},
    [NET_METHOD_FLUID] = {"netsim", "fluid", NET_SIMULATED, NET_FEATURE_NONE,
                          "Traffic as a fluid, followed from one change of rate to the next. "
                          "Single messages neither wait nor take time to send."},
    [NET_METHOD_DYNAMICS] = {"netsim", "dynamics", NET_SIMULATED, NET_FEATURE_NONE,
                             "The network as levels and rates, in steps of time (King)."},
    [NET_METHOD_EQUATIONS] = {"netsim", "equations", NET_SIMULATED, NET_FEATURE_EQUATIONS,
                              "Levels and rates, in steps of time (Euler's method)."},
    [NET_METHOD_LOOPS] = {"nettopo", "loops", NET_EXACT, NET_FEATURE_EQUATIONS,
                          "The feedback loops. Their signs take it that no level is negative."},
    [NET_METHOD_MEASURED] =
        {"netreport", "measured", NET_EXACT, NET_FEATURE_HISTORY,
         "Measured loads, with their gaps left out. A trend is a fitted forecast."},
    [NET_METHOD_OPTIMAL] = {"netpath", "optimal", NET_APPROXIMATE, NET_FEATURE_CHANGES,
                            "Demands split over pinned routes by flow deviation."},
    [NET_METHOD_TUNED] =
        {"netpath", "tuned", NET_APPROXIMATE, NET_FEATURE_CHANGES,
         "Weights from a local search. The bound is for the intact network, with any splitting."},
    [NET_METHOD_SIZED] = {"netsolve", "size", NET_APPROXIMATE, NET_FEATURE_CHANGES,
                          "Capacity for the routing as it is."},
    [NET_METHOD_HEADROOM] = {"netsolve", "headroom", NET_APPROXIMATE, NET_FEATURE_CHANGES,
                             "All traffic scaled alike, with each link as a FIFO M/G/1 queue."},
    [NET_METHOD_SHARED] = {"netsolve", "shares", NET_APPROXIMATE, NET_FEATURE_CHANGES,
                           "The shares of the media that make the weighted mean delay least."},
    [NET_METHOD_JACKSON] = {"netsolve", "jackson", NET_EXACT, NET_FEATURE_QUEUEING,
                            "An open product-form network."},
    [NET_METHOD_SINGLE_QUEUES] =
        {"netsolve", "single-queues", NET_EXACT, NET_FEATURE_QUEUEING,
         "M/G/1 queues, with classes and priorities, that Poisson arrivals enter directly."},
    [NET_METHOD_QNA] = {"netsolve", "qna", NET_APPROXIMATE, NET_FEATURE_QUEUEING,
                        "Whitt's decomposition of an open network, by two moments of each flow."},
    [NET_METHOD_MVA] = {"netsolve", "mva", NET_EXACT, NET_FEATURE_QUEUEING,
                        "Mean value analysis of a closed or mixed network."},
    [NET_METHOD_CONVOLUTION] = {"netsolve", "convolution", NET_EXACT, NET_FEATURE_QUEUEING,
                                "The normalising constants of a closed or mixed network."},
    [NET_METHOD_SCHWEITZER] =
        {"netsolve", "schweitzer", NET_APPROXIMATE, NET_FEATURE_QUEUEING,
         "Mean value analysis, as if one job fewer left each chain's spread unchanged."},
    [NET_METHOD_LINEARIZER] = {"netsolve", "linearizer", NET_APPROXIMATE, NET_FEATURE_QUEUEING,
                               "Schweitzer's method, corrected by solving with one job fewer."},
    [NET_METHOD_REISER] = {"netsolve", "reiser", NET_APPROXIMATE, NET_FEATURE_QUEUEING,
                           "Mean value analysis, corrected by solving each chain alone."},
    [NET_METHOD_QUEUEING] = {"netsim", "queueing", NET_SIMULATED, NET_FEATURE_QUEUEING,
                             "Every job followed from step to step."},
    [NET_METHOD_FLOW_EXACT] =
        {"netblock", "exact", NET_APPROXIMATE, NET_FEATURE_NONE,
         "Ramamurthy's model of flow control, solved without further approximation. The model "
         "itself takes a full node to refuse at random."},
    [NET_METHOD_FLOW_HEURISTIC] = {"netblock", "heuristic", NET_APPROXIMATE, NET_FEATURE_NONE,
                                   "Ramamurthy's model of flow control, each queue solved with "
                                   "only the demands that use it."},
    [NET_METHOD_FLOW_AGGREGATE] = {"netblock", "aggregate", NET_APPROXIMATE, NET_FEATURE_NONE,
                                   "Ramamurthy's model of flow control, each queue solved as if "
                                   "its demands met nowhere else."},
    [NET_METHOD_FLOW_OPEN] =
        {"netblock", "open", NET_APPROXIMATE, NET_FEATURE_NONE,
         "Shared buffers and input limits without windows, each node solved alone."},
    [NET_METHOD_RECOMMEND] =
        {"netblock", "recommend", NET_APPROXIMATE, NET_FEATURE_FLOW_CONTROL,
         "Ramamurthy's model of flow control, solved for a range of windows and of input limits."},
    [NET_METHOD_POLICY] = {"netblock", "policy", NET_EXACT, NET_FEATURE_FLOW_CONTROL,
                           "Howard's policy iteration on the Markov chain of a node and the next."},
    [NET_METHOD_BANDWIDTH] =
        {"netblock", "bandwidth", NET_APPROXIMATE, NET_FEATURE_CELLS,
         "Circuits at every source's peak, against cells at its mean. The effective bandwidth is a "
         "Chernoff bound for independent sources and no buffer."},
    [NET_METHOD_KAUFMAN_ROBERTS] = {"netblock", "kaufman-roberts", NET_EXACT, NET_FEATURE_CIRCUITS,
                                    "Calls of any widths that each cross one link."},
    [NET_METHOD_FIXED_POINT] =
        {"netblock", "fixed-point", NET_APPROXIMATE, NET_FEATURE_CIRCUITS,
         "Calls over several links, which are taken to block independently."},
    [NET_METHOD_CALLS] = {"netsim", "calls", NET_SIMULATED, NET_FEATURE_CIRCUITS,
                          "Every call, with a mean holding time of three minutes."},
    [NET_METHOD_ERLANG_B] = {"netblock", "erlang-b", NET_EXACT, NET_FEATURE_CIRCUITS,
                             "Random calls that are lost if all channels are busy."},
    [NET_METHOD_ERLANG_C] = {"netblock", "erlang-c", NET_EXACT, NET_FEATURE_CIRCUITS,
                             "Random calls of exponential length that wait in turn."},
    [NET_METHOD_ERLANG_A] =
        {"netblock", "erlang-a", NET_EXACT, NET_FEATURE_CIRCUITS,
         "Random calls that wait in turn, with exponential length and patience."},
    [NET_METHOD_ENGSET] = {"netblock", "engset", NET_EXACT, NET_FEATURE_CIRCUITS,
                           "Calls from a few sources, which are lost if all channels are busy."},
    [NET_METHOD_MEDIA] = {"netsolve", "multimedia", NET_EXACT, NET_FEATURE_MEDIA,
                          "Doner's model: each composite channel is an M/M/1 queue, its messages "
                          "lengthened for retransmissions and acknowledgements."},
    [NET_METHOD_MEDIA_QNA] =
        {"netsolve", "multimedia-qna", NET_APPROXIMATE, NET_FEATURE_MEDIA,
         "Doner's model, decomposed where acknowledgements share another type's channel."},
    [NET_METHOD_MEDIA_PATHS] = {"netpath", "multimedia-paths", NET_APPROXIMATE, NET_FEATURE_MEDIA,
                                "Doner's delays over paths, weighted by their routing "
                                "probabilities. The variance takes the nodes to be independent."},
    [NET_METHOD_MEDIA_SIMULATION] = {"netsim", "multimedia", NET_SIMULATED, NET_FEATURE_MEDIA,
                                     "The queues of Doner's model, simulated."},
};

static const char *const subjects[NET_SUBJECT_COUNT] = {
    "network", "link",   "demand",    "node",  "failure",      "path",   "queue",
    "chain",   "step",   "medium",    "group", "distribution", "times",  "variable",
    "setting", "policy", "threshold", "loop",  "forecast",     "warning"};

const net_method_spec *net_method_info(net_method method)
{
    return &methods[method];
}

const char *net_nature_name(net_nature nature)
{
    static const char *const names[] = {"exact", "approximate", "simulated"};
    return names[nature];
}

const char *net_subject_name(net_subject subject)
{
    return subjects[subject];
}
