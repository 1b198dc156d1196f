/* Builds a queueing network from the model's records. */
#include <string.h>

#include "libnet/model/weighted.h"
#include "visits.h"

#define MOST_JOBS 1e9

static void read_rates(net_decoder *d, const net_record *record, net_queue *queue)
{
    const char *list = net_record_text(record, NET_KEY_RATES);
    double *rates = net_arena_bytes(d->arena, (strlen(list) + 1) * sizeof *rates);
    net_text item = {0};
    while (rates && net_list_next(&list, &item)) {
        net_quantity rate;
        const bool read = net_evaluate(item.data, NET_RATIO, &d->scope, &rate, &d->why);
        if (!read || net_range_violation(NET_POSITIVE, rate.value))
            net_record_error(d->diag, record, NET_KEY_RATES, "rates: \"%s\": %s", item.data,
                             read ? "it must be positive" : net_text_string(&d->why));
        net_text_truncate(&d->why, 0);
        rates[queue->rate_count++] = rate.value;
    }
    queue->rates = rates;
    d->arena->failed |= item.failed;
    net_text_free(&item);
}

static void add_queue(net_queueing *q, net_decoder *d, net_id id)
{
    const net_record *record = net_model_record(q->model, NET_QUEUE, id);
    const net_value *v = net_decode(d, record);
    net_queue *queue = &q->queues[id];
    *queue = (net_queue){.name = record->name,
                         .order = (net_service_order)v[NET_KEY_DISCIPLINE].id,
                         .preemptive = v[NET_KEY_PREEMPTIVE].id,
                         .servers = v[NET_KEY_SERVERS].number};
    if (v[NET_KEY_RATES].text)
        read_rates(d, record, queue);
    if ((queue->rates != NULL) + (queue->servers != 1) + (queue->order == NET_DELAY) > 1)
        net_record_error(d->diag, record, NET_KEY_COUNT,
                         "servers, rates and discipline=delay exclude each other");
    if (queue->preemptive && queue->order != NET_BY_PRIORITY)
        net_record_error(d->diag, record, NET_KEY_PREEMPTIVE,
                         "preemptive=true needs discipline=priority");
}

static void add_chain(net_queueing *q, net_decoder *d, net_id id)
{
    const net_record *record = net_model_record(q->model, NET_CHAIN, id);
    const net_value *v = net_decode(d, record);
    const net_dist *gap = v[NET_KEY_INTERARRIVAL].dist;
    net_chain *chain = &q->chains[id];
    *chain = (net_chain){
        .name = record->name,
        .open = !v[NET_KEY_POPULATION].text,
        .population = fmax(0, v[NET_KEY_POPULATION].number),
        .arrivals = gap ? 1 / gap->mean : fmax(0, v[NET_KEY_ARRIVALS].number),
        .priority = isnan(v[NET_KEY_PRIORITY].number) ? HUGE_VAL : v[NET_KEY_PRIORITY].number};
    chain->interarrival =
        gap ? *gap
            : (net_dist){.shape = NET_EXPONENTIAL, .mean = 1 / chain->arrivals, .high = INFINITY};
    if (!chain->open + !!v[NET_KEY_ARRIVALS].text + !!v[NET_KEY_INTERARRIVAL].text != 1)
        net_record_error(d->diag, record, NET_KEY_COUNT,
                         "it needs exactly one of population, arrivals and interarrival");
    if (chain->arrivals > 1e100 || chain->population > MOST_JOBS)
        net_record_error(d->diag, record, NET_KEY_COUNT, "it has too many jobs to compute with");
    neti_weighted start = neti_read_weighted(d, record, NET_KEY_START, NET_STEP, NET_RATIO);
    if (start.list.count)
        neti_make_probabilities(d, record, NET_KEY_START, &start, 0, false);
    if (!chain->open && start.list.count > 1)
        net_record_error(d->diag, record, NET_KEY_START, "a closed chain starts at one step");
    chain->start = start.list;
}

static void add_step(net_queueing *q, net_decoder *d, net_id id)
{
    const net_record *record = net_model_record(q->model, NET_STEP, id);
    const net_value *v = net_decode(d, record);
    net_step *step = &q->steps[id];
    *step = (net_step){.name = record->name,
                       .chain = v[NET_KEY_CHAIN].id,
                       .queue = v[NET_KEY_QUEUE].id,
                       .priority = v[NET_KEY_PRIORITY].number,
                       .visits = v[NET_KEY_VISITS].number,
                       .next.rest = 1};
    if (v[NET_KEY_SERVICE].dist)
        step->service = *v[NET_KEY_SERVICE].dist;
    if (step->chain == NET_NONE)
        return;
    net_chain *chain = &q->chains[step->chain];
    chain->by_visits |= v[NET_KEY_VISITS].text != NULL;
    step->priority = isnan(step->priority) ? chain->priority : step->priority;
    if (v[NET_KEY_NEXT].text) {
        neti_weighted next = neti_read_weighted(d, record, NET_KEY_NEXT, NET_STEP, NET_RATIO);
        neti_make_probabilities(d, record, NET_KEY_NEXT, &next, 0, chain->open);
        step->next = next.list;
    }
}

static void check_branches(const net_queueing *q, net_id chain, const net_branches *branches,
                           const net_record *record, net_key key, net_diag *diag)
{
    for (uint32_t i = 0; i < branches->count; i++) {
        const net_step *to = &q->steps[branches->items[i].to];
        if (to->chain != chain && to->chain != NET_NONE)
            net_record_error(
                diag, record, key, "%s: step \"%s\" belongs to chain \"%s\", not \"%s\"",
                net_key_name(key), to->name, q->chains[to->chain].name, q->chains[chain].name);
    }
}

/* A chain is given wholly by visits or wholly by routing. A lone step needs neither. */
static void check_chain(net_queueing *q, net_id id, net_diag *diag)
{
    net_chain *chain = &q->chains[id];
    const net_record *record = net_model_record(q->model, NET_CHAIN, id);
    const net_id *steps = q->chain_steps.items + q->chain_steps.start[id];
    const uint32_t count = q->chain_steps.start[id + 1] - q->chain_steps.start[id];
    if (count == 1 && !chain->by_visits &&
        !net_record_text(net_model_record(q->model, NET_STEP, steps[0]), NET_KEY_NEXT) &&
        (!chain->open || !chain->start.count)) {
        chain->by_visits = true;
        q->steps[steps[0]].visits = 1;
    } else if (!count || (!chain->by_visits && !net_record_text(record, NET_KEY_START))) {
        net_record_error(diag, record, NET_KEY_COUNT,
                         count ? "it needs a start, or visits on its steps" : "it has no steps");
    }
    check_branches(q, id, &chain->start, record, NET_KEY_START, diag);
    for (uint32_t i = 0; i < count; i++) {
        const net_record *own = net_model_record(q->model, NET_STEP, steps[i]);
        const bool routes = net_record_text(own, NET_KEY_NEXT) != NULL;
        check_branches(q, id, &q->steps[steps[i]].next, own, NET_KEY_NEXT, diag);
        if (chain->by_visits && (routes || (count > 1 && !net_record_text(own, NET_KEY_VISITS))))
            net_record_error(
                diag, own, NET_KEY_COUNT,
                "chain \"%s\" uses visits, so every step needs visits and none has next",
                chain->name);
        else if (!chain->by_visits && !chain->open && !routes)
            net_record_error(diag, own, NET_KEY_COUNT,
                             "no job can leave the closed chain \"%s\", so the step needs next",
                             chain->name);
    }
}

static bool group_steps(net_queueing *q)
{
    net_id *chains = NET_NEW(&q->arena, net_id, q->step_count);
    net_id *queues = NET_NEW(&q->arena, net_id, q->step_count);
    for (net_id s = 0; chains && queues && s < q->step_count; s++) {
        chains[s] = q->steps[s].chain;
        queues[s] = q->steps[s].queue;
    }
    return !q->arena.failed &&
           net_groups_build(&q->chain_steps, chains, q->step_count, q->chain_count, &q->arena) &&
           net_groups_build(&q->queue_steps, queues, q->step_count, q->queue_count, &q->arena);
}

/* A closed chain's visits are counted for each visit to its start. */
static net_status gather_stays(net_queueing *q, net_id id, net_id *stay_at, net_diag *diag)
{
    const net_chain *chain = &q->chains[id];
    const double unit =
        !chain->open && chain->start.count ? q->steps[chain->start.items[0].to].visits : 1;
    double demand = 0;
    q->first_stay[id] = q->stay_count;
    for (uint32_t i = q->chain_steps.start[id]; i < q->chain_steps.start[id + 1]; i++) {
        net_step *step = &q->steps[q->chain_steps.items[i]];
        if (stay_at[step->queue] <= q->first_stay[id]) {
            q->stays[q->stay_count] = (net_stay){.chain = id, .queue = step->queue};
            stay_at[step->queue] = ++q->stay_count;
        }
        step->stay = stay_at[step->queue] - 1;
        step->visits /= unit;
        net_stay *stay = &q->stays[step->stay];
        stay->step_count++;
        stay->visits += step->visits;
        stay->demand += step->visits * step->service.mean;
        demand += step->visits * step->service.mean;
    }
    q->first_stay[id + 1] = q->stay_count;
    const net_record *record = net_model_record(q->model, NET_CHAIN, id);
    if (unit == 0)
        return net_record_error(diag, record, NET_KEY_START, "its start has no visits");
    if (demand > 1e100 || (chain->population > 0 && demand < 1e-100))
        return net_record_error(diag, record, NET_KEY_COUNT,
                                demand > 1 ? "its times are too large to compute with"
                                           : "its jobs would go round in no time");
    return NET_OK;
}

static net_status read_records(net_queueing *q, net_diag *diag)
{
    const size_t errors_before = diag->errors;
    net_decoder d;
    bool ok = net_decoder_open(&d, q->model, &q->arena, diag);
    for (net_id i = 0; ok && i < q->queue_count; i++)
        add_queue(q, &d, i);
    for (net_id i = 0; ok && i < q->chain_count; i++)
        add_chain(q, &d, i);
    for (net_id i = 0; ok && i < q->step_count; i++)
        add_step(q, &d, i);
    net_decoder_close(&d);
    ok = ok && group_steps(q);
    for (net_id i = 0; ok && i < q->chain_count; i++)
        check_chain(q, i, diag);
    if (!ok)
        return NET_NO_MEMORY;
    return diag->errors > errors_before ? NET_INVALID : NET_OK;
}

net_status net_queueing_build(net_queueing *queueing, const net_model *model, net_diag *diag)
{
    net_queueing *q = queueing;
    *q = (net_queueing){.model = model,
                        .queue_count = (uint32_t)net_model_count(model, NET_QUEUE),
                        .chain_count = (uint32_t)net_model_count(model, NET_CHAIN),
                        .step_count = (uint32_t)net_model_count(model, NET_STEP)};
    if (!q->queue_count && !q->chain_count && !q->step_count)
        return NET_OK;
    q->queues = NET_NEW(&q->arena, net_queue, q->queue_count);
    q->chains = NET_NEW(&q->arena, net_chain, q->chain_count);
    q->steps = NET_NEW(&q->arena, net_step, q->step_count);
    q->stays = NET_NEW(&q->arena, net_stay, q->step_count);
    q->first_stay = NET_NEW(&q->arena, net_id, (size_t)q->chain_count + 1);
    net_id *stay_at = NET_NEW(&q->arena, net_id, q->queue_count); /* the latest at each, plus one */
    net_status status = q->arena.failed ? NET_NO_MEMORY : read_records(q, diag);
    if (status == NET_OK)
        status = neti_solve_visits(q, diag);
    const bool has_visits = status == NET_OK;
    for (net_id i = 0; has_visits && i < q->chain_count; i++)
        status = net_worse(status, gather_stays(q, i, stay_at, diag));
    return status;
}

void net_queueing_free(net_queueing *queueing)
{
    net_arena_free(&queueing->arena);
    *queueing = (net_queueing){0};
}
