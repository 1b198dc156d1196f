/* Chooses the shares of the media. A channel's delay is convex in them, and its limit on misses is
 * linear, so it is enough to pass a medium between two types at a time while that helps. The limits
 * are kept by the method of multipliers (Hestenes and Powell). */
#include <string.h>

#include <trunkline/media.h>

#include "changes.h"
#include "libnet/media/channels.h"

enum { OUTER_ROUNDS = 40, MOST_SWEEPS = 300, SECTIONS = 45 };
#define MARGIN 2e-5 /* inside each limit, for the rounding of the shares */
#define FULL 0.9999 /* beyond it a delay goes on as a straight line */
#define STIFFNESS 10.0

typedef struct cell {
    double *shares;    /* by medium */
    double rate, acks; /* its messages a second, and the bits of acknowledgement in each */
    double
        guests[2]; /* other types' acknowledgements a second: their bits, and twice their squares */
    double delay,
        excess; /* the latter is its misses beyond their limit, as a part of the node's bandwidth */
    double load, multiplier;
} cell;

typedef struct sharing {
    net_network network;
    net_media m;
    cell *cells; /* by node, then traffic type; the last of each node's is what is unused */
    double *delays, *multipliers; /* by traffic type */
    double scale;                 /* of the objective */
    net_arena arena;
} sharing;

static cell *cell_at(const sharing *s, net_id node, net_id type)
{
    return &s->cells[(size_t)node * (s->m.traffic_count + 1) + type];
}

static bool is_used(const cell *c)
{
    return c->rate > 0 || c->guests[0] > 0;
}

static void update(const sharing *s, net_id node, net_id type)
{
    if (type == s->m.traffic_count)
        return;
    const net_traffic *t = &s->m.traffics[type];
    const double *bandwidths = s->m.bandwidths + (size_t)node * s->m.medium_count;
    cell *c = cell_at(s, node, type);
    double all = 0;
    double width = 0;
    double missed = 0;
    for (net_id i = 0; i < s->m.medium_count; i++) {
        all += bandwidths[i];
        width += c->shares[i] * bandwidths[i];
        missed += c->shares[i] * bandwidths[i] * t->miss[i];
    }
    c->excess = c->rate > 0 && t->max_miss < 1 ? (missed - t->max_miss * (1 - MARGIN) * width) /
                                                     (all * fmax(t->max_miss, 1e-3))
                                               : -1;
    width += 1e-12 * all;
    const double service = t->size / (width - missed) + c->acks / width;
    c->load = c->rate * service + c->guests[0] / width;
    const double stretch =
        c->load < FULL ? 1 / (1 - c->load) : (1 + (c->load - FULL) / (1 - FULL)) / (1 - FULL);
    const double wait =
        (c->rate * service * service + c->guests[1] / (2 * width * width)) * stretch;
    c->delay = is_used(c) ? service + wait : 0;
}

static double penalty(double excess, double multiplier)
{
    const double pressure = fmax(0, multiplier + STIFFNESS * excess);
    return pressure * pressure / (2 * STIFFNESS);
}

static double visits(const sharing *s, net_id node, net_id type)
{
    return s->m.traffics[type].arrivals > 0 ? net_channel_at(&s->m, type, node)->visits : 0;
}

static double delay_excess(const sharing *s, net_id type, double delay)
{
    return delay / (s->m.traffics[type].max_delay * (1 - MARGIN)) - 1;
}

/* The terms of the objective that one cell moves. s->delays leaves the cell out. A channel that
 * only carries acknowledgements counts just enough to be kept stable. */
static double cost_of(const sharing *s, net_id node, net_id type)
{
    if (type == s->m.traffic_count)
        return 0;
    update(s, node, type);
    const cell *c = cell_at(s, node, type);
    const net_traffic *t = &s->m.traffics[type];
    return t->weight * c->rate * c->delay / s->scale +
           1e-7 * fmax(c->load / fmax(1 - FULL, 1 - c->load), 0) +
           penalty(c->excess, c->multiplier) +
           penalty(delay_excess(s, type, s->delays[type] + visits(s, node, type) * c->delay),
                   s->multipliers[type]);
}

static void count_delays(const sharing *s, net_id node, const net_id pair[2], double sign)
{
    for (size_t i = 0; i < 2; i++)
        if (pair[i] < s->m.traffic_count)
            s->delays[pair[i]] +=
                sign * visits(s, node, pair[i]) * cell_at(s, node, pair[i])->delay;
}

static double cost_at(const sharing *s, net_id node, const net_id pair[2], net_id medium,
                      double first, double both)
{
    cell_at(s, node, pair[0])->shares[medium] = first;
    cell_at(s, node, pair[1])->shares[medium] = both - first;
    return cost_of(s, node, pair[0]) + cost_of(s, node, pair[1]);
}

/* Golden-section search. Returns how much moved. */
static double exchange(const sharing *s, net_id node, const net_id pair[2], net_id medium)
{
    const double held = cell_at(s, node, pair[0])->shares[medium];
    const double both = held + cell_at(s, node, pair[1])->shares[medium];
    const double ratio = (sqrt(5) - 1) / 2;
    double near = 0;
    double far = both;
    double inner = ratio * both;
    count_delays(s, node, pair, -1);
    const double before = cost_at(s, node, pair, medium, held, both);
    double least = cost_at(s, node, pair, medium, inner, both);
    for (int i = 0; i < SECTIONS && both > 0; i++) {
        const double probe = near + ratio * (inner - near);
        const double cost = cost_at(s, node, pair, medium, probe, both);
        if (cost < least) {
            far = inner;
            inner = probe;
            least = cost;
        } else {
            near = far;
            far = probe;
        }
    }
    inner = least < before ? inner : held;
    cost_at(s, node, pair, medium, inner, both);
    count_delays(s, node, pair, 1);
    return fabs(inner - held);
}

/* Returns the weighted mean delay, and sets each type's. */
static double total(const sharing *s)
{
    double sum = 0;
    double weights = 0;
    for (net_id t = 0; t < s->m.traffic_count; t++) {
        s->delays[t] = 0;
        for (net_id node = 0; node < s->network.node_count; node++) {
            update(s, node, t);
            s->delays[t] += visits(s, node, t) * cell_at(s, node, t)->delay;
        }
        sum += s->m.traffics[t].weight * s->m.traffics[t].arrivals * s->delays[t];
        weights += s->m.traffics[t].weight * s->m.traffics[t].arrivals;
    }
    return sum / weights;
}

static double sweep(const sharing *s)
{
    const net_id types = s->m.traffic_count;
    double moved = 0;
    total(s);
    for (net_id node = 0; node < s->network.node_count; node++)
        for (net_id a = 0; a < types; a++)
            for (net_id b = a + 1; is_used(cell_at(s, node, a)) && b <= types; b++)
                for (net_id medium = 0;
                     (b == types || is_used(cell_at(s, node, b))) && medium < s->m.medium_count;
                     medium++)
                    moved = fmax(moved, exchange(s, node, (const net_id[]){a, b}, medium));
    return moved;
}

/* Names the first limit that is broken, in `why` unless that is NULL. */
static bool is_feasible(const sharing *s, net_text *why)
{
    for (net_id node = 0; node < s->network.node_count; node++)
        for (net_id t = 0; t < s->m.traffic_count; t++) {
            const cell *c = cell_at(s, node, t);
            if (!is_used(c) || (c->load < FULL &&
                                c->excess <= MARGIN / 4 * (s->m.traffics[t].max_miss > 0) + 1e-9))
                continue;
            if (why)
                net_text_printf(why, "at node \"%s\", traffic \"%s\" %s",
                                s->network.nodes[node].name, s->m.traffics[t].name,
                                c->excess > MARGIN / 4
                                    ? "cannot get enough bandwidth within its max_miss"
                                    : "overloads its channel");
            return false;
        }
    for (net_id t = 0; t < s->m.traffic_count; t++)
        if (s->delays[t] > s->m.traffics[t].max_delay) {
            if (why)
                net_text_printf(why, "traffic \"%s\" takes %s at best, which is over its max_delay",
                                s->m.traffics[t].name,
                                net_format_human(s->delays[t], NET_SECONDS).text);
            return false;
        }
    return true;
}

static void descend(sharing *s, net_diag *diag)
{
    double arrivals = 0;
    for (net_id t = 0; t < s->m.traffic_count; t++)
        arrivals += s->m.traffics[t].weight * s->m.traffics[t].arrivals;
    double moved = 1;
    for (size_t round = 0; round < OUTER_ROUNDS && (moved > 1e-7 || !is_feasible(s, NULL));
         round++) {
        net_progress(diag, "rounds of sharing", round, OUTER_ROUNDS);
        s->scale = arrivals * total(s);
        moved = sweep(s);
        for (int i = 0; i < MOST_SWEEPS && sweep(s) > 1e-7; i++)
            continue;
        total(s);
        for (net_id t = 0; t < s->m.traffic_count; t++) {
            s->multipliers[t] =
                fmax(0, s->multipliers[t] + STIFFNESS * delay_excess(s, t, s->delays[t]));
            for (net_id node = 0; node < s->network.node_count; node++)
                cell_at(s, node, t)->multiplier = fmax(
                    0, cell_at(s, node, t)->multiplier + STIFFNESS * cell_at(s, node, t)->excess);
        }
    }
    net_progress(diag, "", 1, 1);
    for (size_t i = 0; i < (size_t)s->network.node_count * (s->m.traffic_count + 1); i++)
        for (net_id medium = 0; medium < s->m.medium_count; medium++)
            s->cells[i].shares[medium] = floor(s->cells[i].shares[medium] * 1e7 + 0.02) / 1e7;
}

static bool lay_out(sharing *s)
{
    const net_media *m = &s->m;
    s->cells = NET_NEW(&s->arena, cell, (size_t)s->network.node_count * (m->traffic_count + 1));
    s->delays = NET_NEW(&s->arena, double, m->traffic_count);
    s->multipliers = NET_NEW(&s->arena, double, m->traffic_count);
    for (size_t i = 0; s->cells && i < (size_t)s->network.node_count * (m->traffic_count + 1); i++)
        s->cells[i].shares = NET_NEW(&s->arena, double, m->medium_count);
    for (net_id node = 0; !s->arena.failed && node < s->network.node_count; node++) {
        for (net_id t = 0; t < m->traffic_count; t++) {
            const net_traffic *type = &m->traffics[t];
            const net_channel *channel = net_channel_at(m, t, node);
            cell *c = cell_at(s, node, t);
            c->rate = type->arrivals * channel->visits;
            c->acks = type->ack_in_band && channel->visits > 0
                          ? type->ack * neti_received(channel) / channel->visits
                          : 0;
            for (size_t k = 0; type->ack_via != NET_NONE && k < 2; k++)
                cell_at(s, node, type->ack_via)->guests[k] +=
                    type->arrivals * neti_received(channel) * type->ack * (k ? 2 * type->ack : 1);
        }
        for (net_id medium = 0; medium < m->medium_count; medium++) {
            double *unused = &cell_at(s, node, m->traffic_count)->shares[medium];
            *unused = 1;
            for (net_id t = 0; t < m->traffic_count; t++)
                if (net_channel_at(m, t, node)->queue != NET_NONE)
                    *unused = fmax(0, *unused - (cell_at(s, node, t)->shares[medium] =
                                                     net_channel_at(m, t, node)->shares[medium]));
        }
    }
    return !s->arena.failed;
}

static void put_shares(net_text *out, const sharing *s, net_id node, const double *shares,
                       bool as_list)
{
    net_text_truncate(out, 0);
    for (net_id i = 0; i < s->m.medium_count; i++) {
        const char *name = net_model_record(s->network.model, NET_MEDIUM, i)->name;
        if (as_list)
            net_list_add(out, name);
        else if (shares[i] > 0 && s->m.bandwidths[(size_t)node * s->m.medium_count + i] > 0)
            net_text_printf(out, "%s%s %s", out->length ? ", " : "", name,
                            net_format_human(shares[i], NET_RATIO).text);
        if (as_list)
            net_text_printf(out, ":%s", net_format_digits(shares[i], 7).text);
    }
}

static net_status write_shares(const sharing *s, net_model *model, net_diag *diag)
{
    net_text texts[4] = {{0}};
    net_status status =
        net_model_count(model, NET_SHARE)
            ? net_model_apply(model, NET_DROP, &(net_record){.kind = NET_SHARE, .name = "*"}, diag)
            : NET_OK;
    status = net_worse(status, net_model_settle(model));
    for (net_id node = 0; node < s->network.node_count; node++)
        for (net_id t = 0; status == NET_OK && t < s->m.traffic_count; t++) {
            const net_channel *channel = net_channel_at(&s->m, t, node);
            if (channel->queue == NET_NONE)
                continue;
            net_text_truncate(&texts[0], 0);
            net_text_printf(&texts[0], "%s/%s", s->network.nodes[node].name, s->m.traffics[t].name);
            net_model_unused_name(model, NET_SHARE, &texts[0]);
            put_shares(&texts[1], s, node, cell_at(s, node, t)->shares, true);
            put_shares(&texts[2], s, node, channel->shares, false);
            put_shares(&texts[3], s, node, cell_at(s, node, t)->shares, false);
            const net_field fields[] = {{NET_KEY_NODE, s->network.nodes[node].name},
                                        {NET_KEY_TRAFFIC, s->m.traffics[t].name},
                                        {NET_KEY_MEDIA, texts[1].data}};
            status = texts[0].failed || texts[1].failed || texts[2].failed || texts[3].failed
                         ? NET_NO_MEMORY
                         : net_model_apply(model, NET_ADD,
                                           &(net_record){NET_SHARE, NET_COUNT(fields),
                                                         texts[0].data, fields, NET_NOWHERE, NULL},
                                           diag);
            if (status == NET_OK &&
                strcmp(net_text_string(&texts[2]), net_text_string(&texts[3])) != 0)
                status = neti_note_change(model,
                                          (neti_amendment){NET_SHARE, texts[0].data, NET_KEY_MEDIA,
                                                           texts[2].data, texts[3].data, NULL, NAN},
                                          diag);
        }
    for (size_t i = 0; i < NET_COUNT(texts); i++)
        net_text_free(&texts[i]);
    return status;
}

static net_status optimise(sharing *s, net_model *model, net_outcome *outcome, net_diag *diag)
{
    double before = total(s);
    if (!(before > 0))
        return net_error(diag, NET_NOWHERE,
                         "the model has no multimedia traffic to share the media among");
    const bool was_feasible = is_feasible(s, NULL);
    for (size_t i = 0; i < (size_t)s->network.node_count * (s->m.traffic_count + 1); i++)
        before = is_used(&s->cells[i]) && s->cells[i].load >= FULL ? HUGE_VAL : before;
    descend(s, diag);
    const double after = total(s);
    net_text why = {0};
    const bool feasible = is_feasible(s, &why);
    const bool better = feasible && (!was_feasible || after < before * (1 - 1e-6));
    *outcome =
        (net_outcome){NET_METHOD_SHARED, NET_KEY_DELAY, before, better ? after : before, NAN};
    const net_status status =
        better         ? write_shares(s, model, diag)
        : was_feasible ? NET_OK
                       : net_give_up(diag, "no shares meet the limits: %s", net_text_string(&why));
    net_text_free(&why);
    return status;
}

net_status net_optimise_shares(net_model *model, net_outcome *outcome, net_diag *diag)
{
    sharing s = {0};
    net_status status = net_network_build(&s.network, model, diag);
    if (status == NET_OK)
        status = net_media_build(&s.m, &s.network, diag);
    if (status == NET_OK)
        status =
            !s.m.traffic_count || lay_out(&s) ? optimise(&s, model, outcome, diag) : NET_NO_MEMORY;
    net_media_free(&s.m);
    net_network_free(&s.network);
    net_arena_free(&s.arena);
    return status;
}
