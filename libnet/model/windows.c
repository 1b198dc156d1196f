#include "windows.h"

static void share(net_network *n, net_id id, const net_record *record, net_diag *diag)
{
    static const net_key inherited[] = {NET_KEY_ROUTE, NET_KEY_WINDOW, NET_KEY_ADMISSION,
                                        NET_KEY_ACCESS_RATE, NET_KEY_EXEMPT};
    net_demand *d = &n->demands[id];
    const net_demand *owner = &n->demands[d->owner];
    for (size_t i = 0; i < NET_COUNT(inherited); i++)
        if (net_record_text(record, inherited[i]))
            net_record_error(diag, record, inherited[i], "it takes its %s from \"%s\"",
                             net_key_name(inherited[i]), owner->name);
    if (owner->owner != d->owner || isinf(owner->window) || owner->calls || d->calls) {
        net_record_error(
            diag, record, NET_KEY_SHARES,
            "shares: \"%s\" must have a window of its own, and both must send messages",
            owner->name);
    } else if (owner->from != d->from || owner->to != d->to) {
        net_record_error(diag, record, NET_KEY_SHARES, "shares: \"%s\" has another from or to",
                         owner->name);
    } else {
        d->route = owner->route;
        d->route_length = owner->route_length;
    }
    d->window = owner->window;
    d->waits = owner->waits;
    d->access_rate = owner->access_rate;
    d->exempt = owner->exempt;
}

void neti_share_windows(net_network *network, net_diag *diag)
{
    for (net_id i = 0; i < network->demand_count; i++) {
        const net_demand *d = &network->demands[i];
        const net_record *record = net_model_record(network->model, NET_DEMAND, i);
        if (d->owner != i)
            share(network, i, record, diag);
        if (isfinite(d->access_rate) && isinf(d->window))
            net_record_error(diag, record, NET_KEY_ACCESS_RATE, "access_rate needs a window");
        if (isfinite(d->local_tokens) && (!d->waits || isinf(d->window)))
            net_record_error(diag, record, NET_KEY_LOCAL_TOKENS,
                             "local_tokens needs a window and admission=wait");
        if (d->preemptive && (d->waits || isinf(d->access_rate)))
            net_record_error(diag, record, NET_KEY_PREEMPTIVE,
                             "preemptive needs an access_rate and admission=loss");
    }
}
