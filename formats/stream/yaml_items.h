/* A YAML list of flat mappings, one mapping at a time, with aliases and merge keys resolved.
 * Scalars are never typed, so NO and 1.10 stay as they were written. */
#ifndef FORMATS_YAML_ITEMS_H
#define FORMATS_YAML_ITEMS_H

#include "formats/reader/reader.h"

typedef struct fmt_yaml_pair {
    char *key;
    char *value; /* a list's items are set apart by NET_LIST_SEPARATOR */
    bool is_list;
    size_t line;
} fmt_yaml_pair;

typedef struct fmt_yaml_item {
    fmt_yaml_pair *pairs;
    size_t count;
    size_t line;
} fmt_yaml_item;

/* Calls `take` for each mapping of each document. It may overwrite the item's texts. */
void fmt_yaml_read_items(fmt_reader *reader, void (*take)(fmt_reader *reader, fmt_yaml_item *item));

#endif
