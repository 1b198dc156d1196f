/* Turns the routes, which demands share, into each demand's own strands and junctions. */
#include <stdlib.h>

#include "fluid.h"

typedef struct builder {
    neti_mesh *m;
    const net_routes *r;
    net_id *line_of;     /* by lane */
    net_id *junction_at; /* by step; stale unless it is of the demand in hand */
    net_arena scratch;
} builder;

/* Classes of one priority share a line, and under fifo all do. */
static bool add_lines(builder *b, net_id arc)
{
    const net_routes *r = b->r;
    const net_discipline discipline = net_arc_link(r->network, arc)->discipline;
    const net_id first = r->first_lane[arc];
    const net_id end = r->first_lane[arc + 1];
    for (net_id lane = first; lane < end; lane++)
        b->line_of[lane] = NET_NONE;
    for (net_id left = end - first; left > 0;) {
        net_id best = NET_NONE;
        for (net_id lane = first; lane < end; lane++)
            if (b->line_of[lane] == NET_NONE &&
                (best == NET_NONE ||
                 net_lane_class(r, lane)->priority < net_lane_class(r, best)->priority))
                best = lane;
        for (net_id lane = first; lane < end; lane++)
            if (lane == best || discipline == NET_FIFO ||
                (discipline == NET_PRIORITY &&
                 net_lane_class(r, lane)->priority == net_lane_class(r, best)->priority)) {
                b->line_of[lane] = (net_id)b->m->lines.count;
                left--;
            }
        if (!NET_PUSH(b->m->lines, (neti_line_plan){arc, net_lane_class(r, best)->weight}))
            return false;
    }
    b->m->first_line[arc + 1] = (net_id)b->m->lines.count;
    return true;
}

/* `steps` lists the step of each junction from `first` on. */
typedef struct search {
    NET_LIST(net_id) steps;
    size_t first;
} search;

static net_id junction_for(builder *b, search *s, net_id demand, net_id step)
{
    const size_t known = b->junction_at[step] - s->first;
    if (b->junction_at[step] >= s->first && known < s->steps.count && s->steps.items[known] == step)
        return b->junction_at[step];
    b->junction_at[step] = (net_id)b->m->junction_demands.count;
    return NET_PUSH(s->steps, step) && NET_PUSH(b->m->junction_demands, demand)
               ? b->junction_at[step]
               : NET_NONE;
}

static net_id add_route(builder *b, search *s, net_id demand, net_id entry)
{
    const uint32_t *first = b->r->first_choice.items;
    s->first = b->m->junction_demands.count;
    s->steps.count = 0;
    bool ok =
        b->m->strands.count < NETI_MOST_STRANDS && junction_for(b, s, demand, entry) != NET_NONE;
    for (size_t i = 0; ok && i < s->steps.count; i++)
        for (uint32_t c = first[s->steps.items[i]]; ok && c < first[s->steps.items[i] + 1]; c++) {
            const net_choice choice = b->r->choices.items[c];
            const net_id to = junction_for(b, s, demand, choice.next);
            ok = to != NET_NONE &&
                 NET_PUSH(b->m->strands, (neti_strand_plan){demand, b->line_of[choice.lane],
                                                            (net_id)(s->first + i), to});
        }
    return ok ? (net_id)s->first : NET_NONE;
}

/* Whether the strands from `strand` to the last repeat those from `known_strand` to `known_end`. */
static bool repeats(const neti_mesh *m, size_t strand, size_t known_strand, size_t known_end)
{
    if (m->strands.count - strand != known_end - known_strand)
        return false;
    const neti_strand_plan *a = &m->strands.items[strand];
    const neti_strand_plan *b = &m->strands.items[known_strand];
    for (size_t i = 0; i < known_end - known_strand; i++)
        if (a[i].line != b[i].line || a[i].from - a->from != b[i].from - b->from ||
            a[i].to - a->from != b[i].to - b->from)
            return false;
    return true;
}

/* An outage leaves most demands their intact routes. */
static bool add_demands(builder *b)
{
    neti_mesh *m = b->m;
    search s = {0};
    bool ok = true;
    for (net_id d = 0; ok && d < m->n->demand_count; d++) {
        const size_t intact = m->strands.count;
        size_t intact_end = intact;
        for (size_t row = 0; ok && row <= m->volumes.timeline.outages; row++) {
            const size_t at = row * m->n->demand_count + d;
            const size_t before = m->strands.count;
            m->entries[at] = NET_NONE;
            if (b->r->entry[at] == NET_NONE || m->n->demands[d].rate == 0)
                continue;
            ok = (m->entries[at] = add_route(b, &s, d, b->r->entry[at])) != NET_NONE;
            intact_end = row ? intact_end : m->strands.count;
            if (ok && row && repeats(m, before, intact, intact_end)) {
                m->strands.count = before;
                m->junction_demands.count = m->entries[at];
                m->entries[at] = m->entries[d];
            }
        }
    }
    free(s.steps.items);
    return ok;
}

static bool group_strands(neti_mesh *m, net_arena *scratch)
{
    const size_t count = m->strands.count;
    net_id *keys = NET_NEW(scratch, net_id, 3 * count);
    for (size_t i = 0; keys && i < count; i++) {
        keys[i] = m->strands.items[i].line;
        keys[count + i] = m->strands.items[i].to;
        keys[2 * count + i] = m->strands.items[i].from;
    }
    return keys && net_groups_build(&m->line_strands, keys, count, m->lines.count, &m->arena) &&
           net_groups_build(&m->strands_in, keys + count, count, m->junction_demands.count,
                            &m->arena) &&
           net_groups_build(&m->strands_out, keys + 2 * count, count, m->junction_demands.count,
                            &m->arena);
}

/* Only a link that mixes strands can turn one change into many. One whose sources cannot fill it
 * may still queue what another releases, but only as long as that one does. */
static void find_couplings(neti_mesh *m, net_id arc)
{
    const net_network *n = m->n;
    const uint32_t first = m->line_strands.start[m->first_line[arc]];
    const uint32_t end = m->line_strands.start[m->first_line[arc + 1]];
    double peak = 0;
    double mean = 0;
    double changes = 0;
    bool onward = false;
    bool downstream = false;
    for (uint32_t i = first; i < end; i++) {
        const neti_strand_plan *strand = &m->strands.items[m->line_strands.items[i]];
        const net_demand *d = &n->demands[strand->demand];
        peak += neti_peak_arrivals(n, strand->demand) * n->classes[d->class_id].size.mean;
        mean += d->rate;
        changes += d->source ? 2 / fmax(d->source->on, d->source->off) : 0;
        onward |= m->strands_out.start[strand->to] < m->strands_out.start[strand->to + 1];
        downstream |= m->strands_in.start[strand->from] < m->strands_in.start[strand->from + 1];
    }
    const double capacity = net_arc_rate(n, arc);
    m->couples[arc] =
        end - first > 1 && onward && (peak > capacity || downstream) && m->volumes.resolution > 0;
    m->changes +=
        changes * (2 + (peak > capacity ? (end - first) * pow(fmin(1, mean / capacity), 4) : 0));
}

bool neti_mesh_make(neti_mesh *mesh)
{
    neti_mesh *m = mesh;
    builder b = {.m = m, .r = &m->volumes.timeline.routes};
    const net_network *n = m->n = b.r->network;
    b.line_of = NET_NEW(&b.scratch, net_id, b.r->lane_count);
    b.junction_at = NET_NEW(&b.scratch, net_id, b.r->step_count);
    m->first_line = NET_NEW(&m->arena, net_id, (size_t)n->arc_count + 1);
    m->entries = NET_NEW(&m->arena, net_id, (m->volumes.timeline.outages + 1) * n->demand_count);
    m->couples = NET_NEW(&m->arena, bool, n->arc_count);
    bool ok = !b.scratch.failed && !m->arena.failed;
    for (net_id arc = 0; ok && arc < n->arc_count; arc++)
        ok = add_lines(&b, arc);
    ok = ok && add_demands(&b) && group_strands(m, &b.scratch);
    for (net_id arc = 0; ok && arc < n->arc_count; arc++)
        find_couplings(m, arc);
    net_arena_free(&b.scratch);
    return ok;
}

void neti_mesh_free(neti_mesh *mesh)
{
    free(mesh->strands.items);
    free(mesh->junction_demands.items);
    free(mesh->lines.items);
    net_arena_free(&mesh->arena);
}
