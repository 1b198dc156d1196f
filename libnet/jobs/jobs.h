/* The queueing engine's state, which its parts share: jobs.c takes jobs through their steps and
 * active queues, tokens.c deals with passive queues and families, ask.c evaluates programs, store.c
 * keeps the jobs, deadlock.c finds those that are stuck, and run.c starts, samples and stops a run.
 */
#ifndef LIBNET_JOBS_JOBS_H
#define LIBNET_JOBS_JOBS_H

#include "forks.h"
#include "libnet/sim/events.h"
#include "meter.h"

typedef enum neti_job_state {
    NETI_SPARE,
    NETI_MOVING,
    NETI_AT_QUEUE,
    NETI_AWAITS_ROOM,
    NETI_AWAITS_TOKENS,
    NETI_AWAITS_RELATIVES
} neti_job_state;

/* One request for tokens, from when it is made until they are given up. */
typedef struct neti_holding {
    struct neti_holding *next;
    double tokens, since;
    net_id queue;
    net_id step; /* whose meter counts it, or NET_NONE */
} neti_holding;

typedef struct neti_job {
    struct neti_job *next; /* in whichever line it is */
    double since;          /* when it came to where it waits or is served */
    double born;           /* or began its cycle; NaN while its chain's meter does not count it */
    double work;           /* left, while it waits */
    double priority;
    uint64_t order, serial;
    net_id step;
    uint32_t done; /* of the step's actions */
    net_id server; /* the step whose server it keeps while it awaits room, or NET_NONE */
    neti_job_state state;
    bool has_room; /* a place is kept for it */
    bool live;     /* while deadlocks are sought */
} neti_job;

/* Follows the job in memory, in a model that is beyond analysis. */
typedef struct neti_luggage {
    neti_holding *holdings; /* the first is not yet granted while it awaits tokens */
    neti_job *parent, *child, *elder, *younger;
    neti_job *fusing; /* those of its family that wait, one at each step */
    size_t children;
    double variables[];
} neti_luggage;

typedef struct neti_job_line {
    neti_job *head, *tail;
} neti_job_line;

typedef struct neti_ranked_job {
    double key;
    neti_job *job;
} neti_ranked_job;

typedef NET_LIST(neti_ranked_job) neti_job_heap;

/* Sums since the section opened. */
typedef struct neti_usage {
    double busy;         /* servers or tokens in use, over time */
    double tokens;       /* over time */
    double work;         /* that was accepted */
    double served;       /* a step's; until the section closes, with the rest of each turn */
    double passed, lost; /* jobs */
    double lost_time;    /* that those had spent in their chain */
    double opening;      /* the length at the start */
} neti_usage;

/* An active queue, or a passive one. */
typedef struct neti_job_station {
    const net_queue *queue;
    neti_meter *meter;
    neti_job_heap serving; /* by the virtual time at which each ends */
    neti_job_heap ranked;  /* those that wait, by priority */
    neti_job_line line;    /* those that wait otherwise, or for tokens */
    neti_job_line blocked; /* for room here */
    size_t places;         /* in service, less those kept by blocked jobs */
    size_t active;         /* jobs that wait or are served */
    size_t promised;       /* room */
    double virtual_time, pace, updated;
    double in_use, free; /* servers that work, or tokens */
    neti_usage usage;
} neti_job_station;

/* A step as the engine sees it. */
typedef struct neti_stop {
    const net_step *step;
    neti_job_station *station;
    neti_meter *meter; /* its queue's, if it is the only step there */
    neti_fork onward;
    bool sheds;  /* its queue is known to be unstable */
    bool cycles; /* a closed chain's cycle ends here */
    bool thinks; /* and starts only when it is left */
    net_random service, routing;
    neti_usage usage;
} neti_stop;

typedef struct neti_stream {
    neti_meter meter;
    net_random gaps, entries;
    double rate; /* times its own */
    double
        due; /* its next arrival; while the rate is 0, the time that would be left at a rate of 1 */
    uint64_t serial;
    neti_usage usage;
} neti_stream;

/* A variable that is not a job's. */
typedef struct neti_cell {
    double value, changed, area;
} neti_cell;

typedef struct neti_floor {
    neti_run run;
    net_machine machine;
    const neti_job_layout *layout;
    const net_queueing *q;
    neti_job_station *stations;
    neti_stop *stops;
    neti_stream *streams;
    neti_meter *meters; /* the queues', then the steps' */
    neti_cell *globals; /* then each chain's */
    double *job_defaults;
    net_random *draws;  /* by question */
    neti_events timers; /* the queues', then the chains' */
    double now;
    neti_job *current; /* whose programs are evaluated; NULL for a source's */
    net_id current_chain;
    neti_job_line ready;
    net_id lingering; /* the step whose server the current job has yet to leave, or NET_NONE */
    double lingering_since;
    bool blocks; /* some queue does */
    bool has_luggage;
    size_t job_size;
    NET_LIST(struct neti_job_block) blocks_of_jobs;
    neti_job *spare;
    neti_holding *spare_holdings;
    size_t jobs, most_jobs;
    uint64_t order;
    size_t moves; /* at this instant */
    size_t *home; /* the state to regenerate in: jobs by step, then in all */
    double *home_tokens;
} neti_floor;

struct neti_job_block {
    char *memory;
    size_t count;
};

/* All of the engine but its sheet. */
neti_engine neti_jobs_engine(void);

static inline neti_luggage *neti_luggage_of(neti_job *job)
{
    return (neti_luggage *)(job + 1);
}

static inline void neti_job_free(neti_floor *e, neti_job *job)
{
    job->state = NETI_SPARE;
    job->next = e->spare;
    e->spare = job;
    e->jobs--;
}

static inline bool neti_step_does(const net_step *step, net_deed deed)
{
    for (uint32_t i = 0; i < step->action_count; i++)
        if (step->actions[i].deed == deed)
            return true;
    return false;
}

/* A step's meter counts the visits to its queue; or else its first tokens, from the request until
 * they are given up; or else the wait at its fusion. */
static inline bool neti_step_holds_jobs(const net_step *step)
{
    return step->queue != NET_NONE || neti_step_does(step, NET_DO_ALLOCATE) ||
           neti_step_does(step, NET_DO_FUSE);
}

static inline size_t neti_meter_of_step(const net_queueing *q, net_id step)
{
    const net_id k = q->steps[step].queue;
    return k != NET_NONE && q->queue_steps.start[k + 1] == q->queue_steps.start[k] + 1
               ? k
               : (size_t)q->queue_count + step;
}

/* A global variable has one cell, and a variable of each chain one for each. */
static inline size_t neti_cell_count(const net_queueing *q, const net_variable *v)
{
    return v->scope == NET_OF_EACH_CHAIN ? q->chain_count : v->scope == NET_GLOBAL;
}

static inline size_t neti_cell_position(const net_queueing *q, const net_variable *v, size_t chain)
{
    return v->slot + (v->scope == NET_GLOBAL
                          ? 0
                          : q->slot_counts[NET_GLOBAL] + chain * q->slot_counts[NET_OF_EACH_CHAIN]);
}

static inline size_t neti_cell_total(const net_queueing *q)
{
    return q->slot_counts[NET_GLOBAL] + (size_t)q->chain_count * q->slot_counts[NET_OF_EACH_CHAIN];
}

static inline void neti_job_line_append(neti_job_line *line, neti_job *job)
{
    job->next = NULL;
    *(line->head ? &line->tail->next : &line->head) = job;
    line->tail = job;
}

static inline void neti_make_ready(neti_floor *e, neti_job *job)
{
    job->state = NETI_MOVING;
    neti_job_line_append(&e->ready, job);
}

/* Brings a station's sums over time up to now. */
static inline void neti_station_update(neti_job_station *s, double now)
{
    const double passed = now - s->updated;
    s->virtual_time += passed * s->pace;
    s->usage.busy += passed * s->in_use;
    s->updated = now;
}

/* Likewise for a passive queue. */
static inline void neti_tokens_update(neti_job_station *s, double now)
{
    s->usage.tokens += (now - s->updated) * (s->in_use + s->free);
    neti_station_update(s, now);
}

void neti_trace_job(const neti_floor *e, const neti_job *job, const char *event, const char *name,
                    double value);

static inline void neti_trace(const neti_floor *e, const neti_job *job, const char *event,
                              const char *name, double value)
{
    if (e->run.tracer)
        neti_trace_job(e, job, event, name, value);
}

/* Ends the run with a message that names the job, its step and the time. */
void neti_job_fault(neti_floor *e, const neti_job *job, const char *format, ...) NET_PRINTF(3, 4);

typedef struct neti_job_cursor {
    const neti_floor *e;
    size_t block, at;
} neti_job_cursor;

/* Steps through all the jobs. NULL after the last. */
neti_job *neti_next_job(neti_job_cursor *c);

/* NULL after a fault. The job is at no step yet. */
neti_job *neti_job_new(neti_floor *e, net_id chain, const neti_job *model);
/* Counts a job that is not a child in its chain, and has it start at the step. */
void neti_job_launch(neti_floor *e, neti_job *job, net_id step);
/* Moves the jobs that are ready until all have come to rest. */
void neti_move_ready(neti_floor *e);
/* Fires events before `until`, at most `most` of them. */
void neti_fire_events(neti_floor *e, double until, uint64_t most);
void neti_await_arrival(neti_floor *e, net_id chain, double part_of_gap);
net_id neti_choose(const neti_fork *fork, net_random *random);

/* Every action but serving. False if the job has come to rest, or is no more. */
bool neti_act(neti_floor *e, neti_job *job, const net_action *action);
/* Gives up the job's tokens of one queue, or with NET_NONE of all. */
void neti_give_up_tokens(neti_floor *e, neti_job *job, net_id queue, bool destroys);
/* The job that the innermost family of this one descends from, or NULL. */
neti_job *neti_family_head(neti_job *job);

double neti_ask(net_machine *machine, net_id question, const double *arguments);
/* NET_NONE after a fault. */
net_id neti_pick(neti_floor *e, const net_reference *reference);
void neti_assign(neti_floor *e, net_id variable, double value);
void neti_set_rate(neti_floor *e, net_id chain, double rate);
/* The step that the job's varying routes lead to; NET_NONE after a fault. */
net_id neti_follow_routes(neti_floor *e, neti_job *job);
double neti_priority_of(neti_floor *e, const neti_job *job);

/* Ends the run if some jobs can never move again. */
void neti_seek_deadlock(neti_floor *e);

#endif
