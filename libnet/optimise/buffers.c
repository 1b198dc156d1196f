/* The least buffers for a loss. */
#include "changes.h"
#include "libnet/routing/checks.h"
#include "libnet/solve/lanes.h"
#include "routed.h"

enum { MOST_BUFFER = 1 << 22 };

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
        if (neti_check_finite_sizes(&r->routes, arc, diag) != NET_OK)
            return NET_INVALID;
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
        status = neti_check_capacities(&r.routes, diag);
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
