#include "sparse.h"

#include <limits.h>
#include <stdlib.h>
#include <suitesparse/klu.h>

struct neti_sparse_entry {
    uint32_t row, column;
    double value;
};

struct neti_factors {
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
};

void neti_sparse_add(neti_sparse *matrix, uint32_t row, uint32_t column, double value)
{
    matrix->failed |= !NET_PUSH(matrix->entries, (struct neti_sparse_entry){row, column, -value});
}

/* Values take part so that repeated elements are summed in one order everywhere. */
static int by_column(const void *left, const void *right)
{
    const struct neti_sparse_entry *a = left;
    const struct neti_sparse_entry *b = right;
    if (a->column != b->column)
        return a->column < b->column ? -1 : 1;
    if (a->row != b->row)
        return a->row < b->row ? -1 : 1;
    return (a->value > b->value) - (a->value < b->value);
}

static void factorise(neti_sparse *m)
{
    for (uint32_t i = 0; i < m->size; i++)
        neti_sparse_add(m, i, i, -1);
    net_arena arena = {0};
    int *starts = NET_NEW(&arena, int, (size_t)m->size + 1);
    int *rows = NET_NEW(&arena, int, m->entries.count);
    double *values = NET_NEW(&arena, double, m->entries.count);
    m->factors = calloc(1, sizeof *m->factors);
    m->failed |= arena.failed || !m->factors || m->entries.count > INT_MAX;
    if (!m->failed) {
        net_sort(m->entries.items, m->entries.count, sizeof *m->entries.items, by_column);
        int count = 0;
        for (const struct neti_sparse_entry *e = m->entries.items; e < NET_END(m->entries); e++) {
            count += !count || e[-1].column != e->column || e[-1].row != e->row;
            rows[count - 1] = (int)e->row;
            values[count - 1] += e->value;
            starts[e->column + 1] = count;
        }
        struct neti_factors *f = m->factors;
        klu_defaults(&f->common);
        f->symbolic = klu_analyze((int)m->size, starts, rows, &f->common);
        f->numeric = f->symbolic ? klu_factor(starts, rows, values, f->symbolic, &f->common) : NULL;
        m->failed = !f->numeric && f->common.status != KLU_SINGULAR;
    }
    net_arena_free(&arena);
}

net_status neti_sparse_solve(neti_sparse *matrix, double *x)
{
    if (!matrix->size)
        return NET_OK;
    if (!matrix->factors && !matrix->failed)
        factorise(matrix);
    struct neti_factors *f = matrix->factors;
    if (matrix->failed || !f)
        return NET_NO_MEMORY;
    return f->numeric && klu_solve(f->symbolic, f->numeric, (int)matrix->size, 1, x, &f->common)
               ? NET_OK
               : NET_UNFINISHED;
}

void neti_sparse_free(neti_sparse *matrix)
{
    if (matrix->factors) {
        klu_free_numeric(&matrix->factors->numeric, &matrix->factors->common);
        klu_free_symbolic(&matrix->factors->symbolic, &matrix->factors->common);
    }
    free(matrix->factors);
    free(matrix->entries.items);
    *matrix = (neti_sparse){0};
}
