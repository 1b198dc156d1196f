/* Builds a queueing network from the model's records. */
#include <stdlib.h>
#include <string.h>

#include "chains.h"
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

static void check_queue(neti_script *s, const net_queue *queue, const net_value *v)
{
    static const net_key active[] = {NET_KEY_SERVERS, NET_KEY_RATES, NET_KEY_PREEMPTIVE,
                                     NET_KEY_ROOM};
    const net_record *record = queue->record;
    net_diag *diag = s->decoder.diag;
    if ((queue->rates != NULL) + (queue->servers != 1) + (queue->order == NET_DELAY) > 1)
        net_record_error(diag, record, NET_KEY_COUNT,
                         "servers, rates and discipline=delay exclude each other");
    if (queue->preemptive && queue->order != NET_BY_PRIORITY)
        net_record_error(diag, record, NET_KEY_PREEMPTIVE,
                         "preemptive=true needs discipline=priority");
    if (queue->order == NET_ROUND_ROBIN ? !v[NET_KEY_QUANTUM].text
                                        : v[NET_KEY_QUANTUM].text || v[NET_KEY_OVERHEAD].text)
        net_record_error(diag, record, NET_KEY_COUNT,
                         "discipline=rr needs a quantum, and only it has one or an overhead");
    if (v[NET_KEY_FULL].text && !v[NET_KEY_ROOM].text)
        net_record_error(diag, record, NET_KEY_FULL, "full needs a room");
    if (queue->overtake && !queue->passive)
        net_record_error(diag, record, NET_KEY_OVERTAKE, "overtake needs tokens");
    if (queue->tokens < 0)
        net_record_error(diag, record, NET_KEY_TOKENS, "tokens must not be negative");
    if (queue->passive && queue->order != NET_FCFS && queue->order != NET_BY_PRIORITY)
        net_record_error(diag, record, NET_KEY_DISCIPLINE,
                         "tokens are given out by fcfs or priority");
    for (size_t i = 0; queue->passive && i < NET_COUNT(active); i++)
        if (v[active[i]].text)
            net_record_error(diag, record, active[i], "a queue with tokens has no %s",
                             net_key_name(active[i]));
    neti_script_key(s, queue->passive          ? NET_KEY_TOKENS
                       : isfinite(queue->room) ? NET_KEY_ROOM
                                               : NET_KEY_QUANTUM);
    if (queue->passive || isfinite(queue->room) || queue->order == NET_ROUND_ROBIN)
        neti_script_extend(s);
}

static void add_queue(neti_script *s, const neti_element *element, net_queue *queue)
{
    const net_value *v = neti_script_decode(s, element);
    *queue = (net_queue){.name = element->name,
                         .record = element->record,
                         .order = (net_service_order)v[NET_KEY_DISCIPLINE].id,
                         .preemptive = v[NET_KEY_PREEMPTIVE].id,
                         .blocks = v[NET_KEY_FULL].id,
                         .passive = v[NET_KEY_TOKENS].text != NULL,
                         .overtake = v[NET_KEY_OVERTAKE].id,
                         .servers = v[NET_KEY_SERVERS].number,
                         .tokens = v[NET_KEY_TOKENS].number,
                         .room = v[NET_KEY_ROOM].number,
                         .quantum = v[NET_KEY_QUANTUM].number,
                         .overhead = v[NET_KEY_OVERHEAD].number};
    if (v[NET_KEY_RATES].text)
        read_rates(&s->decoder, element->record, queue);
    check_queue(s, queue, v);
}

/* A job's variables are the same in all instances of a submodel, so they share their slots. */
static void add_variables(neti_script *s, net_names *shared)
{
    net_queueing *q = s->q;
    const neti_element *all = neti_elements(&s->expansion, NET_VARIABLE, &q->variable_count);
    net_text key = {0};
    q->variables = NET_NEW(&q->arena, net_variable, q->variable_count);
    for (uint32_t i = 0; q->variables && i < q->variable_count; i++) {
        const net_value *v = neti_script_decode(s, &all[i]);
        const char *own = all[i].name + strlen(all[i].context->prefix);
        net_variable *variable = &q->variables[i];
        *variable = (net_variable){all[i].name, (net_variable_scope)v[NET_KEY_SCOPE].id, 0,
                                   v[NET_KEY_VALUE].number};
        net_text_truncate(&key, 0);
        net_text_printf(&key, "%s %s %a", all[i].record->name, own, variable->initial);
        variable->slot = variable->scope == NET_OF_EACH_JOB
                             ? net_names_add(shared, net_text_string(&key))
                             : q->slot_counts[variable->scope]++;
        q->arena.failed |= variable->slot == NET_NONE || key.failed;
        net_text_truncate(&key, 0);
        net_text_bytes(&key, own, strcspn(own, "["));
        if (!net_is_identifier(net_text_string(&key)) ||
            neti_param_here(all[i].context, net_text_string(&key)))
            net_record_error(s->decoder.diag, all[i].record, NET_KEY_COUNT,
                             "a variable's name is a letter followed by letters, digits and _, and "
                             "is no parameter's");
    }
    q->slot_counts[NET_OF_EACH_JOB] = (uint32_t)shared->list.count;
    net_text_free(&key);
}

/* Without numbers, a closed chain's jobs are spread evenly over the places, and an open chain has
 * one at each. */
static void read_place(neti_script *s, net_chain *chain)
{
    if (!neti_script_key(s, NET_KEY_PLACE))
        return;
    const neti_weighted read = neti_read_fixed_steps(s);
    net_branches *place = &chain->place;
    double jobs = 0;
    double unnumbered = 0;
    *place = read.list;
    for (const net_branch *b = place->items; b < place->items + place->count; b++) {
        jobs += fmax(0, b->probability);
        unnumbered += isnan(b->probability) ? 1 : 0;
    }
    bool whole = true;
    for (net_branch *b = place->items; b < place->items + place->count; b++) {
        if (isnan(b->probability)) {
            b->probability =
                chain->open ? 1 : ceil(fmax(0, chain->population - jobs) / unnumbered--);
            jobs += b->probability;
        }
        whole &= b->probability == floor(b->probability);
    }
    if (read.sound && (!whole || jobs > MOST_JOBS || (!chain->open && jobs != chain->population)))
        neti_script_fault(s, "it must place whole jobs%s",
                          chain->open ? "" : ", as many as the population");
    if (!chain->open && !net_record_text(chain->record, NET_KEY_START) && place->count)
        chain->start = (net_branches){NET_NEW(&s->q->arena, net_branch, 1), 0, 0};
    if (!chain->start.count && chain->start.items && place->count && read.sound)
        chain->start.items[chain->start.count++] = (net_branch){place->items[0].to, 1};
}

static void add_chain(neti_script *s, const neti_element *element, net_chain *chain)
{
    const net_record *record = element->record;
    net_diag *diag = s->decoder.diag;
    const net_value *v = neti_script_decode(s, element);
    *chain = (net_chain){.name = element->name,
                         .record = record,
                         .open = !v[NET_KEY_POPULATION].text,
                         .population = fmax(0, v[NET_KEY_POPULATION].number),
                         .arrivals = fmax(0, v[NET_KEY_ARRIVALS].number),
                         .priority = net_limit(v[NET_KEY_PRIORITY])};
    chain->interarrival =
        (net_dist){.shape = NET_EXPONENTIAL, .mean = 1 / chain->arrivals, .high = INFINITY};
    if (!chain->open + !!v[NET_KEY_ARRIVALS].text + !!v[NET_KEY_INTERARRIVAL].text != 1)
        net_record_error(diag, record, NET_KEY_COUNT,
                         "it needs exactly one of population, arrivals and interarrival");
    const char *gap = neti_script_key(s, NET_KEY_INTERARRIVAL);
    if (gap && neti_compile_time(s, gap, &chain->interarrival, &chain->spacing))
        chain->arrivals = 1 / chain->interarrival.mean;
    else if (gap)
        neti_script_report(s);
    if (chain->arrivals > 1e100 || chain->population > MOST_JOBS)
        net_record_error(diag, record, NET_KEY_COUNT, "it has too many jobs to compute with");
    if (neti_script_key(s, NET_KEY_START)) {
        neti_weighted start = neti_read_fixed_steps(s);
        if (start.list.count)
            neti_make_probabilities(&s->decoder, record, NET_KEY_START, &start, 0, false);
        if (!chain->open && start.list.count > 1)
            net_record_error(diag, record, NET_KEY_START,
                             "a closed chain starts at one step; place puts its jobs at several");
        chain->start = start.list;
    }
    read_place(s, chain);
}

/* A closed chain's visits are counted for each visit to its start. */
static net_status gather_stays(net_queueing *q, net_id id, net_id *stay_at, net_diag *diag)
{
    const net_chain *chain = &q->chains[id];
    const double unit = !chain->open && chain->start.count && !q->extension
                            ? q->steps[chain->start.items[0].to].visits
                            : 1;
    double demand = 0;
    q->first_stay[id] = q->stay_count;
    for (uint32_t i = q->chain_steps.start[id]; i < q->chain_steps.start[id + 1]; i++) {
        net_step *step = &q->steps[q->chain_steps.items[i]];
        if (step->queue == NET_NONE)
            continue;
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
    const net_record *record = chain->record;
    if (q->extension)
        return NET_OK;
    if (unit == 0)
        return net_record_error(diag, record, NET_KEY_START, "its start has no visits");
    if (demand > 1e100 || (chain->population > 0 && demand < 1e-100))
        return net_record_error(diag, record, NET_KEY_COUNT,
                                demand > 1 ? "its times are too large to compute with"
                                           : "its jobs would go round in no time");
    return NET_OK;
}

static bool read_elements(neti_script *s)
{
    net_queueing *q = s->q;
    const neti_element *queues = neti_elements(&s->expansion, NET_QUEUE, &q->queue_count);
    const neti_element *chains = neti_elements(&s->expansion, NET_CHAIN, &q->chain_count);
    const neti_element *steps = neti_elements(&s->expansion, NET_STEP, &q->step_count);
    q->queues = NET_NEW(&q->arena, net_queue, q->queue_count);
    q->chains = NET_NEW(&q->arena, net_chain, q->chain_count);
    q->steps = NET_NEW(&q->arena, net_step, q->step_count);
    neti_weighted *next = calloc((size_t)q->step_count + 1, sizeof *next);
    net_names shared = {0};
    neti_edges edges = {0};
    bool ok = next && !q->arena.failed;
    if (ok)
        add_variables(s, &shared);
    for (net_id i = 0; ok && i < q->queue_count; i++)
        add_queue(s, &queues[i], &q->queues[i]);
    for (net_id i = 0; ok && i < q->chain_count; i++)
        add_chain(s, &chains[i], &q->chains[i]);
    for (net_id i = 0; ok && i < q->step_count; i++)
        neti_read_step(s, &steps[i], i, &next[i], &edges);
    ok = ok && !q->arena.failed && !s->compiler.failed && neti_join_chains(s, next, &edges);
    q->questions = NET_NEW(&q->arena, net_question, s->questions.count);
    for (; q->questions && q->question_count < s->questions.count; q->question_count++)
        q->questions[q->question_count] = s->questions.items[q->question_count];
    net_names_free(&shared);
    free(edges.items);
    free(next);
    return ok;
}

static net_status read_records(net_queueing *q, net_diag *diag)
{
    const size_t errors_before = diag->errors;
    neti_script script;
    neti_script_open(&script, q);
    script.errors_before = errors_before;
    const bool ok = net_decoder_open(&script.decoder, q->model, &q->arena, diag) &&
                    neti_expand(&script.expansion, &script.decoder) &&
                    ((net_model_count(q->model, NET_INSTANCE) && diag->errors > errors_before) ||
                     read_elements(&script));
    const bool lacked = script.compiler.failed || script.expansion.scratch.failed;
    net_decoder_close(&script.decoder);
    neti_expansion_free(&script.expansion);
    free(script.compiler.code.items);
    free(script.questions.items);
    if (!ok || q->arena.failed || lacked)
        return NET_NO_MEMORY;
    return diag->errors > errors_before ? NET_INVALID : NET_OK;
}

net_status net_queueing_build(net_queueing *queueing, const net_model *model, net_diag *diag)
{
    net_queueing *q = queueing;
    size_t records = 0;
    *q = (net_queueing){.model = model};
    for (net_kind kind = NET_INSTANCE; kind <= NET_STEP; kind++)
        records += net_model_count(model, kind);
    if (!records)
        return NET_OK;
    net_status status = read_records(q, diag);
    q->stays = NET_NEW(&q->arena, net_stay, q->step_count);
    q->first_stay = NET_NEW(&q->arena, net_id, (size_t)q->chain_count + 1);
    net_id *stay_at = NET_NEW(&q->arena, net_id, q->queue_count); /* the latest at each, plus one */
    if (q->arena.failed)
        return NET_NO_MEMORY;
    if (status == NET_OK && !q->extension)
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
