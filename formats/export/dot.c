/* Graphviz DOT, for drawing. It is not read back. */
#include <stdlib.h>
#include <trunkline/dynamics.h>

#include "export.h"

/* Graphviz gives a meaning to backslashes and to entities. */
static void put_string(net_text *out, const char *text)
{
    net_text_char(out, '"');
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            net_text_char(out, '\\');
        net_text_char(out, *text);
        if (*text == '&')
            net_text_add(out, "amp;");
    }
    net_text_char(out, '"');
}

/* `weight` would steer the layout, so the routing weight has another name. */
static void put_attributes(net_text *out, fmt_export *e, net_kind kind, net_id id)
{
    const fmt_attributes *attributes = fmt_export_attributes(e, kind, id);
    for (size_t i = 0; i < attributes->count; i++) {
        const fmt_attribute *a = &attributes->items[i];
        if (a->key == NET_KEY_FROM || a->key == NET_KEY_TO)
            continue;
        net_text_printf(out, ", %s=", a->key == NET_KEY_WEIGHT ? "routing_weight" : a->name);
        put_string(out, a->text);
    }
    net_text_add(out, "];\n");
}

static void put_link(net_text *out, fmt_export *e, net_id id)
{
    static const char *const styles[] = {[FMT_UNKNOWN] = "",
                                         [FMT_SOUND] = ", color=\"#0072b2\"",
                                         [FMT_TIGHT] = ", color=\"#e69f00\", penwidth=3",
                                         [FMT_FRAGILE] = "",
                                         [FMT_OVERLOADED] = ", color=\"#a3200f\", penwidth=5"};
    const net_link *link = &e->network->links[id];
    double utilization = NAN;
    for (net_id arc = link->first_arc; arc < link->first_arc + link->arc_count; arc++)
        if (e->arc_items[arc])
            utilization = fmax(utilization, fmt_best(e->arc_items[arc], NET_KEY_UTILIZATION));
    net_text_add(out, "  ");
    put_string(out, e->network->nodes[link->from].name);
    net_text_add(out, " -- ");
    put_string(out, e->network->nodes[link->to].name);
    net_text_add(out, " [tooltip=");
    put_string(out, link->name);
    if (!isnan(link->capacity))
        net_text_printf(out, ", label=\"%s\"",
                        net_format_human(isnan(utilization) ? link->capacity : utilization,
                                         isnan(utilization) ? NET_BIT_RATE : NET_RATIO)
                            .text);
    net_text_printf(out, "%s%s%s", styles[fmt_judge_utilization(&e->findings, utilization)],
                    link->directed ? ", dir=forward" : "", link->down ? ", style=dashed" : "");
    put_attributes(out, e, NET_LINK, id);
}

/* King's influence diagram, in which a delay is marked D. */
static void put_influences(net_text *out, const net_equations *q)
{
    static const char *const shapes[] = {
        [NET_A_LEVEL] = "box", [NET_A_RATE] = "ellipse", [NET_AN_AUXILIARY] = "plaintext"};
    static const char *const signs[] = {
        [NET_RAISES] = "+", [NET_LOWERS] = "-", [NET_MIXED_EFFECT] = "?"};
    net_influences influences = {0};
    out->failed |= !net_find_influences(q, &influences);
    net_text_add(out, "digraph {\n");
    for (const net_equation *e = q->all.items; e < NET_END(q->all) && e->role < NET_A_DELAY; e++)
        net_text_printf(out, "  \"%s\" [shape=%s];\n", e->name, shapes[e->role]);
    for (const net_influence *i = influences.items; i < NET_END(influences); i++)
        net_text_printf(
            out, "  \"%s\" -> \"%s\" [label=\" %s%s\"%s];\n", q->all.items[i->from].name,
            q->all.items[i->to].name, signs[i->sign], i->delayed ? " D" : "",
            q->all.items[i->to].role == NET_A_LEVEL ? ", penwidth=2" : ", style=dashed");
    net_text_add(out, "}\n");
    free(influences.items);
}

static void put_equations(net_text *out, const net_network *network)
{
    net_equations equations;
    net_diag unheard = {0}; /* the model has been checked */
    if (net_equations_build(&equations, network, &unheard) == NET_OK)
        put_influences(out, &equations);
    else
        out->failed = true;
    net_equations_free(&equations);
    net_diag_clear(&unheard);
}

void fmt_write_dot(fmt_buffer *out, fmt_export *export)
{
    const net_network *n = export->network;
    if (!n->node_count && net_model_count(n->model, NET_LEVEL)) {
        put_equations(&out->text, n);
        return;
    }
    net_text_add(
        &out->text,
        "graph {\n  overlap=false;\n  node [shape=box, style=rounded];\n  edge [fontsize=10];\n");
    for (net_id id = 0; id < n->node_count; id++) {
        net_text_add(&out->text, "  ");
        put_string(&out->text, n->nodes[id].name);
        net_text_add(&out->text, " [label=");
        put_string(&out->text, n->nodes[id].name);
        if (!isnan(n->nodes[id].lat))
            net_text_printf(&out->text, ", pos=\"%s,%s\"", net_format_exact(n->nodes[id].lon).text,
                            net_format_exact(n->nodes[id].lat).text);
        put_attributes(&out->text, export, NET_NODE, id);
    }
    for (net_id id = 0; id < n->link_count; id++) {
        put_link(&out->text, export, id);
        fmt_buffer_relieve(out);
    }
    net_text_add(&out->text, "}\n");
}
