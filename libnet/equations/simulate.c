/* Runs the equations by Euler's method, as DYNAMO does: the rates worked out at a time hold for the
 * step that follows it. */
#include <stddef.h>

#include "libnet/model/writing.h"
#include "libnet/sim/control.h"
#include "order.h"

enum { USUAL_STEPS = 1000 };

typedef struct course {
    double area, least, most, late_least, late_most, final;
} course;

typedef struct state {
    neti_run run;
    net_machine machine;
    const net_equations *q;
    double *values, *inputs;
    double **histories; /* of delays */
    course *courses;
    size_t steps;
    double late;     /* the last quarter's start */
    net_id negative; /* the first level to become so */
    double negative_time;
} state;

typedef struct summary {
    neti_sheet sheet;
    course *courses;
    net_id negative;
    double negative_time;
} summary;

typedef struct simulation {
    neti_control control;
    const net_equations *q;
} simulation;

static double look_up(const net_table *t, double x)
{
    size_t after = 0;
    while (after < t->count && t->x[after] <= x)
        after++;
    if (isnan(x) || after == 0 || after == t->count)
        return isnan(x) ? x : t->y[after ? after - 1 : 0];
    return t->y[after - 1] + (t->y[after] - t->y[after - 1]) * (x - t->x[after - 1]) /
                                 (t->x[after] - t->x[after - 1]);
}

static double clock_of(const state *s)
{
    return (double)s->steps * s->q->step;
}

/* A time falls on the nearest step, and from halfway on the later. */
static double nearest_step(const state *s, double time)
{
    return floor(time / s->q->step + 0.5 + 1e-7);
}

static bool pulses(const state *s, double first, double interval)
{
    const double latest = interval > 0 && isfinite(interval)
                              ? floor((clock_of(s) + s->q->step * (0.5 - 2e-7) - first) / interval)
                              : 0;
    return nearest_step(s, latest > 0 ? first + latest * interval : first) == (double)s->steps;
}

static double ask(net_machine *machine, net_id question, const double *arguments)
{
    const state *s = (const state *)(void *)((char *)machine - offsetof(state, machine));
    const net_term term = s->q->terms.items[question];
    const double *a = arguments;
    switch (term.function) {
    case NET_FN_VALUE:
        return s->values[term.id];
    case NET_FN_CLOCK:
        return clock_of(s);
    case NET_FN_CLIP:
        return isunordered(a[2], a[3]) ? (double)NAN : a[2] >= a[3] ? a[0] : a[1];
    case NET_FN_STEP:
        return (double)s->steps >= nearest_step(s, a[1]) ? a[0] : 0;
    case NET_FN_PULSE:
        return pulses(s, a[1], a[2]) ? a[0] : 0;
    default:
        return look_up(&s->q->tables[term.id], a[0]);
    }
}

static void check(state *s, net_id id)
{
    const net_equation *e = &s->q->all.items[id];
    if (!isfinite(s->values[id]) && s->run.status == NET_OK)
        s->run.status = net_record_error(
            &s->run.diag, e->record, NET_KEY_COUNT, "%s comes to %s at time %s", e->name,
            isnan(s->values[id]) ? "no number" : "infinity", net_format_result(clock_of(s)).text);
}

static void work_out(state *s)
{
    const net_equations *q = s->q;
    for (const net_id *id = q->order; id < q->order + q->order_count; id++) {
        s->values[*id] = net_run_program(q->all.items[*id].program, &s->machine);
        check(s, *id);
    }
    for (size_t i = 0; i < q->all.count; i++) {
        course *c = &s->courses[i];
        const double value = c->final = s->values[i];
        c->least = fmin(c->least, value);
        c->most = fmax(c->most, value);
        c->late_least = clock_of(s) < s->late ? value : fmin(c->late_least, value);
        c->late_most = clock_of(s) < s->late ? value : fmax(c->late_most, value);
    }
    s->run.events += (double)q->all.count;
}

static size_t delay_steps(const net_equations *q, const net_equation *e)
{
    return (size_t)round(e->time / q->step);
}

static void take_step(state *s)
{
    const net_equations *q = s->q;
    for (size_t i = 0; i < q->all.count; i++) {
        const net_equation *e = &q->all.items[i];
        s->courses[i].area += s->values[i] * q->step;
        if (e->role == NET_A_LEVEL || e->role >= NET_A_DELAY)
            s->inputs[i] = net_run_program(e->program, &s->machine);
    }
    s->steps++;
    for (net_id i = 0; i < q->all.count; i++) {
        const net_equation *e = &q->all.items[i];
        if (e->role == NET_A_LEVEL) {
            s->values[i] += q->step * s->inputs[i];
        } else if (e->role == NET_A_SMOOTH) {
            s->values[i] += q->step * (s->inputs[i] - s->values[i]) / e->time;
        } else if (e->role == NET_A_DELAY) {
            s->histories[i][(s->steps - 1) % delay_steps(q, e)] = s->inputs[i];
            s->values[i] = s->steps < delay_steps(q, e)
                               ? e->initial
                               : s->histories[i][s->steps % delay_steps(q, e)];
        }
        check(s, i);
        if (e->role == NET_A_LEVEL && s->negative == NET_NONE && e->initial >= 0 &&
            s->values[i] < -1e-9 * s->courses[i].most) {
            s->negative = i;
            s->negative_time = clock_of(s);
        }
    }
    work_out(s);
}

static void advance(neti_run *run, double until)
{
    state *s = (state *)run;
    while (run->status == NET_OK && (double)(s->steps + 1) <= until / s->q->step + 1e-6)
        take_step(s);
    run->now = until;
}

static void open_courses(neti_run *run)
{
    const state *s = (const state *)run;
    for (size_t i = 0; i < s->q->all.count; i++)
        s->courses[i] =
            (course){0, s->values[i], s->values[i], s->values[i], s->values[i], s->values[i]};
}

static void start(const neti_control *control, neti_run *run)
{
    state *s = (state *)run;
    const net_equations *q = s->q = ((const simulation *)control)->q;
    s->machine.ask = ask;
    s->late = 0.75 * run->sheet->plan.duration;
    s->negative = NET_NONE;
    s->values = NET_NEW(&run->arena, double, q->all.count);
    s->inputs = NET_NEW(&run->arena, double, q->all.count);
    s->histories = NET_NEW(&run->arena, double *, q->all.count);
    s->courses = NET_NEW(&run->arena, course, q->all.count);
    for (size_t i = 0; !run->arena.failed && i < q->all.count; i++) {
        const net_equation *e = &q->all.items[i];
        s->values[i] = e->initial;
        if (e->role == NET_A_DELAY)
            s->histories[i] = net_arena_bytes(&run->arena, delay_steps(q, e) * sizeof(double));
    }
    if (!run->arena.failed)
        work_out(s);
}

static void sample(neti_run *run, net_tracer *tracer)
{
    const state *s = (const state *)run;
    for (size_t i = 0; i < s->q->all.count; i++) {
        const net_equation *e = &s->q->all.items[i];
        if (e->role < NET_A_DELAY)
            neti_trace_value(tracer, run->now, e->name, net_kind_name(e->record->kind),
                             s->values[i]);
    }
}

static void prepare(const neti_control *control, neti_sheet *sheet)
{
    ((summary *)sheet)->courses =
        NET_NEW(&sheet->arena, course, ((const simulation *)control)->q->all.count);
}

static void measure(neti_control *control, neti_sheet *sheet, neti_run *run)
{
    const state *s = (const state *)run;
    summary *m = (summary *)sheet;
    const double first = floor(run->opened / control->time_step + 1e-6);
    for (size_t i = 0; i < s->q->all.count; i++) {
        m->courses[i] = s->courses[i];
        m->courses[i].area /= ((double)s->steps - first) * control->time_step;
    }
    m->negative = s->negative;
    m->negative_time = s->negative_time;
}

static void write_results(neti_results *results, const simulation *s)
{
    const summary *m = (const summary *)s->control.sheet;
    const net_text no_cause = {0};
    neti_warn_unsettled(results, &s->control, &no_cause);
    if (m->negative != NET_NONE)
        neti_results_warn(
            results, "negative",
            "level %s goes negative at time %s; limit what drains it, as with min(rate,%s/dt)",
            s->q->all.items[m->negative].name, net_format_result(m->negative_time).text,
            s->q->all.items[m->negative].name);
    for (size_t i = 0; i < s->q->all.count && s->q->all.items[i].role < NET_A_DELAY; i++) {
        const course *c = &m->courses[i];
        neti_result_start(results, NET_OF_VARIABLE, s->q->all.items[i].name);
        neti_result_number(results, NET_KEY_MEAN, c->area);
        neti_result_number(results, NET_KEY_MIN, c->least);
        neti_result_number(results, NET_KEY_MAX, c->most);
        neti_result_number(results, NET_KEY_FINAL, c->final);
        neti_result_number(results, NET_KEY_SWING, c->late_most - c->late_least);
    }
    neti_result_start(results, NET_OF_NETWORK, "all");
    neti_result_flag(results, NET_KEY_UNSETTLED, neti_fell_short(&s->control));
    neti_result_number(results, NET_KEY_RESOLUTION, s->q->step);
    neti_result_run(results, &s->control);
}

net_status net_simulate_equations(const net_equations *equations, const net_run_options *options,
                                  net_model *model, net_diag *diag)
{
    static const neti_engine engine = {.sheet_size = sizeof(summary),
                                       .run_size = sizeof(state),
                                       .prepare = prepare,
                                       .start = start,
                                       .advance = advance,
                                       .open = open_courses,
                                       .sample = sample,
                                       .measure = measure};
    const net_equations *q = equations;
    net_run_options run = *options;
    run.warmup = fmax(0, run.warmup);
    simulation s = {{&run, &engine, (double)q->all.count / q->step, .time_step = q->step}, q};
    net_status status =
        neti_without_chance(&run, q->duration > 0 ? q->duration : USUAL_STEPS * q->step, diag);
    if (status == NET_OK)
        status = neti_control_run(&s.control, diag);
    if (status == NET_OK) {
        neti_results results;
        neti_results_open(&results, model, NET_METHOD_EQUATIONS, diag);
        if (s.control.sheet)
            write_results(&results, &s);
        else
            neti_result_nothing(&results, &s.control, "there are no equations");
        status = neti_results_close(&results);
    }
    neti_control_free(&s.control);
    return status;
}
