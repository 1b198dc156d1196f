/* How long to simulate, whatever the engine, and how to say what was run. */
#ifndef LIBNET_CONTROL_H
#define LIBNET_CONTROL_H

#include <trunkline/simulate.h>

enum { NETI_USUAL_REPLICATIONS = 10 };

/* After this many relaxation times a queue that started empty is within 1% of its mean. */
#define NETI_RELAXATIONS 4

/* A round: a set of replications of one length. */
typedef struct neti_plan {
    size_t replications;
    double duration, warmup;
} neti_plan;

/* Embed it as the first member of an engine's state. */
typedef struct neti_control {
    const net_run_options *options;
    double event_rate;      /* expected in a simulated second */
    const double *settling; /* the warm-up that each queue needs */
    size_t queue_count;
    /* Runs `plan` in place of any earlier round. Adds to `events` and sets `precision`. */
    net_status (*run)(struct neti_control *control, net_diag *diag);

    /* What the rounds came to: */
    neti_plan plan;       /* the last */
    double needed_warmup; /* by the slowest queue */
    double budget;
    double events;    /* in all rounds */
    double precision; /* reached */
    double target;    /* NaN if there was none */
    bool exhausted;   /* the budget ended the run */
} neti_control;

/* Runs rounds until the precision is reached or the budget is spent. */
net_status neti_control_run(neti_control *control, net_diag *diag);

/* Whether the run missed its precision or was cut short. */
bool neti_fell_short(const neti_control *control);

/* `measure` names what the precision is of. */
void neti_announce_run(const neti_control *control, const char *measure, net_diag *diag);
/* Warns, with the options that would settle the run, if there is a `cause` or it fell short. */
void neti_warn_unsettled(net_results *results, const neti_control *control, const net_text *cause);
/* Adds the run's settings and counts to the current result. */
void neti_result_run(net_results *results, const neti_control *control);

#endif
