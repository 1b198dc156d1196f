/* What other people call our keys: the headers of columns and the names of attributes. */
#ifndef FORMATS_CELLS_VOCABULARY_H
#define FORMATS_CELLS_VOCABULARY_H

#include "cell.h"

/* Where a value goes: a net_key, or one of these. */
typedef enum fmt_slot {
    FMT_SLOT_NAME = NET_KEY_COUNT,
    FMT_SLOT_ID,     /* what the file's edges call a node */
    FMT_SLOT_SOURCE, /* an end, by that id; `from` and `to` are by name */
    FMT_SLOT_TARGET,
    FMT_SLOT_SPEED_UNIT, /* the Topology Zoo's K, M or G */
    FMT_SLOT_CIRCUIT,    /* shared by the two directions of a link */
    FMT_SLOT_COUNT,
    FMT_SLOT_RESULT, /* one of our results, passed over in silence */
    FMT_SLOT_NONE
} fmt_slot;

enum { FMT_RANK_OF_BARE_UNIT = 99 };

typedef struct fmt_meaning {
    fmt_slot slot;
    int rank; /* of two words for one slot, the lower wins */
    fmt_unit unit;
    bool bad_unit; /* its brackets hold something else */
} fmt_meaning;

/* Any letter case, punctuation and unit: "Link capacity (Mbit/s)", "delay_ms". */
fmt_meaning fmt_meaning_of(net_kind kind, const char *word);

/* Whether the word is among the choices, "a|b", letter case, punctuation and brackets aside. */
bool fmt_word_is(const char *word, const char *choices);

/* Finds a unit of rate in a title or a matrix's corner. FMT_OTHER_UNIT is one like "GB/month". */
typedef enum fmt_mention { FMT_NO_UNIT, FMT_RATE_UNIT, FMT_OTHER_UNIT } fmt_mention;
fmt_mention fmt_find_rate_unit(const char *text, fmt_unit *unit);

#endif
