/* Writes an optimal routing into the model, as a pinned demand for each path. */
#include "deviation.h"

typedef struct writer {
    const neti_deviation *d;
    net_model *model;
    net_diag *diag;
    net_text name, route, summary;
} writer;

/* The first path keeps the demand's name. */
static net_status write_path(writer *w, const net_record *demand, const neti_flow_path *path,
                             double rate)
{
    const bool first = !w->summary.length;
    net_text_truncate(&w->route, 0);
    net_text_printf(&w->summary, "%s%s by", first ? "" : "; ",
                    net_format_human(path->flow / rate, NET_RATIO).text);
    for (uint32_t i = 0; i < path->length; i++) {
        const char *link = net_arc_link(w->d->n, w->d->arcs.items[path->first + i])->name;
        net_list_add(&w->route, link);
        net_text_printf(&w->summary, "%s %s", i ? "," : "", link);
    }
    net_text_truncate(&w->name, 0);
    net_text_add(&w->name, demand->name);
    if (!first)
        net_model_unused_name(w->model, NET_DEMAND, &w->name);
    net_draft draft;
    net_draft_start(&draft, NET_DEMAND, net_text_string(&w->name), demand->origin);
    for (uint32_t i = 0; i < demand->field_count; i++)
        if (first || demand->fields[i].key != NET_KEY_ARRIVALS)
            net_draft_text(&draft, demand->fields[i].key,
                           demand->fields[i].key == NET_KEY_ARRIVALS ? "" : demand->fields[i].text);
    const net_digits flow = net_format_digits(path->flow, 15);
    net_draft_text(&draft, NET_KEY_RATE, flow.text);
    net_draft_text(&draft, NET_KEY_ROUTE, net_text_string(&w->route));
    return w->name.failed || w->route.failed || w->summary.failed
               ? NET_NO_MEMORY
               : net_model_apply(w->model, first ? NET_SET : NET_ADD, &draft.record, w->diag);
}

/* Whether the path is the demand's only one already. */
static bool is_unchanged(const neti_deviation *d, net_id demand, const neti_flow_path *path)
{
    const net_routes *r = &d->given->routes;
    net_id step = r->entry[demand];
    for (uint32_t i = 0; i < path->length; i++) {
        const uint32_t first = r->first_choice.items[step];
        if (r->first_choice.items[step + 1] != first + 1 ||
            r->lanes[r->choices.items[first].lane].arc != d->arcs.items[path->first + i])
            return false;
        step = r->choices.items[first].next;
    }
    return path->flow == d->n->demands[demand].rate;
}

static net_status write_routes(const neti_deviation *d, net_model *model, net_diag *diag)
{
    writer w = {.d = d, .model = model, .diag = diag};
    net_status status = NET_OK;
    for (net_id i = 0; status == NET_OK && i < d->n->demand_count; i++) {
        const net_record *demand = net_model_record(model, NET_DEMAND, i);
        net_text_truncate(&w.summary, 0);
        for (net_id id = d->first_path[i]; status == NET_OK && id != NET_NONE;
             id = d->paths.items[id].next)
            if (d->paths.items[id].flow > 1e-13 * d->n->demands[i].rate &&
                !is_unchanged(d, i, &d->paths.items[id]))
                status = write_path(&w, demand, &d->paths.items[id], d->n->demands[i].rate);
        if (status == NET_OK && w.summary.length)
            status = neti_note_change(model,
                                      (neti_amendment){NET_DEMAND, demand->name, NET_KEY_ROUTE,
                                                       "shortest", w.summary.data, NULL, NAN},
                                      diag);
    }
    net_text_free(&w.name);
    net_text_free(&w.route);
    net_text_free(&w.summary);
    return status;
}

net_status net_optimise_routes(net_model *model, net_objective objective, net_outcome *outcome,
                               net_diag *diag)
{
    neti_routed given;
    neti_deviation d = {0};
    net_status status = neti_route_model(&given, model, diag);
    if (status == NET_OK)
        status = neti_deviate(&d, &given, objective, false, diag);
    if (status == NET_OK) {
        for (net_id arc = 0; arc < given.network.arc_count; arc++)
            d.fixed[arc] = given.loads[arc].bits;
        const double before = neti_deviation_value(&d, d.fixed);
        *outcome =
            (net_outcome){NET_METHOD_OPTIMAL,
                          objective == NET_LEAST_DELAY ? NET_KEY_DELAY : NET_KEY_MAX_UTILIZATION,
                          before, fmin(before, d.value), d.bound};
        if (d.value < before * (1 - 1e-9))
            status = write_routes(&d, model, diag);
    }
    neti_deviation_free(&d);
    neti_routed_free(&given);
    return status;
}
