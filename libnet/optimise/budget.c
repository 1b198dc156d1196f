/* The continuous optimum of capacity for a budget, and the least buffers for a loss. */
#include <stdlib.h>

#include "changes.h"
#include "libnet/solve/lanes.h"
#include "modules.h"

enum { HALVINGS = 100, MOST_BUFFER = 1 << 22 };

static double heavier_load(const neti_routed *r, const net_link *link)
{
    return link->arc_count ? fmax(r->loads[link->first_arc].bits,
                                  r->loads[link->first_arc + link->arc_count - 1].bits)
                           : 0;
}

/* The capacity at which one more bit/s saves `saving` messages in M/M/1 queues. With one direction,
 * or two alike, this is Kleinrock's square-root rule. */
static double capacity_for(const neti_routed *r, const net_link *link, double saving)
{
    const double load = heavier_load(r, link);
    double low = sqrt(load / saving);
    double high = 2 * low;
    for (int i = 0; load > 0 && i < HALVINGS / 2; i++) {
        double saved = 0;
        for (const net_flow *f = r->loads + link->first_arc;
             f < r->loads + link->first_arc + link->arc_count; f++)
            saved += f->bits / pow(load + (low + high) / 2 - f->bits, 2);
        *(saved > saving ? &low : &high) = (low + high) / 2;
    }
    return load + low;
}

static double unit_price(const neti_catalogue *c)
{
    return c->count ? c->modules->price / c->modules->capacity : 1;
}

static double spending(const neti_routed *r, const neti_catalogue *catalogues, double worth)
{
    double price = 0;
    for (net_id i = 0; i < r->network.link_count; i++)
        price += unit_price(&catalogues[i]) *
                 capacity_for(r, &r->network.links[i], worth * unit_price(&catalogues[i]));
    return price;
}

static net_status spend(const neti_routed *r, const neti_catalogue *catalogues, double budget,
                        net_model *model, net_diag *diag)
{
    const net_network *n = &r->network;
    for (net_id i = 0; i < n->link_count; i++)
        if (!catalogues[i].count != !catalogues[0].count || unit_price(&catalogues[i]) == 0)
            return net_record_error(
                diag, net_model_record(model, NET_LINK, i), NET_KEY_COUNT,
                "for a budget, every link needs a module with a price, or none may have one");
    if (spending(r, catalogues, INFINITY) >= budget)
        return net_give_up(diag, "the budget must be over %s, which only just carries the traffic",
                           net_format_result(spending(r, catalogues, INFINITY)).text);
    double low = -300;
    double high = 300;
    for (int i = 0; i < HALVINGS; i++)
        *(spending(r, catalogues, exp((low + high) / 2)) > budget ? &low : &high) =
            (low + high) / 2;
    net_status status = NET_OK;
    for (net_id i = 0; status == NET_OK && i < n->link_count; i++) {
        const double capacity =
            capacity_for(r, &n->links[i], exp(high) * unit_price(&catalogues[i]));
        if (capacity > 0)
            status = neti_make_change(model,
                                      (neti_amendment){NET_LINK, n->links[i].name, NET_KEY_CAPACITY,
                                                       NULL, net_format_digits(capacity, 10).text,
                                                       NULL, capacity * unit_price(&catalogues[i])},
                                      diag);
    }
    return status;
}

net_status net_spend_budget(net_model *model, double budget, const char *modules,
                            net_outcome *outcome, net_diag *diag)
{
    neti_routed r;
    neti_catalogue *catalogues = NULL;
    net_status status = neti_route_model(&r, model, diag);
    if (status == NET_OK)
        status = neti_read_catalogues(&r.network, modules, &catalogues, &r.network.arena, diag);
    if (status == NET_OK)
        status = spend(&r, catalogues, budget, model, diag);
    *outcome = (net_outcome){NET_METHOD_SIZED, NET_KEY_COST, NAN, budget, NAN};
    neti_routed_free(&r);
    return status;
}

/* 0 if no buffer will do. */
static net_status least_buffer(const net_routes *routes, net_id arc, const neti_lane *lanes,
                               double loss, size_t *buffer)
{
    size_t low = 0;
    for (*buffer = 0; *buffer != low + 1 && low < MOST_BUFFER;) {
        const size_t tried = *buffer ? (low + *buffer) / 2 : 2 * low + 1;
        neti_finite_queue queue;
        const net_status status = neti_solve_finite(routes, arc, lanes, (double)tried, &queue);
        if (status != NET_OK)
            return status == NET_NO_MEMORY ? status : NET_OK;
        *(queue.loss <= loss ? buffer : &low) = tried;
    }
    return NET_OK;
}

static net_status size_buffer(const neti_routed *r, const net_link *link, const neti_lane *lanes,
                              double loss, net_model *model, net_diag *diag)
{
    size_t most = 0;
    for (net_id arc = link->first_arc; arc < link->first_arc + link->arc_count; arc++) {
        const double utilization = net_utilization(link, r->loads[arc]);
        size_t buffer = 0;
        if (r->loads[arc].bits == 0)
            continue;
        if (1 - 1 / utilization < loss &&
            least_buffer(&r->routes, arc, lanes, loss, &buffer) != NET_OK)
            return NET_NO_MEMORY;
        if (!buffer)
            return net_give_up(
                diag, "no buffer keeps the loss of link \"%s\" that low, since it is at %s",
                link->name, net_format_human(utilization, NET_RATIO).text);
        most = buffer > most ? buffer : most;
    }
    return !most || (double)most == link->buffer
               ? NET_OK
               : neti_make_change(model,
                                  (neti_amendment){NET_LINK, link->name, NET_KEY_BUFFER, NULL,
                                                   net_format_result((double)most).text, NULL, NAN},
                                  diag);
}

net_status net_size_buffers(net_model *model, double loss, net_diag *diag)
{
    neti_routed r;
    net_status status = neti_route_model(&r, model, diag);
    if (status == NET_OK)
        status = net_check_capacities(&r.routes, diag);
    double *arrivals = NET_NEW(&r.network.arena, double, r.routes.lane_count);
    neti_lane *lanes = NET_NEW(&r.network.arena, neti_lane, r.routes.lane_count);
    if (status == NET_OK)
        status = arrivals && lanes ? net_routes_flow(&r.routes, NULL, arrivals) : NET_NO_MEMORY;
    for (net_id i = 0; status == NET_OK && i < r.routes.lane_count; i++)
        lanes[i] = (neti_lane){.arrivals = arrivals[i], .served = 1};
    for (net_id i = 0; status == NET_OK && i < r.network.link_count; i++)
        status = size_buffer(&r, &r.network.links[i], lanes, loss, model, diag);
    neti_routed_free(&r);
    return status;
}
