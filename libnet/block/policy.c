/* Cuts a node's busiest link and the node after it out of a network, and writes their policies. */
#include "libnet/model/writing.h"
#include "libnet/routing/checks.h"
#include "tandem.h"

#define MOST_STATES 6e5

typedef struct cutting {
    const net_routes *routes;
    const net_network *n;
    net_flow *loads;
    net_id arc;
    neti_tandem tandem;
} cutting;

/* By messages offered; NET_NONE if there are none. */
static net_id busiest_arc(const cutting *c, net_id node)
{
    net_id busiest = NET_NONE;
    for (uint32_t i = c->n->arcs_out.start[node]; i < c->n->arcs_out.start[node + 1]; i++) {
        const net_id arc = c->n->arcs_out.items[i];
        if (c->loads[arc].messages > (busiest == NET_NONE ? 0 : c->loads[busiest].messages))
            busiest = arc;
    }
    return busiest;
}

static double external_arrivals(const cutting *c)
{
    const net_routes *r = c->routes;
    const uint32_t *first = r->first_choice.items;
    double arrivals = 0;
    for (net_id i = 0; i < c->n->demand_count; i++) {
        const net_id step = r->entry[i];
        for (uint32_t k = 0;
             step != NET_NONE && !c->n->demands[i].exempt && first[step] + k < first[step + 1]; k++)
            if (r->lanes[r->choices.items[first[step] + k].lane].arc == c->arc)
                arrivals += c->n->demands[i].arrivals / (first[step + 1] - first[step]);
    }
    return arrivals;
}

/* The next node is emptied by its exit or its busiest link, whichever is offered more. */
static double next_service(const cutting *c, net_id node)
{
    const net_flow own = c->loads[c->arc];
    const net_id onward = busiest_arc(c, node);
    double leaving = 0;
    for (net_id i = 0; i < c->n->demand_count; i++)
        if (c->n->demands[i].to == node && c->routes->entry[i] != NET_NONE)
            leaving += c->n->demands[i].arrivals;
    if (onward != NET_NONE &&
        (c->loads[onward].messages > leaving || isinf(c->n->nodes[node].exit_capacity)))
        return own.messages / net_utilization(net_arc_link(c->n, onward), own);
    return c->n->nodes[node].exit_capacity * own.messages / own.bits;
}

static net_status cut_out(cutting *c, net_id node, net_diag *diag)
{
    const net_network *n = c->n;
    const net_record *record = net_model_record(n->model, NET_NODE, node);
    neti_tandem *t = &c->tandem;
    if (isinf(n->nodes[node].buffers))
        return net_record_error(diag, record, NET_KEY_COUNT, "a policy needs its buffers");
    c->arc = busiest_arc(c, node);
    t->external = c->arc == NET_NONE ? 0 : external_arrivals(c);
    t->transit = c->arc == NET_NONE ? 0 : c->loads[c->arc].messages - t->external;
    if (!(t->external > 0 && t->transit > 1e-12 * t->external))
        return net_record_error(
            diag, record, NET_KEY_COUNT,
            "a policy needs both new messages and transit or exempt ones on its busiest link");
    const net_id next = n->arcs[c->arc].to;
    t->service =
        c->loads[c->arc].messages / net_utilization(net_arc_link(n, c->arc), c->loads[c->arc]);
    t->next_service = next_service(c, next);
    t->buffers = (size_t)fmin(n->nodes[node].buffers, 1e9);
    t->next_buffers = isfinite(n->nodes[next].buffers + t->next_service)
                          ? (size_t)fmin(n->nodes[next].buffers, 1e9)
                          : 0;
    if (neti_tandem_states(t) > MOST_STATES)
        return net_give_up(diag, "a policy for node \"%s\" has %s states, and the limit is %s",
                           record->name, net_format_digits(neti_tandem_states(t), 3).text,
                           net_format_result(MOST_STATES).text);
    return NET_OK;
}

/* Whether the model is nothing but the tandem. */
static bool is_whole(const cutting *c)
{
    const net_network *n = c->n;
    const net_link *link = net_arc_link(n, c->arc);
    bool whole = link->delay == 0 && link->overhead == 0 && isinf(link->buffer);
    for (net_id arc = 0; arc < n->arc_count; arc++)
        whole &= arc == c->arc || c->loads[arc].messages == 0;
    for (const net_demand *d = n->demands; d < n->demands + n->demand_count; d++) {
        const net_class *class_of = &n->classes[d->class_id];
        whole &= d->arrivals == 0 ||
                 (isinf(d->window) && !d->waits && class_of->resample &&
                  net_dist_is_memoryless(&class_of->size) &&
                  fabs(class_of->size.mean / link->capacity * c->tandem.service - 1) < 1e-9);
    }
    return whole;
}

static void write_policy(neti_results *results, const cutting *c, const char *name,
                         const neti_policy *p)
{
    neti_result_start(results, NET_OF_POLICY, name);
    neti_result_text(results, NET_KEY_FROM, c->n->nodes[c->n->arcs[c->arc].from].name);
    neti_result_text(results, NET_KEY_TO, c->n->nodes[c->n->arcs[c->arc].to].name);
    if (c->tandem.priority)
        neti_result_text(results, NET_KEY_CLASS, "priority");
    neti_result_number(results, NET_KEY_GAIN, p->gain);
    neti_result_number(results, NET_KEY_TRANSIT_THROUGHPUT, p->transit);
    neti_result_number(results, NET_KEY_EXTERNAL_THROUGHPUT, p->external);
    neti_result_number(results, NET_KEY_TRANSIT_DELAY,
                       p->transit > 0 ? p->transit_held / p->transit : (double)NAN);
    neti_result_number(results, NET_KEY_EXTERNAL_DELAY,
                       p->external > 0 ? p->external_held / p->external : (double)NAN);
}

static void write_policies(neti_results *results, const cutting *c, const neti_policies *p)
{
    const neti_tandem *t = &c->tandem;
    write_policy(results, c, "optimal", &p->optimal);
    write_policy(results, c, "static", &p->fixed);
    neti_result_number(results, NET_KEY_INPUT_LIMIT, (double)p->fixed.limit);
    write_policy(results, c, "open", &p->open);
    for (size_t transit = 0; transit < t->buffers; transit++)
        for (size_t next = 0; next <= t->next_buffers; next++) {
            const net_digits from = net_format_result((double)transit);
            const net_digits to = net_format_result((double)next);
            neti_result_start(results, NET_OF_THRESHOLD, c->n->nodes[c->n->arcs[c->arc].from].name);
            neti_result_text(results, NET_KEY_FROM, from.text);
            neti_result_text(results, NET_KEY_TO, to.text);
            if (t->priority)
                neti_result_text(results, NET_KEY_CLASS, "priority");
            neti_result_number(results, NET_KEY_INPUT_LIMIT,
                               (double)p->thresholds[transit * (t->next_buffers + 1) + next]);
            neti_results_close(results);
        }
    if (p->irregular)
        neti_results_warn(results, "irregular",
                          "the optimal policy also admits in some states beyond its thresholds");
}

static net_status solve_both(cutting *c, neti_results *results, net_arena *arena)
{
    const neti_tandem *t = &c->tandem;
    net_status status = NET_OK;
    if (!is_whole(c))
        neti_results_warn(results, "tandem",
                          "the policy sees only link \"%s\" and the node after it: exponential "
                          "times, and %s new and %s transit "
                          "messages a second that arrive at random and are lost if refused",
                          net_arc_link(c->n, c->arc)->name, net_format_digits(t->external, 4).text,
                          net_format_digits(t->transit, 4).text);
    for (int priority = 0; status == NET_OK && priority <= 1; priority++) {
        neti_policies policies;
        c->tandem.priority = priority;
        if ((status = neti_tandem_solve(t, &policies, arena)) == NET_OK)
            write_policies(results, c, &policies);
    }
    neti_result_start(results, NET_OF_NETWORK, "all");
    return status == NET_UNFINISHED
               ? net_give_up(results->diag, "policy iteration does not converge")
               : status;
}

net_status net_report_policy(const net_routes *routes, net_id node, net_policy_costs costs,
                             net_model *model, net_diag *diag)
{
    net_arena arena = {0};
    cutting c = {routes,
                 routes->network,
                 NET_NEW(&arena, net_flow, routes->network->arc_count),
                 NET_NONE,
                 {.costs = costs}};
    net_status status = c.loads ? neti_check_capacities(routes, diag) : NET_NO_MEMORY;
    if (status == NET_OK)
        status = net_routes_loads(routes, c.loads);
    if (status == NET_OK)
        status = cut_out(&c, node, diag);
    if (status == NET_OK) {
        neti_results results;
        neti_results_open(&results, model, NET_METHOD_POLICY, diag);
        neti_results_warn_ignored(&results, ~(unsigned)NETI_FEATURES_OF_TIME);
        status = solve_both(&c, &results, &arena);
        status = net_worse(status, neti_results_close(&results));
    }
    net_arena_free(&arena);
    return status;
}
