/* The fluid engine: an event is a change of rate (after chapter 6 of a thesis on the migration to
 * next generation networks).
 *
 * A strand is one demand's flow on one link, and a junction is that demand at a node. A link serves
 * one or more lines, each in order of arrival. mesh.c lays these out, queue.c is a link's queue,
 * wire.c carries its output, and run.c drives them. */
#ifndef LIBNET_FLUID_H
#define LIBNET_FLUID_H

#include "flux.h"
#include "libnet/sim/events.h"
#include "volumes.h"

enum { NETI_MOST_STRANDS = 20000000 };

typedef struct neti_strand_plan {
    net_id demand, line;
    net_id from, to; /* junctions */
} neti_strand_plan;

typedef struct neti_line_plan {
    net_id arc;
    double weight;
} neti_line_plan;

/* What every replication shares. */
typedef struct neti_mesh {
    neti_volumes volumes;
    const net_network *n;
    NET_LIST(neti_strand_plan) strands;
    NET_LIST(net_id) junction_demands;
    NET_LIST(neti_line_plan) lines;                   /* by arc, and there by priority */
    net_id *first_line;                               /* by arc, and one more */
    net_groups line_strands, strands_in, strands_out; /* the last two by junction */
    net_id *entries; /* junctions, at the places of the routes' entries */
    bool *couples;   /* by arc: it may queue several strands, and pass some on */
    double changes;  /* expected in a second, over all strands */
    net_arena arena;
} neti_mesh;

/* Needs the timeline and the resolution. Free the mesh whatever the answer. */
bool neti_mesh_make(neti_mesh *mesh);
void neti_mesh_free(neti_mesh *mesh);

/* A strand's new flow; or with NET_NONE, the part of its arrivals that a line accepts, as the rate.
 */
typedef struct neti_change {
    neti_flux flux;
    net_id strand;
    double rise; /* on a wire: over the rate before */
} neti_change;

typedef struct neti_changes {
    neti_change *ring;
    size_t head, tail, size; /* the first two count on; the last is a power of two, or 0 */
} neti_changes;

typedef struct neti_strand {
    neti_flux in;          /* at its queue's tail, */
    neti_flux head;        /* as it arrived, at its head; */
    neti_flux out;         /* leaving the queue, */
    neti_flux landed;      /* and at the far end */
    double loss_mark;      /* its line's lossy_time when its loss was last counted */
    double announced;      /* the last rate put on the wire */
    neti_amount window;    /* what has left in the open window, up to out.since */
    bool touched;          /* its head has changed */
    bool listed, averaged; /* it has changed in the open window; and after that opened */
} neti_strand;

/* The sum of many rates, which is exactly 0 when all are. */
typedef struct neti_total {
    double rate;
    uint32_t flowing;
} neti_total;

typedef struct neti_line_state {
    neti_changes waiting;
    neti_total in, head;
    double accepted, head_accepted; /* parts */
    double service, backlog;
    neti_passage passage;
    double lossy_time; /* the integral of the part that is refused */
    double due;        /* when its head reaches the next change, or the tail */
    bool jumped;       /* its head has, or its wait is otherwise not what its strands were told */
} neti_line_state;

typedef struct neti_fluid_port {
    double capacity, buffer, delay, latency;
    double updated, fills;
    bool full, dead;
    neti_changes wire;
    double window; /* when the open one began, or NaN */
    NET_LIST(net_id) listed;
} neti_fluid_port;

typedef struct neti_junction {
    neti_flux flux;
    double source; /* its rate, if the demand enters here */
} neti_junction;

typedef struct neti_fluid_source {
    neti_modulator modulator;
    net_id junction; /* NET_NONE while it has no route */
    double updated;
} neti_fluid_source;

/* At one instant they go in this order, so a queue sees all of its new rates together. */
typedef enum neti_fluid_timer {
    NETI_LANDS,
    NETI_SETTLES,
    NETI_CLOSES_WINDOW,
    NETI_TIMERS_OF_PORT
} neti_fluid_timer;

typedef struct neti_fluid {
    neti_volume_run shared;
    const neti_mesh *mesh;
    const neti_phase *phase;
    neti_strand *strands;
    neti_line_state *lines;
    neti_fluid_port *ports; /* by arc */
    neti_junction *junctions;
    neti_fluid_source *sources;
    NET_LIST(net_id) touched;
    neti_events timers; /* the sources', then each kind of the ports' */
    double now;
    size_t stored; /* room for changes */
} neti_fluid;

static inline void neti_fluid_await(const neti_fluid *e, neti_fluid_timer kind, net_id arc,
                                    double time)
{
    neti_events_set_real(
        &e->timers, e->mesh->n->demand_count + (size_t)kind * e->mesh->n->arc_count + arc, time);
}

static inline neti_change *neti_change_at(const neti_changes *changes, size_t position)
{
    return &changes->ring[position & (changes->size - 1)];
}

/* Failing, it ends the run. */
void neti_changes_add(neti_fluid *e, neti_changes *changes, neti_change change);

/* All of the engine but its sheet. */
neti_engine neti_fluid_engine(void);

/* After a change in the junction's source, or in a strand that lands there. */
void neti_junction_update(neti_fluid *e, net_id junction);

void neti_queue_start(neti_fluid *e, net_id arc);
/* The strand's arrivals are now `flux`. */
void neti_queue_arrive(neti_fluid *e, net_id strand, const neti_flux *flux);
/* Shares the capacity out afresh, and sends what has changed. */
void neti_queue_settle(neti_fluid *e, net_id arc);
/* Brings the tallies up to now. */
void neti_queue_tally(neti_fluid *e, net_id arc);
/* A link that fails loses its backlog. */
void neti_queue_set_dead(neti_fluid *e, net_id arc, bool dead);
double neti_queue_backlog(const neti_fluid *e, net_id arc);
double neti_queue_arrivals(const neti_fluid *e, net_id arc);

void neti_wire_send(neti_fluid *e, net_id arc, net_id strand, const neti_flux *flux);
void neti_wire_close_window(neti_fluid *e, net_id arc);
void neti_wire_land(neti_fluid *e, net_id arc);
/* The bits that have left the queue and not landed. */
double neti_wire_contents(const neti_fluid *e, net_id arc);

#endif
