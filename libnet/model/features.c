/* Which parts a model has. No method silently ignores one: this is where it says so. */
#include <string.h>
#include <trunkline/network.h>

#include "writing.h"

static const struct feature_spec {
    net_feature feature;
    const char *topic;
    const char *subject;
    const char *remedy;
} features[] = {
    {NET_FEATURE_FLOW_CONTROL, "flow-control", "flow control", "that is netblock's job"},
    {NET_FEATURE_CIRCUITS, "circuits", "circuit traffic", "that is netblock's job"},
    {NET_FEATURE_CELLS, "cells", "bursts and cell overhead", "that is netblock's job"},
    {NET_FEATURE_SOURCES, "sources", "changes of rate, and take each source at its mean",
     "netsim follows them"},
    {NET_FEATURE_EVENTS, "events", "timed events", "that is netsim's job"},
    {NET_FEATURE_FEEDBACK, "feedback", "congestion control and adaptive routing",
     "that is the job of netsim --engine dynamics"},
    {NET_FEATURE_EQUATIONS, "equations", "equations",
     "that is the job of netsim --engine dynamics"},
    {NET_FEATURE_QUEUEING, "queueing", "queueing networks",
     "that is the job of netsolve and netsim"},
    {NET_FEATURE_MEDIA, "media", "multimedia traffic", "that is the job of netsolve and netsim"},
};

bool net_has_flow_control(const net_network *network)
{
    bool travels = false;
    bool limited = false;
    for (const net_demand *d = network->demands; d < network->demands + network->demand_count;
         d++) {
        travels |= !d->calls;
        limited |= !d->calls && (isfinite(d->window) || network->classes[d->class_id].ack > 0);
    }
    for (const net_node *n = network->nodes; n < network->nodes + network->node_count; n++)
        limited |= isfinite(n->buffers) || isfinite(n->input_limit) || isfinite(n->exit_capacity);
    return travels && limited;
}

bool net_has_messages(const net_network *network)
{
    for (net_id i = 0; i < network->demand_count; i++)
        if (!network->demands[i].calls)
            return true;
    return false;
}

bool net_has_calls(const net_network *network)
{
    for (net_id i = 0; i < network->demand_count; i++)
        if (network->demands[i].calls)
            return true;
    return false;
}

bool net_has_cells(const net_network *network)
{
    for (net_id i = 0; i < network->class_count; i++)
        if (network->classes[i].peak > 0)
            return true;
    return false;
}

bool net_has_feedback(const net_network *network)
{
    bool chokes = false;
    for (net_id i = 0; i < network->node_count; i++)
        chokes |= isfinite(network->nodes[i].choke);
    return chokes || network->update > 0;
}

/* A key that only states its default, or that sets no limit, changes nothing. */
static bool is_used(const net_model *model, net_kind kind, const net_key_spec *spec)
{
    for (size_t i = 0; i < net_model_count(model, kind); i++) {
        const char *text = net_record_text(net_model_record(model, kind, i), spec->key);
        if (text && strcmp(text, spec->fallback ? spec->fallback : "inf") != 0)
            return true;
    }
    return false;
}

static void list_uses(const net_model *model, net_feature feature, net_text *uses)
{
    for (net_kind kind = 0; kind < NET_CASE; kind++) {
        const net_kind_spec *info = net_kind_info(kind);
        if (info->feature == feature && net_model_count(model, kind))
            net_text_printf(uses, "%s%s records", uses->length ? ", " : "", info->name);
        for (size_t i = 0; i < info->key_count; i++)
            if (info->keys[i].feature == feature && is_used(model, kind, &info->keys[i]))
                net_text_printf(uses, "%s%s %s", uses->length ? ", " : "", info->name,
                                net_key_name(info->keys[i].key));
    }
}

void neti_results_warn_ignored(neti_results *results, unsigned honoured)
{
    for (size_t i = 0; i < NET_COUNT(features); i++) {
        if (honoured & features[i].feature)
            continue;
        net_text uses = {0};
        list_uses(results->model, features[i].feature, &uses);
        if (uses.failed)
            results->status = NET_NO_MEMORY;
        else if (uses.length)
            neti_results_warn(results, features[i].topic, "these results ignore %s (%s); %s",
                              features[i].subject, uses.data, features[i].remedy);
        net_text_free(&uses);
    }
}
