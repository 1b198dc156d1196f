/* Builds a multimedia network: its media, its traffic types and their composite channels. */
#include "channels.h"
#include "libnet/model/weighted.h"

/* Overwrites the values, by medium, that a list such as fibre:50%,*:10% gives. Returns how far
 * rounding could have moved one. */
static double read_by_medium(net_decoder *d, const net_record *record, net_key key,
                             net_dimension dimension, double *values)
{
    const neti_weighted w = neti_read_weighted(d, record, key, NET_MEDIUM, dimension);
    const net_branch *end = w.list.count ? w.list.items + w.list.count : w.list.items;
    for (const net_branch *b = w.list.items; b < end; b++)
        for (size_t i = 0; b->to == NET_NONE && i < net_model_count(d->model, NET_MEDIUM); i++)
            values[i] = b->probability;
    for (const net_branch *b = w.list.items; b < end; b++) {
        if (isnan(b->probability))
            net_record_error(d->diag, record, key, "%s: each item must be medium:value",
                             net_key_name(key));
        else if (key == NET_KEY_MISS && b->probability >= 1)
            net_record_error(d->diag, record, key, "miss: it must be under 100%%");
        if (b->to != NET_NONE)
            values[b->to] = b->probability;
    }
    return w.rounding;
}

static void add_traffic(net_media *m, net_decoder *d, net_id id)
{
    const net_record *record = net_model_record(d->model, NET_TRAFFIC, id);
    const net_value *v = net_decode(d, record);
    net_traffic *t = &m->traffics[id];
    t->name = record->name;
    t->size = v[NET_KEY_SIZE].number;
    t->ack = v[NET_KEY_ACK].number;
    t->arrivals = v[NET_KEY_ARRIVALS].number;
    t->weight = v[NET_KEY_WEIGHT].number;
    t->max_delay = net_limit(v[NET_KEY_MAX_DELAY]);
    t->max_miss = net_limit(v[NET_KEY_MAX_MISS]);
    t->ack_via = v[NET_KEY_ACK_VIA].id;
    t->ack_in_band = v[NET_KEY_ACK_BAND].id == 0 && !v[NET_KEY_ACK_VIA].text;
    if (v[NET_KEY_ACK_VIA].text && v[NET_KEY_ACK_BAND].text && v[NET_KEY_ACK_BAND].id == 0)
        net_record_error(d->diag, record, NET_KEY_ACK_VIA, "ack_via is for ack_band=out");
    if (!m->medium_count || !m->network->node_count)
        net_record_error(d->diag, record, NET_KEY_COUNT, "the model has no %s to carry it",
                         m->medium_count ? "node" : "medium");
    read_by_medium(d, record, NET_KEY_MISS, NET_RATIO, t->miss);
}

static void read_media(net_media *m, net_decoder *d)
{
    for (net_id i = 0; i < m->medium_count; i++) {
        const net_record *record = net_model_record(d->model, NET_MEDIUM, i);
        const net_value *v = net_decode(d, record);
        if (v[NET_KEY_MISS].number >= 1)
            net_record_error(d->diag, record, NET_KEY_MISS, "miss: it must be under 100%%");
        for (net_id n = 0; n < m->network->node_count; n++)
            m->bandwidths[(size_t)n * m->medium_count + i] = v[NET_KEY_BANDWIDTH].number;
        for (net_id t = 0; t < m->traffic_count; t++)
            m->traffics[t].miss[i] = v[NET_KEY_MISS].number;
    }
    for (net_id n = 0; n < m->network->node_count; n++)
        read_by_medium(d, net_model_record(d->model, NET_NODE, n), NET_KEY_MEDIA, NET_BIT_RATE,
                       m->bandwidths + (size_t)n * m->medium_count);
    for (net_id t = 0; t < m->traffic_count; t++)
        add_traffic(m, d, t);
}

/* Doner's equations 3-1 and 3-2, the second weighted by bandwidth as his text has it. */
static void compose(const net_media *m, net_id traffic, net_id node)
{
    net_channel *c = net_channel_at(m, traffic, node);
    double missed = 0;
    for (net_id i = 0; i < m->medium_count; i++) {
        const double part = c->shares[i] * m->bandwidths[(size_t)node * m->medium_count + i];
        c->bandwidth += part;
        missed += part * m->traffics[traffic].miss[i];
    }
    c->miss = missed / c->bandwidth;
}

/* One message a medium, since a wildcard repeats the fault at every node. */
static void check_allocation(const net_media *m, net_id medium, double rounding, net_diag *diag)
{
    for (net_id n = 0; n < m->network->node_count; n++) {
        double sum = 0;
        const net_record *last = NULL;
        for (net_id t = 0; t < m->traffic_count; t++) {
            const net_channel *c = net_channel_at(m, t, n);
            sum += c->shares[medium];
            last = c->shares[medium] > 0 ? c->share : last;
        }
        if (last && sum > 1 + 1e-12 + m->traffic_count * fmin(rounding, 5e-4)) {
            net_record_error(diag, last, NET_KEY_MEDIA,
                             "node \"%s\" gives out %s%% of medium \"%s\" to its traffic types",
                             m->network->nodes[n].name, net_format_digits(100 * sum, 9).text,
                             net_model_record(m->network->model, NET_MEDIUM, medium)->name);
            return;
        }
    }
}

/* Row r of the table is share record r's; the last row is for channels that have none. */
static void read_shares(net_media *media, net_decoder *decoder)
{
    net_media *m = media;
    const size_t rules = net_model_count(decoder->model, NET_SHARE);
    double *table = NET_NEW(&m->arena, double, (rules + 1) * m->medium_count);
    double rounding = 0;
    neti_apply_rules(m, decoder, NET_SHARE);
    if (m->arena.failed)
        return;
    for (size_t r = 0; r < rules; r++) {
        const net_record *record = net_model_record(decoder->model, NET_SHARE, r);
        net_decode(decoder, record);
        rounding = fmax(rounding, read_by_medium(decoder, record, NET_KEY_MEDIA, NET_RATIO,
                                                 table + r * m->medium_count));
    }
    for (net_id i = 0; !rules && m->traffic_count && i < m->medium_count; i++)
        table[i] = 1.0 / m->traffic_count;
    for (net_id t = 0; t < m->traffic_count; t++)
        for (net_id n = 0; n < m->network->node_count; n++) {
            net_channel *c = net_channel_at(m, t, n);
            const size_t row =
                c->share ? net_model_find(decoder->model, NET_SHARE, c->share->name) : rules;
            c->shares = table + row * m->medium_count;
            compose(m, t, n);
        }
    for (net_id i = 0; i < m->medium_count; i++)
        check_allocation(m, i, rounding, decoder->diag);
}

static bool is_mentioned(const net_model *model)
{
    for (net_kind kind = NET_MEDIUM; kind <= NET_PATH; kind++)
        if (net_model_count(model, kind))
            return true;
    for (size_t n = 0; n < net_model_count(model, NET_NODE); n++)
        if (net_record_text(net_model_record(model, NET_NODE, n), NET_KEY_MEDIA))
            return true;
    return false;
}

net_status net_media_build(net_media *media, const net_network *network, net_diag *diag)
{
    net_media *m = media;
    const net_model *model = network->model;
    *m = (net_media){.network = network,
                     .medium_count = (uint32_t)net_model_count(model, NET_MEDIUM),
                     .traffic_count = (uint32_t)net_model_count(model, NET_TRAFFIC),
                     .path_count = (uint32_t)net_model_count(model, NET_PATH)};
    if (!is_mentioned(model))
        return NET_OK;
    const size_t errors_before = diag->errors;
    m->bandwidths = NET_NEW(&m->arena, double, (size_t)network->node_count * m->medium_count);
    m->traffics = NET_NEW(&m->arena, net_traffic, m->traffic_count);
    m->channels = NET_NEW(&m->arena, net_channel, (size_t)network->node_count * m->traffic_count);
    m->paths = NET_NEW(&m->arena, net_media_path, m->path_count);
    for (net_id t = 0; m->traffics && t < m->traffic_count; t++)
        m->traffics[t].miss = NET_NEW(&m->arena, double, m->medium_count);
    static void (*const stages[])(net_media *, net_decoder *) = {
        read_media, read_shares, neti_read_routing, neti_read_paths};
    net_decoder d;
    net_decoder_open(&d, model, &m->arena, diag);
    for (size_t i = 0; !m->arena.failed && i < NET_COUNT(stages); i++)
        stages[i](m, &d);
    net_decoder_close(&d);
    if (m->arena.failed)
        return NET_NO_MEMORY;
    if (diag->errors > errors_before)
        return NET_INVALID;
    return m->traffic_count ? neti_lower_media(m, diag) : NET_OK;
}

void net_media_free(net_media *media)
{
    net_queueing_free(&media->queueing);
    net_model_free(media->lowered);
    net_names_free(&media->groups);
    net_arena_free(&media->arena);
    *media = (net_media){0};
}
