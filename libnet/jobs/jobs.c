/* A job does its step's actions in turn, and goes on from step to step until it has to wait.
 *
 * Every discipline is a set of jobs in service, which all advance at one pace, and a set that wait.
 * A queue's virtual time is the work that a job always in service would have had, so a job ends at
 * a virtual time that is fixed when it starts, however the pace changes. */
#include "jobs.h"

/* An unstable queue keeps this many jobs waiting, enough never to run dry, and sheds the rest. */
enum { BACKLOG = 10000, MOST_MOVES = 2000000 };

static inline bool precedes(neti_ranked_job a, neti_ranked_job b)
{
    return a.key < b.key || (a.key == b.key && a.job->order < b.job->order);
}

static inline void rise(neti_job_heap *h, size_t at, neti_ranked_job moving)
{
    for (; at && precedes(moving, h->items[(at - 1) / 2]); at = (at - 1) / 2)
        h->items[at] = h->items[(at - 1) / 2];
    h->items[at] = moving;
}

static inline void push(neti_floor *e, neti_job_heap *h, neti_ranked_job added)
{
    if (NET_RESERVE(*h, h->count + 1))
        rise(h, h->count++, added);
    else
        e->run.status = NET_NO_MEMORY;
}

static inline neti_ranked_job take(neti_job_heap *h, size_t at)
{
    const neti_ranked_job taken = h->items[at];
    const neti_ranked_job last = h->items[--h->count];
    if (at == h->count)
        return taken;
    for (size_t child; (child = 2 * at + 1) < h->count; at = child) {
        child += child + 1 < h->count && precedes(h->items[child + 1], h->items[child]);
        h->items[at] = h->items[child];
    }
    rise(h, at, last);
    return taken;
}

static inline void reschedule(const neti_floor *e, neti_job_station *s)
{
    const size_t timer = (size_t)(s - e->stations);
    const double serving = (double)(int64_t)s->serving.count;
    if (!s->serving.count) {
        s->virtual_time = s->pace = s->in_use = 0;
        neti_events_set_real(&e->timers, timer, INFINITY);
        return;
    }
    double left = s->serving.items[0].key - s->virtual_time;
    s->pace = 1;
    s->in_use = serving;
    if (s->queue->rates || s->queue->order == NET_PS) {
        const double speed = net_queue_speed(s->queue, (double)s->active);
        s->pace = speed / serving;
        s->in_use = s->queue->rates ? 1 : speed;
        left /= s->pace;
    }
    neti_events_set_real(&e->timers, timer, e->now + (left > 0 ? left : 0));
}

/* Under round robin, `work` is then what will be left after this turn. */
static inline void serve(neti_floor *e, neti_job_station *s, neti_job *j)
{
    double turn = j->work;
    j->work = 0;
    if (s->queue->order == NET_ROUND_ROBIN) {
        j->work = turn > s->queue->quantum * (1 + 1e-12) ? turn - s->queue->quantum : 0;
        turn += s->queue->overhead - j->work;
        j->order = e->order++; /* turns that end together do so in the order that they began */
    }
    e->stops[j->step].usage.served += turn;
    neti_trace(e, j, "serve", s->queue->name, turn);
    push(e, &s->serving, (neti_ranked_job){s->virtual_time + turn, j});
}

static inline void make_wait(neti_floor *e, neti_job_station *s, neti_job *j)
{
    if (s->queue->order == NET_BY_PRIORITY) {
        push(e, &s->ranked, (neti_ranked_job){j->priority, j});
    } else if (s->queue->order == NET_LCFS) {
        j->next = s->line.head;
        s->line.head = j;
    } else {
        neti_job_line_append(&s->line, j);
    }
}

static inline void serve_next(neti_floor *e, neti_job_station *s)
{
    neti_job *j = s->line.head;
    if (j)
        s->line.head = j->next;
    else if (s->ranked.count)
        j = take(&s->ranked, 0).job;
    if (j)
        serve(e, s, j);
}

/* Returns the job that must wait: the newcomer, or the least in service if that ranks lower. */
static neti_job *preempt(neti_floor *e, neti_job_station *s, neti_job *newcomer)
{
    const bool by_arrival = s->queue->order == NET_LCFS;
    size_t least_at = s->serving.count;
    neti_job *least = newcomer;
    for (size_t i = 0; i < s->serving.count; i++) {
        neti_job *rival = s->serving.items[i].job;
        if (by_arrival ? rival->order < least->order
                       : precedes((neti_ranked_job){least->priority, least},
                                  (neti_ranked_job){rival->priority, rival})) {
            least = rival;
            least_at = i;
        }
    }
    if (least != newcomer) {
        least->work = fmax(0, take(&s->serving, least_at).key - s->virtual_time);
        e->stops[least->step].usage.served -= least->work;
        neti_trace(e, least, "preempt", s->queue->name, least->work);
        serve(e, s, newcomer);
    }
    return least;
}

/* A job that has had its service gives up its server and its room. */
static inline void vacate(neti_floor *e, neti_stop *stop, double since)
{
    neti_job_station *s = stop->station;
    neti_meter_leave(s->meter, e->now, since, &e->run.arena);
    if (stop->meter != s->meter)
        neti_meter_leave(stop->meter, e->now, since, &e->run.arena);
    if (s->serving.count < s->places)
        serve_next(e, s);
    reschedule(e, s);
    neti_job *blocked = s->blocked.head;
    if (blocked) {
        s->blocked.head = blocked->next;
        s->promised++;
        blocked->has_room = true;
        neti_make_ready(e, blocked);
    }
}

static void stop_lingering(neti_floor *e)
{
    neti_stop *stop = &e->stops[e->lingering];
    e->lingering = NET_NONE;
    neti_station_update(stop->station, e->now);
    stop->station->places++;
    vacate(e, stop, e->lingering_since);
}

static void leave(neti_floor *e, neti_job *j, bool lost)
{
    neti_stream *stream = &e->streams[e->stops[j->step].step->chain];
    if (e->has_luggage && neti_family_head(j)) {
        neti_job_fault(e, j, "it %s while it has relatives; they must first meet at a fusion",
                       lost ? "is lost for lack of room" : "leaves the network");
        return;
    }
    neti_trace(e, j, lost ? "lose" : "exit", "", e->now - j->born);
    if (e->has_luggage)
        neti_give_up_tokens(e, j, NET_NONE, false);
    if (lost) {
        stream->usage.lost++;
        stream->usage.lost_time += e->now - j->born;
        neti_meter_drop(&stream->meter, e->now);
    } else {
        neti_meter_leave(&stream->meter, e->now, j->born, &e->run.arena);
    }
    neti_job_free(e, j);
}

/* A closed chain's response runs from its start, or from the end of the thinking there, round to
 * it. */
static void turn_cycle(neti_floor *e, neti_job *j, const neti_stop *stop, bool begins)
{
    neti_meter *meter = &e->streams[stop->step->chain].meter;
    if (e->has_luggage && neti_luggage_of(j)->parent)
        return;
    if (!isnan(j->born))
        neti_meter_leave(meter, e->now, j->born, &e->run.arena);
    j->born = begins ? e->now : (double)NAN;
    if (begins)
        neti_meter_enter(meter, e->now, &e->run.arena);
}

static inline void go_to(neti_floor *e, neti_job *j, net_id step)
{
    const neti_stop *stop = &e->stops[step];
    j->step = step;
    j->done = 0;
    neti_trace(e, j, "step", "", NAN);
    if (stop->cycles)
        turn_cycle(e, j, stop, !stop->thinks);
}

/* For a queue with limited room. False if the job does not enter now; it may then be at another
 * step. */
static bool finds_room(neti_floor *e, neti_job *j, neti_stop *stop)
{
    neti_job_station *s = stop->station;
    const bool stays = e->lingering != NET_NONE && e->stops[e->lingering].station == s;
    s->promised -= j->has_room;
    if (j->has_room || (double)(s->meter->length + s->promised - stays) < s->queue->room) {
        j->has_room = false;
        if (stays) { /* so that no blocked job is promised the room that it takes again */
            const neti_job_line blocked = s->blocked;
            s->blocked.head = NULL;
            stop_lingering(e);
            s->blocked = blocked;
        }
        return true;
    }
    neti_trace(e, j, s->queue->blocks ? "block" : "refuse", s->queue->name, NAN);
    if (s->queue->blocks) {
        j->state = NETI_AWAITS_ROOM;
        j->since = e->lingering == NET_NONE ? e->now : e->lingering_since;
        j->work = e->now; /* for the message about a deadlock */
        j->server = e->lingering;
        j->done--;
        e->lingering = NET_NONE;
        neti_job_line_append(&s->blocked, j);
        return false;
    }
    stop->usage.lost++;
    if (stop->step->overflow == NET_NONE)
        leave(e, j, true);
    else
        go_to(e, j, stop->step->overflow);
    return false;
}

static bool is_shed(const neti_stop *stop)
{
    const net_queue *queue = stop->station->queue;
    const size_t held =
        queue->order == NET_BY_PRIORITY ? stop->meter->length : stop->station->active;
    return held > BACKLOG && (double)held > BACKLOG + queue->servers + queue->rate_count;
}

static inline void join(neti_floor *e, neti_job *j, neti_stop *stop)
{
    const net_step *step = stop->step;
    neti_job_station *s = stop->station;
    j->work = step->timing.count ? net_run_program(step->timing, &e->machine)
                                 : net_dist_draw(&step->service, &stop->service);
    if (!(j->work >= 0 && j->work < HUGE_VAL)) {
        neti_job_fault(e, j, "its service time is %s", net_format_result(j->work).text);
        return;
    }
    stop->usage.work += j->work;
    if (stop->sheds && is_shed(stop)) {
        neti_meter_drop(&e->streams[step->chain].meter, e->now);
        neti_job_free(e, j);
        return;
    }
    if (s->queue->order == NET_BY_PRIORITY)
        j->priority = neti_priority_of(e, j);
    j->state = NETI_AT_QUEUE;
    j->since = e->now;
    j->order = e->order++;
    neti_meter_enter(s->meter, e->now, &e->run.arena);
    if (stop->meter != s->meter)
        neti_meter_enter(stop->meter, e->now, &e->run.arena);
    s->active++;
    const bool starts = s->serving.count < s->places;
    const bool preempts = s->queue->preemptive || s->queue->order == NET_LCFS;
    if (!starts && !preempts && !s->queue->rates) {
        make_wait(e, s, j);
        return;
    }
    neti_station_update(s, e->now);
    if (starts)
        serve(e, s, j);
    else
        make_wait(e, s, preempts ? preempt(e, s, j) : j);
    reschedule(e, s);
}

net_id neti_choose(const neti_fork *fork, net_random *random)
{
    const net_id choice = fork->alias.cells ? net_alias_draw(&fork->alias, random) : 0;
    return choice < fork->count ? fork->branches[choice].to : NET_EXIT;
}

/* False once the job has left. */
static inline bool move_on(neti_floor *e, neti_job *j, neti_stop *stop)
{
    const net_id next =
        stop->step->routes ? neti_follow_routes(e, j) : neti_choose(&stop->onward, &stop->routing);
    stop->usage.passed++;
    if (stop->thinks)
        turn_cycle(e, j, stop, true);
    if (next == NET_EXIT)
        leave(e, j, false);
    else if (next != NET_NONE)
        go_to(e, j, next);
    return next < NET_EXIT;
}

static inline void proceed(neti_floor *e, neti_job *j)
{
    e->current = j;
    for (bool moving = true; moving;) {
        neti_stop *stop = &e->stops[j->step];
        if (++e->moves > MOST_MOVES && e->moves > MOST_MOVES + 20 * e->jobs)
            neti_job_fault(e, j, "jobs go round and round, and no time passes");
        if (e->run.status != NET_OK)
            return;
        if (j->done == stop->step->action_count) {
            moving = move_on(e, j, stop);
            continue;
        }
        const net_action *action = &stop->step->actions[j->done++];
        if (action->deed != NET_DO_SERVE) {
            moving = neti_act(e, j, action);
        } else if (stop->station->queue->room == HUGE_VAL || finds_room(e, j, stop)) {
            if (e->lingering != NET_NONE)
                stop_lingering(e);
            join(e, j, stop);
            moving = false;
        } else {
            moving = j->state == NETI_MOVING;
        }
    }
    if (e->lingering != NET_NONE)
        stop_lingering(e);
}

void neti_move_ready(neti_floor *e)
{
    for (neti_job *j; e->run.status == NET_OK && (j = e->ready.head);) {
        e->ready.head = j->next;
        e->lingering = j->server;
        e->lingering_since = j->since;
        j->server = NET_NONE;
        proceed(e, j);
    }
}

/* Where queues block, a job keeps its server until it is seen to have somewhere to go. */
static inline neti_job *finish_service(neti_floor *e, neti_job_station *s)
{
    neti_station_update(s, e->now);
    const neti_ranked_job done = take(&s->serving, 0);
    neti_job *j = done.job;
    s->virtual_time = done.key;
    if (j->work > 0) {
        make_wait(e, s, j);
        serve_next(e, s);
        reschedule(e, s);
        return NULL;
    }
    neti_trace(e, j, "finish", s->queue->name, e->now - j->since);
    j->state = NETI_MOVING;
    s->active--;
    if (e->blocks) {
        s->places--;
        e->lingering = j->step;
        e->lingering_since = j->since;
        reschedule(e, s);
    } else {
        vacate(e, &e->stops[j->step], j->since);
    }
    return j;
}

void neti_await_arrival(neti_floor *e, net_id chain, double part_of_gap)
{
    const net_chain *c = &e->q->chains[chain];
    neti_stream *stream = &e->streams[chain];
    e->current = NULL;
    e->current_chain = chain;
    const double gap = c->spacing.count ? net_run_program(c->spacing, &e->machine)
                                        : net_dist_draw(&c->interarrival, &stream->gaps);
    if (!(gap >= 0))
        neti_job_fault(e, NULL, "its interarrival time is %s", net_format_result(gap).text);
    stream->due = e->now + part_of_gap * (stream->rate == 1 ? gap : gap / stream->rate);
    neti_events_set_real(&e->timers, e->q->queue_count + chain, stream->due);
}

void neti_job_launch(neti_floor *e, neti_job *job, net_id step)
{
    const net_step *at = e->stops[step].step;
    job->born = e->q->chains[at->chain].open ? e->now : (double)NAN;
    if (e->q->chains[at->chain].open && !(e->has_luggage && neti_luggage_of(job)->parent))
        neti_meter_enter(&e->streams[at->chain].meter, e->now, &e->run.arena);
    go_to(e, job, step);
}

static inline neti_job *arrive(neti_floor *e, net_id chain)
{
    neti_stream *stream = &e->streams[chain];
    neti_await_arrival(e, chain, 1);
    const net_id first = neti_choose(&e->layout->entries[chain], &stream->entries);
    stream->meter.times.zeros += first == NET_EXIT;
    neti_job *j = first == NET_EXIT ? NULL : neti_job_new(e, chain, NULL);
    if (j)
        neti_job_launch(e, j, first);
    return j;
}

void neti_fire_events(neti_floor *e, double until, uint64_t most)
{
    uint64_t events = 0;
    for (; events < most && e->run.status == NET_OK; events++) {
        const neti_event event = neti_events_first(&e->timers);
        const double time = neti_event_real_time(event);
        if (!(time < until))
            break;
        e->moves = time > e->now ? 0 : e->moves;
        e->now = time;
        neti_job *j = event.timer < e->q->queue_count
                          ? finish_service(e, &e->stations[event.timer])
                          : arrive(e, (net_id)event.timer - e->q->queue_count);
        if (j)
            proceed(e, j);
        if (e->ready.head)
            neti_move_ready(e);
    }
    e->run.events += (double)events;
}
