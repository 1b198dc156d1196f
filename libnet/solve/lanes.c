/* Each link as an M/G/1 queue with classes (Sauer and MacNair 1983, section 2.1), and the fixed
 * point that ties the links together when they lose traffic. */
#include "lanes.h"

#include "mg1.h"

enum { MOST_ITERATIONS = 5000, PRIORITY_ROUNDS = 8 };
#define LEAST_STEP (1.0 / 64)

typedef struct arc_queue {
    const net_routes *routes;
    const net_link *link;
    neti_lane *lanes;
    net_id first, end;
    double full; /* the load that counts as 1, allowing for rounding */
} arc_queue;

double neti_service_moment(const net_link *link, const net_class *class_of, int order)
{
    const double o = link->overhead;
    const double m1 = class_of->size.mean / link->capacity;
    if (order == 1)
        return m1 + o;
    const double m2 = net_dist_moment(&class_of->size, 2) / pow(link->capacity, 2);
    if (order == 2)
        return m2 + 2 * o * m1 + o * o;
    const double m3 = net_dist_moment(&class_of->size, 3) / pow(link->capacity, 3);
    return m3 + 3 * o * m2 + 3 * o * o * m1 + o * o * o;
}

static double rank(const arc_queue *q, net_id lane)
{
    return q->link->discipline == NET_PRIORITY ? net_lane_class(q->routes, lane)->priority : 0;
}

static double lane_load(const arc_queue *q, net_id lane)
{
    return q->lanes[lane].arrivals * net_service_time(q->link, net_lane_class(q->routes, lane));
}

/* The work that is served of the classes ranked before `limit`, or up to it if `inclusive`. */
static neti_work served_work(const arc_queue *q, double limit, bool inclusive)
{
    neti_work sum = {0, 0, 0};
    for (net_id lane = q->first; lane < q->end; lane++)
        if (rank(q, lane) < limit || (inclusive && rank(q, lane) == limit)) {
            const net_class *class_of = net_lane_class(q->routes, lane);
            const double rate = q->lanes[lane].arrivals * neti_lane_passed(&q->lanes[lane]);
            sum.load += rate * neti_service_moment(q->link, class_of, 1);
            sum.second += rate * neti_service_moment(q->link, class_of, 2);
            sum.third += rate * neti_service_moment(q->link, class_of, 3);
        }
    return sum;
}

static void set_wait(const arc_queue *q, net_id lane, neti_work all)
{
    const neti_wait wait = neti_mg1_wait(served_work(q, rank(q, lane), false),
                                         served_work(q, rank(q, lane), true), all);
    q->lanes[lane].wait = wait.mean;
    q->lanes[lane].wait_variance = wait.variance;
}

static bool same_rank_as_previous(const arc_queue *q, net_id lane)
{
    return lane > q->first && rank(q, lane) == rank(q, lane - 1);
}

static void copy_previous(const arc_queue *q, net_id lane)
{
    const double arrivals = q->lanes[lane].arrivals;
    q->lanes[lane] = q->lanes[lane - 1];
    q->lanes[lane].arrivals = arrivals;
}

/* A rank that does not fit in what the ranks before it leave is unstable, and takes the rest. */
static void share_by_rank(const arc_queue *q)
{
    for (net_id lane = q->first; lane < q->end; lane++) {
        if (same_rank_as_previous(q, lane)) {
            copy_previous(q, lane);
            continue;
        }
        double before = 0;
        double alike = 0;
        for (net_id other = q->first; other < q->end; other++) {
            before += rank(q, other) < rank(q, lane) ? lane_load(q, other) : 0;
            alike += rank(q, other) == rank(q, lane) ? lane_load(q, other) : 0;
        }
        if (before + alike >= q->full) {
            q->lanes[lane].served = before < 1 ? fmin(1, (1 - before) / alike) : 0;
            q->lanes[lane].wait = INFINITY;
        }
    }
}

/* An overloaded WFQ link is shared max-min fairly by weight. The classes that fit in their share
 * are stable, but have no formula for their wait. */
static void share_by_weight(const arc_queue *q)
{
    double level = 0; /* the load that a unit of weight is entitled to */
    for (double previous = -1; level > previous;) {
        double spare = 1;
        double weights = 0;
        for (net_id lane = q->first; lane < q->end; lane++) {
            const double weight = net_lane_class(q->routes, lane)->weight;
            if (lane_load(q, lane) < q->full * level * weight)
                spare -= lane_load(q, lane);
            else
                weights += weight;
        }
        previous = level;
        level = weights > 0 ? spare / weights : level;
    }
    for (net_id lane = q->first; lane < q->end; lane++) {
        const double share = level * net_lane_class(q->routes, lane)->weight;
        const bool unstable = lane_load(q, lane) >= q->full * share;
        q->lanes[lane].served = unstable ? fmin(1, share / lane_load(q, lane)) : 1;
        q->lanes[lane].wait = unstable ? HUGE_VAL : (double)NAN;
    }
}

static void solve_unlimited(const arc_queue *q)
{
    share_by_rank(q);
    if (q->link->discipline == NET_WFQ && isinf(q->lanes[q->first].wait)) {
        share_by_weight(q);
        return;
    }
    const neti_work all = served_work(q, INFINITY, true);
    for (net_id lane = q->first; lane < q->end; lane++)
        if (same_rank_as_previous(q, lane))
            copy_previous(q, lane);
        else if (!isinf(q->lanes[lane].wait))
            set_wait(q, lane, all);
}

/* Priority with a finite buffer has no closed form. The earlier ranks get Cobham's wait for the
 * traffic let in, at most the FIFO wait; the last gets what conservation of work leaves. */
static void divide_wait_by_rank(const arc_queue *q, neti_finite_queue fifo)
{
    double last = -INFINITY;
    for (net_id lane = q->first; lane < q->end; lane++)
        if (q->lanes[lane].arrivals > 0)
            last = fmax(last, rank(q, lane));
    const neti_work all = served_work(q, INFINITY, true);
    const double last_load = all.load - served_work(q, last, false).load;
    double saved = 0;
    for (net_id lane = q->first; lane < q->end; lane++) {
        neti_lane *l = &q->lanes[lane];
        if (rank(q, lane) >= last)
            continue;
        set_wait(q, lane, all);
        if (l->wait > fifo.wait) {
            l->wait = fifo.wait;
            l->wait_variance = fifo.wait_variance;
        }
        saved += lane_load(q, lane) * (1 - l->loss) * (fifo.wait - l->wait);
    }
    for (net_id lane = q->first; saved > 0 && last_load > 0 && lane < q->end; lane++)
        if (rank(q, lane) >= last) {
            q->lanes[lane].wait += saved / last_load;
            q->lanes[lane].wait_variance *= pow(q->lanes[lane].wait / fifo.wait, 2);
        }
}

static void assign(const arc_queue *q, neti_finite_queue fifo)
{
    for (net_id lane = q->first; lane < q->end; lane++)
        q->lanes[lane] =
            (neti_lane){q->lanes[lane].arrivals, fifo.loss, 1, fifo.wait, fifo.wait_variance};
}

/* Priority changes which messages wait, and so how much work a full buffer holds. This is the FIFO
 * buffer that would hold as much. With room for two there is no choice of order. */
static double equivalent_buffer(const arc_queue *q)
{
    double arrivals = 0;
    double load = 0;
    double waiting = 0;
    double waiting_work = 0;
    for (net_id lane = q->first; lane < q->end; lane++) {
        arrivals += q->lanes[lane].arrivals;
        load += lane_load(q, lane);
        waiting += q->lanes[lane].arrivals * q->lanes[lane].wait;
        waiting_work += lane_load(q, lane) * q->lanes[lane].wait;
    }
    const double buffer = q->link->buffer;
    return buffer > 2 && waiting > 0
               ? 2 + (buffer - 2) * (waiting_work / waiting) / (load / arrivals)
               : buffer;
}

/* The equivalent buffer and the mixture of waiting messages depend on each other, and settle in a
 * few rounds. Between whole buffers the answers are interpolated. */
static net_status solve_finite_priority(const arc_queue *q, net_id arc, neti_finite_queue fifo)
{
    net_status status = NET_OK;
    divide_wait_by_rank(q, fifo);
    for (int round = 0; status == NET_OK && round < PRIORITY_ROUNDS; round++) {
        const double buffer = equivalent_buffer(q);
        const double part = buffer - floor(buffer);
        neti_finite_queue above;
        if (fabs(buffer / q->link->buffer - 1) < 1e-9)
            break;
        status = net_worse(neti_solve_finite(q->routes, arc, q->lanes, floor(buffer), &fifo),
                           neti_solve_finite(q->routes, arc, q->lanes, floor(buffer) + 1, &above));
        fifo = (neti_finite_queue){fifo.loss + part * (above.loss - fifo.loss),
                                   fifo.wait + part * (above.wait - fifo.wait),
                                   fifo.wait_variance +
                                       part * (above.wait_variance - fifo.wait_variance)};
        assign(q, fifo);
        divide_wait_by_rank(q, fifo);
    }
    return status;
}

static net_status solve_arc(const net_routes *routes, net_id arc, double full, neti_lane *lanes)
{
    const arc_queue q = {routes,
                         net_arc_link(routes->network, arc),
                         lanes,
                         routes->first_lane[arc],
                         routes->first_lane[arc + 1],
                         full};
    const bool known = !isnan(q.link->capacity);
    neti_finite_queue fifo = {.wait = known ? 0 : (double)NAN};
    net_status status = NET_OK;
    if (known && isfinite(q.link->buffer))
        status = neti_solve_finite(routes, arc, lanes, q.link->buffer, &fifo);
    assign(&q, fifo);
    if (known && q.first < q.end && isinf(q.link->buffer))
        solve_unlimited(&q);
    else if (known && status == NET_OK && q.link->discipline == NET_PRIORITY)
        status = solve_finite_priority(&q, arc, fifo);
    return status;
}

typedef struct fixed_point {
    const net_routes *routes;
    neti_overload overload;
    neti_lane *lanes;
    double *passed; /* assumed, by lane */
    double *arrivals;
    double change; /* the largest relative gap between what was assumed and what follows */
    net_id troubled;
} fixed_point;

static double now_passed(const fixed_point *f, net_id lane)
{
    return f->overload == NETI_PASS_ALL ? 1 - f->lanes[lane].loss
                                        : neti_lane_passed(&f->lanes[lane]);
}

static net_status iterate(fixed_point *f)
{
    const net_routes *routes = f->routes;
    /* A link fed by a saturated twin is offered exactly 1, to within the iteration's accuracy. */
    const double full = f->overload == NETI_PASS_ALL ? 1 - 1e-12 : 1 - 1e-7;
    net_status status = net_routes_flow(routes, f->passed, f->arrivals);
    for (net_id lane = 0; lane < routes->lane_count; lane++)
        f->lanes[lane].arrivals = f->arrivals[lane];
    for (net_id arc = 0; status != NET_NO_MEMORY && arc < routes->network->arc_count; arc++) {
        const net_status outcome = solve_arc(routes, arc, full, f->lanes);
        if (outcome != NET_OK)
            f->troubled = arc;
        status = net_worse(status, outcome);
    }
    f->change = 0;
    for (net_id lane = 0; status == NET_OK && lane < routes->lane_count; lane++) {
        const double passed = now_passed(f, lane);
        const double change = fabs(passed - f->passed[lane]) / fmax(passed, 1e-3);
        if (change > f->change) {
            f->change = change;
            f->troubled = routes->lanes[lane].arc;
        }
    }
    return status;
}

net_status neti_solve_lanes(const net_routes *routes, neti_overload overload, double tolerance,
                            neti_lane *lanes, net_id *troubled)
{
    net_arena arena = {0};
    fixed_point f = {.routes = routes,
                     .overload = overload,
                     .lanes = lanes,
                     .passed = NET_NEW(&arena, double, routes->lane_count),
                     .arrivals = NET_NEW(&arena, double, routes->lane_count)};
    net_status status = arena.failed ? NET_NO_MEMORY : NET_OK;
    for (net_id lane = 0; status == NET_OK && lane < routes->lane_count; lane++)
        f.passed[lane] = 1;
    /* Where routes form loops full steps can oscillate, so the step shrinks when progress stalls.
     */
    double step = 1;
    double previous = INFINITY;
    for (int i = 0; status == NET_OK; i++) {
        status = iterate(&f);
        if (status != NET_OK || f.change <= tolerance)
            break;
        if (i == MOST_ITERATIONS)
            status = NET_UNFINISHED;
        step = f.change > previous * (1 - step / 10) ? fmax(step / 2, LEAST_STEP)
                                                     : fmin(1, step * 1.2);
        previous = f.change;
        for (net_id lane = 0; lane < routes->lane_count; lane++)
            f.passed[lane] += step * (now_passed(&f, lane) - f.passed[lane]);
    }
    *troubled = f.troubled;
    net_arena_free(&arena);
    return status;
}
