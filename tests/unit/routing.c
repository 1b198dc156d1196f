/* Routing and topology on random networks, against brute force. */
#include <trunkline/topology.h>

#include "check.h"

enum { SEEDS = 150, MOST_NODES = 10, MOST_ARCS = 64, MOST_PATHS = 100000 };

static void open_random(fixture *f, uint64_t seed)
{
    net_text text = {0};
    random_network(&text, seed, "");
    fixture_open(f, "%s", text.data);
    net_text_free(&text);
}

TEST(flow_is_conserved_at_every_node)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        fixture f;
        open_random(&f, seed);
        const net_network *n = &f.network;
        net_flow loads[MOST_ARCS];
        double in[MOST_NODES] = {0};
        double out[MOST_NODES] = {0};
        CHECK(net_routes_loads(&f.routes, loads) == NET_OK);
        for (net_id arc = 0; arc < n->arc_count; arc++) {
            out[n->arcs[arc].from] += loads[arc].bits;
            in[n->arcs[arc].to] += loads[arc].bits;
        }
        for (net_id i = 0; i < n->demand_count; i++) {
            const net_demand *d = &n->demands[i];
            uint32_t hops[MOST_NODES];
            net_id reached[MOST_NODES];
            net_hops_from(n, d->from, NET_FORWARDS, hops, reached);
            if (hops[d->to] != NET_NONE) {
                in[d->from] += d->rate;
                out[d->to] += d->rate;
            }
        }
        for (net_id node = 0; node < n->node_count; node++)
            NEAR(in[node], out[node], 1e-12);
        fixture_close(&f);
    }
}

/* Routes the failed network from nothing, checks the sweep's figures, and raises `worst`. */
static void check_failure(fixture *f, const net_failure *failure, double *worst)
{
    net_model *failed = NULL;
    net_network n = {0};
    net_routes routes = {0};
    net_flow loads[MOST_ARCS] = {{0}};
    CHECK(net_failure_case(&f->network, failure, false, &failed, &f->diag) == NET_OK &&
          net_network_build(&n, failed, &f->diag) == NET_OK &&
          net_routes_build(&routes, &n) == NET_OK && net_routes_loads(&routes, loads) == NET_OK);
    double utilization = 0;
    double unrouted = 0;
    for (net_id arc = 0; arc < n.arc_count; arc++) {
        utilization = fmax(utilization, net_utilization(net_arc_link(&n, arc), loads[arc]));
        worst[arc] = fmax(worst[arc], loads[arc].bits);
    }
    for (net_id i = 0; routes.entry && i < n.demand_count; i++)
        if (routes.entry[i] == NET_NONE && n.demands[i].from != n.demands[i].to)
            unrouted += n.demands[i].rate;
    NEAR(fixture_result(f, "netpath", NET_OF_FAILURE, failure->name, NULL, NULL,
                        NET_KEY_MAX_UTILIZATION)
             .value,
         utilization, 1e-10);
    NEAR(fixture_result(f, "netpath", NET_OF_FAILURE, failure->name, NULL, NULL, NET_KEY_UNROUTED)
             .value,
         unrouted, 1e-10);
    net_routes_free(&routes);
    net_network_free(&n);
    net_model_free(failed);
}

TEST(repaired_routing_equals_routing_afresh)
{
    for (uint64_t seed = 0; seed < 3 * SEEDS; seed++) {
        fixture f;
        open_random(&f, seed);
        const net_network *n = &f.network;
        const net_failure_kind kind = (net_failure_kind)(seed % 3);
        net_failure failures[MOST_ARCS];
        net_flow intact[MOST_ARCS];
        double worst[MOST_ARCS] = {0};
        CHECK(net_routes_loads(&f.routes, intact) == NET_OK);
        CHECK(net_report_failures(&f.routes, kind, 1 + seed % 2, f.model, &f.diag) == NET_OK);
        const size_t count = net_list_failures(n, kind, failures);
        for (size_t i = 0; i < count; i++)
            check_failure(&f, &failures[i], worst);
        for (net_id arc = 0; arc < n->arc_count; arc++)
            NEAR(fixture_result(&f, "netpath", NET_OF_LINK, net_arc_link(n, arc)->name,
                                n->nodes[n->arcs[arc].from].name, NULL, NET_KEY_WORST_LOAD)
                     .value,
                 fmax(worst[arc], intact[arc].bits), 1e-10);
        fixture_close(&f);
    }
}

static size_t list_costs(const net_network *n, net_id at, unsigned visited, double cost,
                         double *costs, size_t count)
{
    if (at == 1 && count < MOST_PATHS)
        costs[count++] = cost;
    for (net_id arc = 0; at != 1 && arc < n->arc_count; arc++)
        if (n->arcs[arc].from == at && !(visited >> n->arcs[arc].to & 1))
            count = list_costs(n, n->arcs[arc].to, visited | 1U << n->arcs[arc].to,
                               cost + n->arcs[arc].weight, costs, count);
    return count;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

TEST(the_k_shortest_paths_are_the_shortest_of_all_paths)
{
    enum { K = 25 };
    static double costs[MOST_PATHS];
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        fixture f;
        open_random(&f, seed);
        const size_t count = list_costs(&f.network, 0, 1, 0, costs, 0);
        net_sort(costs, count, sizeof *costs, ascending);
        CHECK(net_report_k_shortest(&f.network, 0, 1, K, f.model, &f.diag) == NET_OK);
        NEAR(fixture_result(&f, "netpath", NET_OF_NETWORK, "all", NULL, NULL, NET_KEY_PATHS).value,
             fmin(K, (double)count), 0);
        for (size_t i = 0; i < K && i < count; i++)
            NEAR(fixture_result(&f, "netpath", NET_OF_PATH, net_format_exact((double)i + 1).text,
                                NULL, NULL, NET_KEY_COST)
                     .value,
                 costs[i], 1e-10);
        fixture_close(&f);
    }
}

static int count_parts(const net_network *n, net_id without_node, net_id without_span)
{
    net_id part[MOST_NODES] = {0};
    int parts = 0;
    for (net_id node = 0; node < n->node_count; node++) {
        part[node] = node;
        parts += node != without_node;
    }
    for (net_id id = 0; id < n->link_count; id++) {
        const net_link *link = &n->links[id];
        const net_id a = part[link->from];
        const net_id b = part[link->to];
        if (a == b || link->from == without_node || link->to == without_node ||
            net_link_span(n, id) == without_span)
            continue;
        parts--;
        for (net_id node = 0; node < n->node_count; node++)
            part[node] = part[node] == a ? b : part[node];
    }
    return parts;
}

TEST(bridges_and_cut_nodes_are_those_whose_removal_splits_the_network)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        fixture f;
        open_random(&f, seed);
        const net_network *n = &f.network;
        const int parts = count_parts(n, NET_NONE, NET_NONE);
        CHECK(net_report_topology(n, f.model, &f.diag) == NET_OK);
        NEAR(fixture_result(&f, "nettopo", NET_OF_NETWORK, "all", NULL, NULL, NET_KEY_COMPONENTS)
                 .value,
             parts, 0);
        for (net_id node = 0; node < n->node_count; node++)
            CHECK((fixture_result(&f, "nettopo", NET_OF_NODE, n->nodes[node].name, NULL, NULL,
                                  NET_KEY_CUT_NODE)
                       .value == 1) == (count_parts(n, node, NET_NONE) > parts));
        for (net_id link = 0; link < n->link_count; link++)
            CHECK((fixture_result(&f, "nettopo", NET_OF_LINK, n->links[link].name, NULL, NULL,
                                  NET_KEY_BRIDGE)
                       .value == 1) == (count_parts(n, NET_NONE, link) > parts));
        fixture_close(&f);
    }
}
