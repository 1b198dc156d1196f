/* Holds the statements of every case until the base model is complete, on disk once they are many.
 * So cases may come anywhere in the input, and nothing is computed from input that turns out to be
 * cut short. */
#ifndef FORMATS_READER_SPOOL_H
#define FORMATS_READER_SPOOL_H

#include <trunkline/model.h>

typedef struct fmt_spool fmt_spool;

fmt_spool *fmt_spool_new(void);
void fmt_spool_free(fmt_spool *spool);

/* A `case` record starts a case, or returns to the one of that name. Any other record belongs to
 * the latest. */
net_status fmt_spool_add(fmt_spool *spool, net_verb verb, const net_record *record, net_diag *diag);
/* Call after the last addition and before the first load. */
net_status fmt_spool_finish(fmt_spool *spool, net_diag *diag);

/* Keeps only the cases from `first` up to `end`. */
void fmt_spool_narrow(fmt_spool *spool, size_t first, size_t end);

/* Of the names of all the cases that it has had. */
uint64_t fmt_spool_digest(const fmt_spool *spool);

size_t fmt_spool_count(const fmt_spool *spool);
/* A case's index, or NET_NONE. */
net_id fmt_spool_find(const fmt_spool *spool, const char *name);

/* Builds one case. Threads may call it at once. Free the model whatever the status. */
net_status fmt_spool_load(const fmt_spool *spool, size_t index, const net_model *base,
                          net_model **model, net_diag *diag);

#endif
