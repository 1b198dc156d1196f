/* The continuous optimum of capacity for a budget. */
#include <trunkline/complete.h>

#include "changes.h"
#include "modules.h"
#include "routed.h"

enum { HALVINGS = 100 };

/* The part of a direction's time that the overhead of its messages leaves for their bits. */
static double time_left(const net_link *link, const net_flow *flow)
{
    return 1 - flow->messages * link->overhead;
}

/* The capacity that only just carries the link's traffic. */
static double heavier_load(const neti_routed *r, const net_link *link)
{
    double load = 0;
    for (const net_flow *f = r->loads + link->first_arc;
         f < r->loads + link->first_arc + link->arc_count; f++)
        load = fmax(load, f->bits / time_left(link, f));
    return load;
}

/* The capacity at which one more bit/s saves `saving` messages in M/M/1 queues. With one direction,
 * or two alike, this is Kleinrock's square-root rule. */
static double capacity_for(const neti_routed *r, const net_link *link, double saving)
{
    const double load = heavier_load(r, link);
    double low = sqrt(load / saving);
    double high = 2 * low;
    for (net_id arc = link->first_arc; arc < link->first_arc + link->arc_count; arc++)
        high /= sqrt(time_left(link, &r->loads[arc]));
    for (int i = 0; load > 0 && i < HALVINGS / 2; i++) {
        double saved = 0;
        for (const net_flow *f = r->loads + link->first_arc;
             f < r->loads + link->first_arc + link->arc_count; f++)
            saved += f->bits / pow((load + (low + high) / 2) * time_left(link, f) - f->bits, 2);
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
    for (net_id arc = 0; arc < n->arc_count; arc++)
        if (time_left(net_arc_link(n, arc), &r->loads[arc]) <= 0)
            return net_give_up(
                diag, "no capacity will do for link \"%s\", which its overhead alone fills",
                net_arc_link(n, arc)->name);
    if (spending(r, catalogues, INFINITY) >= budget)
        return net_give_up(
            diag, "the budget must be over %s, which only just carries the traffic%s",
            net_format_result(spending(r, catalogues, INFINITY)).text,
            catalogues->count ? ""
                              : " at a price of 1 for each bit/s; --modules gives other prices");
    double low = -300;
    double high = 300;
    for (int i = 0; i < HALVINGS; i++)
        *(spending(r, catalogues, exp((low + high) / 2)) > budget ? &low : &high) =
            (low + high) / 2;
    net_status status = net_add_remark(model, "budget", diag,
                                       "the budget builds each link in use from nothing, whatever "
                                       "it has now, at %s, and without set-up costs",
                                       catalogues->count ? "its modules' best price for a bit/s"
                                                         : "a price of 1 for each bit/s");
    for (net_id i = 0; status == NET_OK && i < n->link_count; i++) {
        const double capacity =
            capacity_for(r, &n->links[i], exp(high) * unit_price(&catalogues[i]));
        double rounded = 0;
        if (capacity > 0 && net_parse_number(net_format_digits(capacity, 10).text, &rounded))
            status = neti_make_change(
                model,
                (neti_amendment){NET_LINK, n->links[i].name, NET_KEY_CAPACITY, NULL,
                                 net_format_quantity(rounded, NET_BIT_RATE).text, NULL,
                                 capacity * unit_price(&catalogues[i])},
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
