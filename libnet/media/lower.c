/* A multimedia network as queues and chains. A message's length depends on the flows, so it is
 * lowered twice: first to have the routing solved, then with the true service times. */
#include "channels.h"

typedef struct lowering {
    net_media *m;
    net_diag *diag;
    net_status status;
    net_text name, list, service;
} lowering;

static void add(lowering *l, net_draft *draft)
{
    if (l->name.failed || l->list.failed || l->service.failed)
        l->status = NET_NO_MEMORY;
    if (l->status == NET_OK)
        l->status = net_model_apply(l->m->lowered, NET_ADD, &draft->record, l->diag);
}

static net_origin traffic_origin(const net_media *m, net_id traffic)
{
    return net_model_record(m->network->model, NET_TRAFFIC, traffic)->origin;
}

static const char *queue_name(const lowering *l, net_id traffic, net_id node)
{
    return net_model_record(l->m->lowered, NET_QUEUE, net_channel_at(l->m, traffic, node)->queue)
        ->name;
}

/* False if the channel has its queue already. */
static bool add_queue(lowering *l, net_id traffic, net_id node)
{
    net_media *m = l->m;
    net_channel *c = net_channel_at(m, traffic, node);
    if (c->queue != NET_NONE || l->status != NET_OK)
        return false;
    if (!(c->bandwidth > 0)) {
        l->status = net_record_error(
            l->diag,
            c->share ? c->share : net_model_record(m->network->model, NET_TRAFFIC, traffic),
            NET_KEY_COUNT,
            "node \"%s\" has messages of traffic \"%s\" to send, and no bandwidth for them",
            m->network->nodes[node].name, m->traffics[traffic].name);
        return false;
    }
    net_draft draft;
    net_text_truncate(&l->name, 0);
    net_text_printf(&l->name, "%s/%s", m->network->nodes[node].name, m->traffics[traffic].name);
    net_model_unused_name(m->lowered, NET_QUEUE, &l->name);
    net_draft_start(&draft, NET_QUEUE, net_text_string(&l->name), traffic_origin(m, traffic));
    c->queue = (net_id)net_model_count(m->lowered, NET_QUEUE);
    add(l, &draft);
    return true;
}

static void list_step(lowering *l, const char *name, double probability)
{
    net_list_add(&l->list, name);
    net_text_printf(&l->list, ":%s", net_format_exact(probability).text);
}

static void list_steps(lowering *l, net_id traffic, const net_branches *nodes, net_draft *draft,
                       net_key key)
{
    net_text_truncate(&l->list, 0);
    for (uint32_t i = 0; i < nodes->count; i++)
        list_step(l, queue_name(l, traffic, nodes->items[i].to), nodes->items[i].probability);
    if (l->list.length)
        net_draft_text(draft, key, l->list.data);
}

static void start_step(lowering *l, net_draft *draft, const char *chain, const char *queue,
                       double service)
{
    net_text_truncate(&l->service, 0);
    net_text_printf(&l->service, "exp(%s)", net_format_exact(service).text);
    net_draft_text(draft, NET_KEY_CHAIN, chain);
    net_draft_text(draft, NET_KEY_QUEUE, queue);
    net_draft_text(draft, NET_KEY_SERVICE, net_text_string(&l->service));
}

/* Doner's equations 3-3 and 3-4: a message is sent 1 / (1 - miss) times, and in band each one that
 * came from another node also costs its acknowledgement. */
static void add_step(lowering *l, net_id traffic, net_id node)
{
    const net_traffic *t = &l->m->traffics[traffic];
    net_channel *c = net_channel_at(l->m, traffic, node);
    const double acks = t->ack_in_band && c->visits > 0 ? neti_received(c) / c->visits : 0;
    const char *name = queue_name(l, traffic, node);
    net_draft draft;
    net_draft_start(&draft, NET_STEP, name,
                    c->forward ? c->forward->origin : traffic_origin(l->m, traffic));
    start_step(l, &draft, t->name, name, (t->size / (1 - c->miss) + acks * t->ack) / c->bandwidth);
    list_steps(l, traffic, &c->next, &draft, NET_KEY_NEXT);
    c->step = (net_id)net_model_count(l->m->lowered, NET_STEP);
    add(l, &draft);
}

/* Only the nodes that the type reaches get a queue. */
static void add_chain(lowering *l, net_id traffic, net_id *reached)
{
    const net_traffic *t = &l->m->traffics[traffic];
    size_t count = 0;
    for (size_t at = 0; at <= count; at++) {
        const net_branches *next =
            at ? &net_channel_at(l->m, traffic, reached[at - 1])->next : &t->enter;
        for (uint32_t i = 0; i < next->count; i++)
            if (add_queue(l, traffic, next->items[i].to))
                reached[count++] = next->items[i].to;
    }
    if (l->status != NET_OK)
        return;
    net_draft draft;
    net_draft_start(&draft, NET_CHAIN, t->name, traffic_origin(l->m, traffic));
    net_draft_number(&draft, NET_KEY_ARRIVALS, t->arrivals);
    list_steps(l, traffic, &t->enter, &draft, NET_KEY_START);
    add(l, &draft);
    for (size_t i = 0; i < count; i++)
        add_step(l, traffic, reached[i]);
}

/* Acknowledgements that travel on another type's channel are a Poisson stream there. */
static void add_acknowledgements(lowering *l, net_id traffic)
{
    net_media *m = l->m;
    const net_traffic *t = &m->traffics[traffic];
    double total = 0;
    for (net_id n = 0; n < m->network->node_count; n++)
        total += neti_received(net_channel_at(m, traffic, n));
    if (t->ack_via == NET_NONE || t->ack * t->arrivals * total == 0)
        return;
    net_text chain = {0};
    net_text_printf(&chain, "%s-acks", t->name);
    net_model_unused_name(m->lowered, NET_CHAIN, &chain);
    net_text_truncate(&l->list, 0);
    net_draft draft;
    for (net_id n = 0; n < m->network->node_count; n++) {
        const double received = neti_received(net_channel_at(m, traffic, n));
        if (received > 0)
            add_queue(l, t->ack_via, n);
        if (received == 0 || l->status != NET_OK)
            continue;
        net_text_truncate(&l->name, 0);
        net_text_printf(&l->name, "%s/%s", m->network->nodes[n].name, net_text_string(&chain));
        net_model_unused_name(m->lowered, NET_STEP, &l->name);
        net_draft_start(&draft, NET_STEP, net_text_string(&l->name), traffic_origin(m, traffic));
        start_step(l, &draft, net_text_string(&chain), queue_name(l, t->ack_via, n),
                   t->ack / net_channel_at(m, t->ack_via, n)->bandwidth);
        list_step(l, draft.record.name, received / total);
        add(l, &draft);
    }
    net_draft_start(&draft, NET_CHAIN, net_text_string(&chain), traffic_origin(m, traffic));
    net_draft_number(&draft, NET_KEY_ARRIVALS, t->arrivals * total);
    net_draft_text(&draft, NET_KEY_START, net_text_string(&l->list));
    l->name.failed |= chain.failed;
    add(l, &draft);
    net_text_free(&chain);
}

static void lower_once(lowering *l, net_id *reached)
{
    net_media *m = l->m;
    const size_t channels = (size_t)m->traffic_count * m->network->node_count;
    net_queueing_free(&m->queueing);
    net_model_free(m->lowered);
    if (!(m->lowered = net_model_new()) || !reached) {
        l->status = NET_NO_MEMORY;
        return;
    }
    for (size_t i = 0; i < channels; i++)
        m->channels[i].queue = m->channels[i].step = NET_NONE;
    for (net_id t = 0; t < m->traffic_count; t++)
        add_chain(l, t, reached);
    for (net_id t = 0; t < m->traffic_count; t++)
        add_acknowledgements(l, t);
    if (l->status == NET_OK)
        l->status = net_queueing_build(&m->queueing, m->lowered, l->diag);
    for (size_t i = 0; l->status == NET_OK && i < channels; i++)
        if (m->channels[i].step != NET_NONE)
            m->channels[i].visits = m->queueing.steps[m->channels[i].step].visits;
}

net_status neti_lower_media(net_media *media, net_diag *diag)
{
    lowering l = {.m = media, .diag = diag};
    net_id *reached = NET_NEW(&media->arena, net_id, media->network->node_count);
    for (int pass = 0; l.status == NET_OK && pass < 2; pass++)
        lower_once(&l, reached);
    net_text_free(&l.name);
    net_text_free(&l.list);
    net_text_free(&l.service);
    return l.status;
}
