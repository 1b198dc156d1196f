/* How long to simulate, whatever the engine, and how to say what was run. */
#ifndef LIBNET_CONTROL_H
#define LIBNET_CONTROL_H

#include "engine.h"
#include "libnet/model/writing.h"

enum { NETI_USUAL_REPLICATIONS = 10 };

/* After this many relaxation times a queue that started empty is within 1% of its mean. */
#define NETI_RELAXATIONS 4

/* The parts of a model that have engines of their own, and no bearing on the links. */
enum {
    NETI_OTHER_PARTS =
        NET_FEATURE_CIRCUITS | NET_FEATURE_QUEUEING | NET_FEATURE_MEDIA | NET_FEATURE_EQUATIONS
};

/* Embed it as the first member of an engine's state. */
typedef struct neti_control {
    const net_run_options *options;
    const neti_engine *engine;
    double event_rate;      /* expected in a simulated second; 0 to have it measured */
    const double *settling; /* the warm-up that theory expects each queue to need */
    size_t settling_count;
    bool may_be_periodic;
    double time_step; /* of an engine that has one */

    /* What the rounds came to: */
    neti_sheet *sheet;      /* the last, or the one with the most; NULL if nothing was measured */
    neti_plan plan;         /* of that */
    double needed_warmup;   /* by the slowest queue, or as detected */
    double detected_warmup; /* from the runs themselves */
    double budget;
    double events;      /* in all rounds */
    double precision;   /* reached */
    double target;      /* NaN if there was none */
    bool unbounded;     /* what it is of is infinite, and the engine says so */
    bool exhausted;     /* the budget ended the run */
    bool partial;       /* an interrupt did */
    bool comes_to_rest; /* the model's events end by themselves */
    uint64_t traced;    /* the replication */
} neti_control;

/* Runs rounds until the precision is reached or the budget is spent. */
net_status neti_control_run(neti_control *control, net_diag *diag);
void neti_control_free(neti_control *control);
/* A model without chance needs one run. `duration` is the default. */
net_status neti_without_chance(net_run_options *options, double duration, net_diag *diag);

static inline bool neti_interrupted(const neti_control *control)
{
    return control->options->interrupt && atomic_load(control->options->interrupt);
}

/* The results of a run without a sheet: `idle` is the warning unless it was interrupted. */
void neti_result_nothing(neti_results *results, const neti_control *control, const char *idle);
void neti_result_no_traffic(neti_results *results, const neti_control *control,
                            const net_routes *routes);

/* Whether the run missed its precision, was cut short, or does not suit its intervals. */
bool neti_fell_short(const neti_control *control);

/* Whether a single run has too few regenerations, or batches too short to be independent. */
bool neti_has_few_sections(const neti_control *control);

/* Whether less passes than chance explains. */
static inline bool neti_piles_up(const neti_sheet *sheet, const net_ratio *passed)
{
    const net_estimate e = neti_estimate_of(sheet, passed);
    return e.value + 2 * (e.hi - e.value) < 0.999;
}

/* The warm-up that the queues have had. Regeneration needs none, but cycles as long as one. */
static inline double neti_warmup_given(const neti_control *control)
{
    return control->options->intervals == NET_REGENERATIVE ? control->plan.duration / 4
                                                           : control->plan.warmup;
}

/* Tells of the run, and returns whether it is unsettled: whether there is a `cause`, which it
 * frees, or it fell short. If so it warns, with the options that would settle it. `measure` names
 * what the precision is of. */
bool neti_judge_run(neti_results *results, const neti_control *control, const char *measure,
                    net_text *cause);
/* That warning alone. */
void neti_warn_unsettled(neti_results *results, const neti_control *control, const net_text *cause);
/* Adds the run's settings and counts to the current result. */
void neti_result_run(neti_results *results, const neti_control *control);

#endif
