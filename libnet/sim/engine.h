/* What an engine gives the control of runs, and what it gets back.
 *
 * A run is one replication. It is measured in sections: one for each replication, or many in a row
 * where the intervals come from a single run. A sheet gathers the sections of one round. */
#ifndef LIBNET_ENGINE_H
#define LIBNET_ENGINE_H

#include <trunkline/simulate.h>

/* A round: a set of replications of one length. */
typedef struct neti_plan {
    size_t replications;
    double duration, warmup;
} neti_plan;

enum { NETI_MOST_PAIRED = 100 };

/* The first member of an engine's measurements, which all belong to its arena. */
typedef struct neti_sheet {
    neti_plan plan;
    net_intervals intervals;
    size_t planned;            /* sections */
    size_t sections;           /* so far */
    double time;               /* that they cover */
    double t;                  /* Student's, once they are all in */
    bool cut_short;            /* by the budget, an interrupt, or the lack of a regeneration */
    const net_ratio *headline; /* whose value in each replication is kept; `prepare` may set it */
    double sums[NETI_MOST_PAIRED][2]; /* its y and x, up to each */
    net_arena arena;
} neti_sheet;

/* Adds a section's y and x to the estimate of sum(y) / sum(x). */
void neti_observe(neti_sheet *sheet, net_ratio *ratio, double y, double x);
net_estimate neti_estimate_of(const neti_sheet *sheet, const net_ratio *ratio);

static inline double neti_relative_half_width(net_estimate e)
{
    return (e.hi - e.value) / e.value;
}

/* The first member of the state of a run. */
typedef struct neti_run {
    const neti_sheet *sheet;
    uint64_t seed, number;
    size_t section; /* among those planned */
    double now;     /* set by `advance` and `regenerate` */
    double opened;  /* the section's start */
    double events;
    bool halted; /* nothing will happen any more */
    net_status status;
    net_diag diag;      /* the cause of any other status than NET_OK */
    net_tracer *tracer; /* NULL unless this run's events are traced */
    net_arena arena;
} neti_run;

struct neti_control;

/* `start` to `stop` may be called for different runs at once; the rest one at a time. Running out
 * of memory shows in an arena. */
typedef struct neti_engine {
    size_t sheet_size, run_size;
    void (*prepare)(const struct neti_control *control, neti_sheet *sheet);
    void (*start)(const struct neti_control *control, neti_run *run);
    void (*advance)(neti_run *run, double until);
    /* Advances to the next instant from which the future does not depend on the past, or else to
     * `until`, and says which. NULL in an engine that refuses such intervals. */
    bool (*regenerate)(neti_run *run, double until);
    void (*open)(neti_run *run);  /* starts the tallies afresh */
    void (*close)(neti_run *run); /* brings them up to now; may be NULL */
    /* A measure of how full the queues are, whose drift shows a warm-up; NaN if none would.
     * This and `stop` may be NULL. */
    double (*level)(neti_run *run);
    void (*sample)(neti_run *run, net_tracer *tracer);
    void (*stop)(neti_run *run); /* frees what is not in its arena, however far `start` got */
    void (*measure)(struct neti_control *control, neti_sheet *sheet, neti_run *run);
    /* After a round, from control->sheet. It may raise control->detected_warmup, or be NULL. */
    double (*precision)(struct neti_control *control);
    bool traces_events;
} neti_engine;

/* A figure of all the sections pooled, with an interval from each section's `own`. That is widened
 * by the gap between the two, which is the sections' bias. */
static inline net_estimate neti_estimate_about(net_estimate own, double pooled)
{
    const double half_width = hypot(own.hi - own.value, own.value - pooled);
    return isnan(half_width)
               ? net_point(pooled)
               : (net_estimate){pooled, fmax(0, pooled - half_width), pooled + half_width};
}

/* One value of a time series. */
static inline void neti_trace_value(net_tracer *tracer, double time, const char *name,
                                    const char *metric, double value)
{
    tracer->write(tracer, &(net_trace_row){time, metric, NAN, "", name, value});
}

/* A link's direction is given by the node that it leaves, in place of a step. */
static inline void neti_trace_arc(net_tracer *tracer, double time, const net_network *n, net_id arc,
                                  const char *metric, double value)
{
    tracer->write(tracer, &(net_trace_row){time, metric, NAN, n->nodes[n->arcs[arc].from].name,
                                           net_arc_link(n, arc)->name, value});
}

#endif
