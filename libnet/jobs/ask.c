/* What programs may ask of the queueing engine, and what their values do. */
#include <stddef.h>

#include "jobs.h"

net_id neti_pick(neti_floor *e, const net_reference *reference)
{
    if (!reference->ids)
        return reference->id;
    const double index = net_run_program(reference->index, &e->machine);
    if (index >= 1 && index <= reference->count && index == floor(index))
        return reference->ids[(size_t)index - 1];
    neti_job_fault(e, e->current, "an index comes to %s, and must be a whole number from 1 to %u",
                   net_format_result(index).text, reference->count);
    return NET_NONE;
}

static net_id chain_in_hand(const neti_floor *e)
{
    return e->current ? e->stops[e->current->step].step->chain : e->current_chain;
}

static neti_cell *cell_of(const neti_floor *e, const net_variable *v)
{
    return &e->globals[neti_cell_position(e->q, v, chain_in_hand(e))];
}

void neti_assign(neti_floor *e, net_id variable, double value)
{
    const net_variable *v = &e->q->variables[variable];
    neti_trace(e, e->current, "assign", v->name, value);
    if (v->scope == NET_OF_EACH_JOB) {
        neti_luggage_of(e->current)->variables[v->slot] = value;
        return;
    }
    neti_cell *cell = cell_of(e, v);
    *cell = (neti_cell){value, e->now,
                        cell->area +
                            (e->now > cell->changed ? cell->value * (e->now - cell->changed) : 0)};
}

/* The time to the next arrival is stretched or shrunk, and waits while the rate is 0. */
void neti_set_rate(neti_floor *e, net_id chain, double rate)
{
    neti_stream *stream = &e->streams[chain];
    const double left = stream->rate > 0 ? (stream->due - e->now) * stream->rate : stream->due;
    neti_trace(e, e->current, "rate", e->q->chains[chain].name, rate);
    stream->rate = rate;
    stream->due = rate > 0 ? e->now + left / rate : left;
    neti_events_set_real(&e->timers, e->q->queue_count + chain, rate > 0 ? stream->due : HUGE_VAL);
}

double neti_priority_of(neti_floor *e, const neti_job *job)
{
    const net_step *step = e->stops[job->step].step;
    const double priority =
        step->ranking.count ? net_run_program(step->ranking, &e->machine) : step->priority;
    if (isnan(priority))
        neti_job_fault(e, job, "its priority is not a number");
    return priority;
}

/* The first route is taken whose probability, added to those before it, passes a uniform number. A
 * condition counts as 0 or 1. Routes without one share what is left. */
net_id neti_follow_routes(neti_floor *e, neti_job *job)
{
    neti_stop *stop = &e->stops[job->step];
    const net_action *routes = stop->step->routes;
    const double drawn = net_random_uniform(&stop->routing);
    double sum = 0;
    double others = 0;
    for (const net_action *r = routes; r < routes + stop->step->route_count; r++) {
        const double chance = r->amount.count ? net_run_program(r->amount, &e->machine) : 0;
        if (!(chance >= 0 && chance <= 1 + 1e-9)) {
            neti_job_fault(e, job, "a probability in next comes to %s",
                           net_format_result(chance).text);
            return NET_NONE;
        }
        others += !r->amount.count;
        if ((sum += chance) > drawn)
            return neti_pick(e, &r->target);
    }
    double skipped = floor((drawn - sum) / (1 - sum) * others);
    skipped -= skipped == others && others > 0;
    for (const net_action *r = routes; r < routes + stop->step->route_count; r++)
        if (!r->amount.count && skipped-- == 0)
            return neti_pick(e, &r->target);
    neti_job_fault(e, job, "no route in next applies; to let it leave, end the list with exit");
    return NET_NONE;
}

static double count_relatives(neti_job *job, net_id step)
{
    neti_job *head = neti_family_head(job);
    if (!head || step == NET_NONE)
        return head ? (double)neti_luggage_of(head)->children : 0;
    double count = head != job && head->step == step;
    for (neti_job *child = neti_luggage_of(head)->child; child;
         child = neti_luggage_of(child)->elder)
        count += child != job && child->step == step;
    return count;
}

static double ask_about_job(neti_floor *e, const net_question *question, net_id id)
{
    neti_job *job = e->current;
    double tokens = 0;
    if (!job) {
        neti_job_fault(e, NULL, "its interarrival time asks about a job, and there is none yet");
        return NAN;
    }
    if (question->topic == NET_ASK_JOB)
        return (double)job->serial;
    if (question->topic == NET_ASK_VARIABLE)
        return neti_luggage_of(job)->variables[e->q->variables[id].slot];
    if (question->topic == NET_ASK_RELATIVES)
        return count_relatives(job, id);
    for (const neti_holding *h = neti_luggage_of(job)->holdings; h; h = h->next)
        tokens += h->queue == id ? h->tokens : 0;
    return tokens;
}

/* A job that has had its service, and is not yet blocked, has left. */
static double count_jobs(const neti_floor *e, const neti_meter *meter)
{
    const neti_stop *left = e->lingering == NET_NONE ? NULL : &e->stops[e->lingering];
    return (double)meter->length -
           (left && (left->meter == meter || left->station->meter == meter));
}

static double count_free(const neti_floor *e, const neti_job_station *s)
{
    if (s->queue->passive)
        return s->free;
    return s->queue->order == NET_DELAY ? HUGE_VAL
                                        : fmax(0, s->queue->servers - count_jobs(e, s->meter));
}

double neti_ask(net_machine *machine, net_id question, const double *arguments)
{
    neti_floor *e = (neti_floor *)(void *)((char *)machine - offsetof(neti_floor, machine));
    const net_question *asked = &e->q->questions[question];
    const net_id id = neti_pick(e, &asked->subject);
    if (e->run.status != NET_OK)
        return NAN;
    switch (asked->topic) {
    case NET_ASK_VARIABLE:
        return e->q->variables[id].scope == NET_OF_EACH_JOB
                   ? ask_about_job(e, asked, id)
                   : cell_of(e, &e->q->variables[id])->value;
    case NET_ASK_CLOCK:
        return e->now;
    case NET_ASK_DRAW:
        return net_dist_draw(asked->dist, &e->draws[question]);
    case NET_ASK_UNIFORM:
        return arguments[0] <= arguments[1]
                   ? arguments[0] +
                         (arguments[1] - arguments[0]) * net_random_uniform(&e->draws[question])
                   : (double)NAN;
    case NET_ASK_INTEGER:
        return ceil(arguments[0]) <= arguments[1]
                   ? ceil(arguments[0]) + floor((floor(arguments[1]) - ceil(arguments[0]) + 1) *
                                                net_random_uniform(&e->draws[question]))
                   : (double)NAN;
    case NET_ASK_LENGTH:
        return count_jobs(e, e->stations[id].meter);
    case NET_ASK_FREE:
        return count_free(e, &e->stations[id]);
    case NET_ASK_JOBS:
        return count_jobs(e, e->stops[id].meter);
    case NET_ASK_RATE:
        return e->streams[id].rate;
    default:
        return ask_about_job(e, asked, id);
    }
}
