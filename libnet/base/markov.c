/* The equations are g + sum_j q_ij (h_i - h_j) = r_i, made regular by taking g = c h_0. A lattice
 * in three dimensions fills in badly under elimination, so large chains go to BiCGSTAB (van der
 * Vorst) with a symmetric Gauss-Seidel preconditioner, and to elimination only if that fails. */
#include "markov.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sparse.h"

enum { FEW_STATES = 500, RESTARTS = 20, ITERATIONS = 400 };

struct neti_move {
    size_t to;
    double rate;
};

typedef struct equations {
    const neti_markov *chain;
    size_t size;
    double scale;    /* c */
    double *inverse; /* by state: its mean time, or 1 / c if it is never left */
    double *residual, *shadow, *direction, *image, *smoothed, *second;
} equations;

void neti_markov_move(neti_markov *chain, size_t to, double rate)
{
    if (rate > 0 && to != chain->ends.count)
        chain->failed |= !NET_PUSH(chain->moves, (struct neti_move){to, rate});
}

void neti_markov_next_state(neti_markov *chain)
{
    chain->failed |= !NET_PUSH(chain->ends, chain->moves.count);
}

static void multiply(const equations *e, const double *x, double *y)
{
    const struct neti_move *moves = e->chain->moves.items;
    for (size_t i = 0, m = 0; i < e->size; i++) {
        double sum = e->scale * x[0];
        for (; m < e->chain->ends.items[i]; m++)
            sum += moves[m].rate * (x[i] - x[moves[m].to]);
        y[i] = sum;
    }
}

static void relax(const equations *e, size_t i, const double *b, double *x)
{
    const struct neti_move *moves = e->chain->moves.items;
    double sum = b[i];
    for (size_t m = i ? e->chain->ends.items[i - 1] : 0; m < e->chain->ends.items[i]; m++)
        sum += moves[m].rate * x[moves[m].to];
    x[i] = sum * e->inverse[i];
}

static void precondition(const equations *e, const double *b, double *x)
{
    memset(x, 0, e->size * sizeof *x);
    for (size_t i = 0; i < e->size; i++)
        relax(e, i, b, x);
    for (size_t i = e->size; i-- > 0;)
        relax(e, i, b, x);
}

static double dot(const equations *e, const double *x, const double *y)
{
    double sum = 0;
    for (size_t i = 0; i < e->size; i++)
        sum += x[i] * y[i];
    return sum;
}

/* NaN if any is. */
static double largest(const equations *e, const double *x)
{
    double most = 0;
    for (size_t i = 0; i < e->size; i++)
        most = fabs(x[i]) > most || isnan(x[i]) ? fabs(x[i]) : most;
    return most;
}

static void advance(const equations *e, double step, const double *image, double *values)
{
    for (size_t i = 0; isfinite(step) && i < e->size; i++) {
        values[i] += step * e->smoothed[i];
        e->residual[i] -= step * image[i];
    }
}

static void iterate(const equations *e, double goal, double *values)
{
    memcpy(e->shadow, e->residual, e->size * sizeof *e->shadow);
    memcpy(e->direction, e->residual, e->size * sizeof *e->direction);
    double rho = dot(e, e->shadow, e->residual);
    for (int k = 0; k < ITERATIONS && largest(e, e->residual) > goal; k++) {
        precondition(e, e->direction, e->smoothed);
        multiply(e, e->smoothed, e->image);
        const double alpha = rho / dot(e, e->shadow, e->image);
        advance(e, alpha, e->image, values);
        precondition(e, e->residual, e->smoothed);
        multiply(e, e->smoothed, e->second);
        const double omega = dot(e, e->second, e->residual) / dot(e, e->second, e->second);
        advance(e, omega, e->second, values);
        const double before = rho;
        rho = dot(e, e->shadow, e->residual);
        const double beta = rho / before * alpha / omega;
        if (!isfinite(beta))
            return;
        for (size_t i = 0; i < e->size; i++)
            e->direction[i] = e->residual[i] + beta * (e->direction[i] - omega * e->image[i]);
    }
}

/* The largest residual bounds the error of the gain. */
static bool converges(const equations *e, const double *rewards, double *values)
{
    const double goal = 1e-11 * largest(e, rewards);
    for (int restart = 0; restart < RESTARTS; restart++) {
        multiply(e, values, e->residual);
        for (size_t i = 0; i < e->size; i++)
            e->residual[i] = rewards[i] - e->residual[i];
        if (largest(e, e->residual) <= 10 * goal)
            return true;
        iterate(e, goal, values);
    }
    return false;
}

static net_status eliminate(const equations *e, const double *rewards, double *values)
{
    neti_sparse matrix = {.size = (uint32_t)e->size};
    const struct neti_move *moves = e->chain->moves.items;
    for (size_t i = 0, m = 0; i < e->size; i++) {
        double stays = 1;
        for (; m < e->chain->ends.items[i]; m++) {
            neti_sparse_add(&matrix, (uint32_t)i, (uint32_t)moves[m].to, moves[m].rate / e->scale);
            stays -= moves[m].rate / e->scale;
        }
        neti_sparse_add(&matrix, (uint32_t)i, (uint32_t)i, stays);
        neti_sparse_add(&matrix, (uint32_t)i, 0, -1);
        values[i] = rewards[i] / e->scale;
    }
    const net_status status = neti_sparse_solve(&matrix, values);
    neti_sparse_free(&matrix);
    return status;
}

net_status neti_markov_solve(const neti_markov *chain, const double *rewards, double *values,
                             double *gain)
{
    net_arena arena = {0};
    equations e = {.chain = chain, .size = chain->ends.count, .scale = 1e-300};
    double **const vectors[] = {&e.inverse, &e.residual, &e.shadow, &e.direction,
                                &e.image,   &e.smoothed, &e.second};
    for (size_t i = 0; i < NET_COUNT(vectors); i++)
        *vectors[i] = NET_NEW(&arena, double, e.size);
    net_status status = arena.failed || chain->failed ? NET_NO_MEMORY : NET_OK;
    for (size_t i = 0, m = 0; status == NET_OK && i < e.size; i++) {
        for (; m < chain->ends.items[i]; m++)
            e.inverse[i] += chain->moves.items[m].rate;
        e.scale = fmax(e.scale, e.inverse[i]);
    }
    for (size_t i = 0; status == NET_OK && i < e.size; i++)
        e.inverse[i] = 1 / (e.inverse[i] > 0 ? e.inverse[i] : e.scale);
    if (status == NET_OK && largest(&e, rewards) == 0)
        memset(values, 0, e.size * sizeof *values);
    else if (status == NET_OK && (e.size <= FEW_STATES || !converges(&e, rewards, values)))
        status = eliminate(&e, rewards, values);
    *gain = e.scale * values[0];
    net_arena_free(&arena);
    return status;
}

void neti_markov_free(neti_markov *chain)
{
    free(chain->moves.items);
    free(chain->ends.items);
    *chain = (neti_markov){0};
}
