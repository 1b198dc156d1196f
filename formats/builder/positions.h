/* Whether a file's coordinates are degrees or a drawing's. Their names cannot be trusted. */
#ifndef FORMATS_BUILDER_POSITIONS_H
#define FORMATS_BUILDER_POSITIONS_H

#include "import.h"

enum { FMT_POSITION_KEYS = 4 };

typedef enum fmt_placing { FMT_KEEP_KEYS, FMT_ALL_DEGREES, FMT_ALL_DRAWN } fmt_placing;

fmt_placing fmt_judge_positions(fmt_import *import, const fmt_elements *nodes);

/* Fills in lon, lat, x and y, with NULL for those that the node lacks. False if it has no position.
 */
bool fmt_position(const fmt_import *import, const fmt_element *node, fmt_placing placing,
                  net_field *place);

#endif
