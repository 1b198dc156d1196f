/* Buys capacity. The ceiling on utilization binds each link alone, so that part is exact. Demands
 * that are then still late become constraints, met greedily and improved by branch and bound. */
#include <stdlib.h>

#include "delays.h"
#include "modules.h"
#include "routed.h"

enum { MOST_CROSSINGS = 5000000, MOST_UPGRADES = 20000, RUNGS_TRIED = 4, MOST_BRANCHED = 200 };
#define MOST_WORK 1e8

typedef struct constraint {
    size_t first, end; /* crossings */
    net_id demand;
    const char *failure;
} constraint;

typedef struct sizing {
    neti_routed routed;
    const net_network *n;
    const net_targets *targets;
    neti_catalogue *catalogues;
    net_module *least, *bought, *best; /* by link: what is added */
    double *capacities;
    NET_LIST(constraint) constraints;
    neti_crossings crossings;
    NET_LIST(net_id) involved; /* links that they cross, and that can grow */
    double best_price, work;
    net_arena arena;
    net_diag *diag;
} sizing;

static void buy(const sizing *s, net_id link, net_module added)
{
    s->bought[link] = added;
    s->capacities[link] = fmax(0, s->n->links[link].capacity) + added.capacity;
}

static net_module next_rung(const sizing *s, net_id link, net_module added)
{
    return neti_cheapest_cover(&s->catalogues[link], added.capacity * (1 + 1e-9) + 1e-9);
}

static double price_of(const sizing *s)
{
    double price = 0;
    for (net_id i = 0; i < s->n->link_count; i++)
        price += s->bought[i].price;
    return price;
}

static net_status meet_ceiling(sizing *s, neti_outages *o)
{
    const net_network *n = s->n;
    while (neti_outages_next(o)) {
        for (net_id arc = 0; arc < n->arc_count; arc++) {
            const net_id id = n->arcs[arc].link;
            const double room =
                s->targets->utilization - o->now.loads[arc].messages * n->links[id].overhead;
            if (o->now.loads[arc].bits <= room * s->capacities[id] * (1 + 1e-13))
                continue;
            const net_module added = neti_cheapest_cover(
                &s->catalogues[id], o->now.loads[arc].bits / room - fmax(0, n->links[id].capacity));
            if (room <= 0 || isinf(added.price))
                return net_give_up(
                    s->diag, "link \"%s\" cannot carry %s within the ceiling%s%s: %s",
                    n->links[id].name, net_format_human(o->now.loads[arc].bits, NET_BIT_RATE).text,
                    o->failure ? " after the loss of " : "", o->failure ? o->failure->name : "",
                    room <= 0 ? "its overhead alone passes it"
                              : "it has no modules; see --modules");
            buy(s, id, s->least[id] = added);
        }
    }
    return NET_OK;
}

static net_status list_constraints(sizing *s, neti_outages *o)
{
    bool ok = true;
    for (o->next = 0; ok && neti_outages_next(o);) {
        neti_delays d;
        const size_t first = s->constraints.count;
        if ((ok = neti_delays_open(&d, s->n, o)))
            neti_find_delays(&d, s->capacities, 1);
        for (net_id i = 0; ok && i < s->n->demand_count; i++)
            if (d.routes.entry[i] != NET_NONE &&
                !(d.by_step[d.routes.entry[i]] <= neti_delay_target(&s->n->demands[i], s->targets)))
                ok = NET_PUSH(s->constraints,
                              (constraint){0, 0, i, o->failure ? o->failure->name : NULL});
        for (size_t k = first; ok && k < s->constraints.count; k++) {
            s->constraints.items[k].first = s->crossings.count;
            ok = neti_list_crossings(&d, s->constraints.items[k].demand, &s->crossings);
            s->constraints.items[k].end = s->crossings.count;
        }
        neti_delays_close(&d);
        if (s->crossings.count > MOST_CROSSINGS)
            return net_give_up(
                s->diag,
                "too many demands miss their delay targets; lower --max-utilization first");
    }
    bool *seen = NET_NEW(&s->arena, bool, s->n->link_count);
    for (const neti_crossing *c = s->crossings.items; ok && seen && c < NET_END(s->crossings);
         c++) {
        const net_id link = s->n->arcs[c->arc].link;
        ok = seen[link] || !s->catalogues[link].count || NET_PUSH(s->involved, link);
        seen[link] = true;
    }
    return ok && seen ? NET_OK : NET_NO_MEMORY;
}

static double delay_of(sizing *s, const constraint *c)
{
    const net_network *n = s->n;
    double delay = 0;
    for (const neti_crossing *x = s->crossings.items + c->first; x < s->crossings.items + c->end;
         x++)
        delay +=
            x->share * neti_crossing_time(net_arc_link(n, x->arc),
                                          s->capacities[n->arcs[x->arc].link], x->traffic, 1,
                                          n->classes[n->demands[c->demand].class_id].size.mean);
    s->work += (double)(c->end - c->first);
    return delay;
}

/* The sum of the overshoots, each as a part of its target. */
static double lateness(sizing *s, const constraint **worst)
{
    double sum = 0;
    double most = 0;
    for (const constraint *c = s->constraints.items; c < NET_END(s->constraints); c++) {
        const double over = fmin(
            1e6, delay_of(s, c) / neti_delay_target(&s->n->demands[c->demand], s->targets) - 1);
        sum += fmax(0, over);
        if (worst && over > most) {
            most = over;
            *worst = c;
        }
    }
    return sum;
}

/* Of the links that the latest demand crosses, buys whatever most lowers the lateness for its
 * price. */
static bool upgrade(sizing *s, const constraint *latest, double late)
{
    net_id chosen = NET_NONE;
    net_module choice = {0};
    double best = 0;
    for (const neti_crossing *x = s->crossings.items + latest->first;
         x < s->crossings.items + latest->end; x++) {
        const net_id link = s->n->arcs[x->arc].link;
        const net_module held = s->bought[link];
        for (int rung = 0; s->catalogues[link].count && rung < RUNGS_TRIED; rung++) {
            buy(s, link,
                rung + 1 < RUNGS_TRIED
                    ? next_rung(s, link, s->bought[link])
                    : neti_cheapest_cover(&s->catalogues[link],
                                          s->bought[link].capacity + 0.2 * s->capacities[link]));
            const double gain = (late - lateness(s, NULL)) /
                                (s->bought[link].price - held.price + 1e-300) *
                                (rung + 1 < RUNGS_TRIED ? 1 : 2);
            if (gain > best) {
                best = gain;
                chosen = link;
                choice = s->bought[link];
            }
        }
        buy(s, link, held);
    }
    if (chosen != NET_NONE)
        buy(s, chosen, choice);
    return chosen != NET_NONE;
}

/* Lowers the link to the least that will do. */
static void trim(sizing *s, net_id link)
{
    double low = s->least[link].capacity;
    net_module enough = s->bought[link];
    for (int i = 0; i < 20 && enough.price > s->least[link].price; i++) {
        const double middle = i ? (low + enough.capacity) / 2 : low;
        buy(s, link, neti_cheapest_cover(&s->catalogues[link], middle));
        if (s->bought[link].price < enough.price && lateness(s, NULL) == 0)
            enough = s->bought[link];
        else
            low = middle;
    }
    buy(s, link, enough);
}

static void keep_best(sizing *s)
{
    s->best_price = price_of(s);
    for (net_id i = 0; i < s->n->link_count; i++)
        s->best[i] = s->bought[i];
}

/* Links that are not yet decided have their least price, and no limit on their capacity. */
static void branch(sizing *s, size_t at)
{
    if (at == s->involved.count) {
        keep_best(s);
        return;
    }
    const net_id link = s->involved.items[at];
    for (buy(s, link, s->least[link]);
         price_of(s) < s->best_price * (1 - 1e-12) && s->work < MOST_WORK;
         buy(s, link, next_rung(s, link, s->bought[link]))) {
        s->work += s->n->link_count + 100;
        if (lateness(s, NULL) == 0)
            branch(s, at + 1);
    }
    buy(s, link, (net_module){INFINITY, s->least[link].price});
}

static void lift_limits(const sizing *s, bool lifted)
{
    for (const net_id *link = s->involved.items; link < NET_END(s->involved); link++)
        buy(s, *link,
            (net_module){lifted ? HUGE_VAL : s->least[*link].capacity, s->least[*link].price});
}

/* Sets the least that the price could be. */
static net_status meet_delays(sizing *s, double *bound)
{
    const constraint *latest = NULL;
    *bound = price_of(s);
    lift_limits(s, true);
    lateness(s, &latest);
    const double floor = latest ? delay_of(s, latest) : 0;
    lift_limits(s, false);
    if (latest)
        return net_give_up(
            s->diag,
            "demand \"%s\" cannot meet its delay target%s%s: whatever is bought, it takes %s",
            s->n->demands[latest->demand].name, latest->failure ? " after the loss of " : "",
            latest->failure ? latest->failure : "", net_format_human(floor, NET_SECONDS).text);
    double late = 0;
    for (size_t i = 0; (late = lateness(s, &latest)) > 0; i++)
        if (i == MOST_UPGRADES || !latest || !upgrade(s, latest, late))
            return net_give_up(s->diag,
                               "the delay targets are too close to what propagation alone takes");
    for (const net_id *link = s->involved.items; link < NET_END(s->involved); link++)
        trim(s, *link);
    keep_best(s);
    s->work = s->involved.count > MOST_BRANCHED ? MOST_WORK : 0;
    lift_limits(s, true);
    if (s->work == 0 && s->involved.count)
        branch(s, 0);
    *bound = s->work < MOST_WORK ? s->best_price : *bound;
    return NET_OK;
}

static net_status choose(sizing *s, double *bound)
{
    const net_network *n = s->n;
    neti_outages o = {0};
    s->least = NET_NEW(&s->arena, net_module, n->link_count);
    s->bought = NET_NEW(&s->arena, net_module, n->link_count);
    s->best = NET_NEW(&s->arena, net_module, n->link_count);
    s->capacities = NET_NEW(&s->arena, double, n->link_count);
    net_status status =
        neti_read_catalogues(n, s->targets->modules, &s->catalogues, &s->arena, s->diag);
    for (net_id i = 0; status == NET_OK && i < n->link_count; i++)
        buy(s, i, s->least[i]);
    if (status == NET_OK)
        status = neti_outages_open(&o, &s->routed.routes, s->targets->failures)
                     ? meet_ceiling(s, &o)
                     : NET_NO_MEMORY;
    if (status == NET_OK && neti_has_delay_targets(n, s->targets))
        status = list_constraints(s, &o);
    neti_outages_close(&o);
    return status == NET_OK ? meet_delays(s, bound) : status;
}

typedef struct order {
    const char *link;
    net_digits capacity;
    double price;
} order;

net_status net_size_links(net_model *base, net_model *model, const net_targets *targets,
                          net_outcome *outcome, net_diag *diag)
{
    sizing s = {.n = &s.routed.network, .targets = targets, .diag = diag};
    NET_LIST(order) orders = {0};
    double bound = 0;
    net_status status = neti_route_model(&s.routed, model, diag);
    if (status == NET_OK)
        status = choose(&s, &bound);
    for (net_id i = 0; status == NET_OK && i < s.n->link_count; i++) {
        const net_id id = net_model_find(base, NET_LINK, s.n->links[i].name);
        const net_record *own = net_model_record(model, NET_LINK, i);
        if (s.best[i].capacity == 0)
            continue;
        if (id == NET_NONE ||
            net_record_text(own, NET_KEY_CAPACITY) !=
                net_record_text(net_model_record(base, NET_LINK, id), NET_KEY_CAPACITY))
            status = net_record_error(diag, own, NET_KEY_CAPACITY,
                                      "it needs more, and a case gives it its own capacity; raise "
                                      "that, or size the model without that case");
        else if (!NET_PUSH(orders, (order){net_model_record(base, NET_LINK, id)->name,
                                           net_format_quantity(fmax(0, s.n->links[i].capacity) +
                                                                   s.best[i].capacity,
                                                               NET_BIT_RATE),
                                           s.best[i].price}))
            status = NET_NO_MEMORY;
    }
    const net_record *heading = net_case_heading(model);
    const char *due = !heading
                          ? NULL
                          : net_arena_copy(&s.arena, net_record_text(heading, NET_KEY_TIME)
                                                         ? net_record_text(heading, NET_KEY_TIME)
                                                         : heading->name);
    status = s.arena.failed ? NET_NO_MEMORY : status;
    neti_routed_free(&s.routed);
    if (heading)
        net_model_free(model);
    for (const order *o = orders.items; status == NET_OK && o < NET_END(orders); o++)
        status = neti_make_change(base,
                                  (neti_amendment){NET_LINK, o->link, NET_KEY_CAPACITY, NULL,
                                                   o->capacity.text, due, o->price},
                                  diag);
    *outcome = (net_outcome){NET_METHOD_SIZED, NET_KEY_COST, NAN, outcome->after + s.best_price,
                             heading ? (double)NAN : bound};
    free(orders.items);
    free(s.constraints.items);
    free(s.crossings.items);
    free(s.involved.items);
    net_arena_free(&s.arena);
    return status;
}
