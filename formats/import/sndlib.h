/* What SNDlib's native and XML forms share. */
#ifndef FORMATS_SNDLIB_H
#define FORMATS_SNDLIB_H

#include "formats/builder/import.h"

/* Our exports keep what SNDlib cannot hold in comments. */
#define FMT_SNDLIB_RECORD "#: " /* a record of the stream */
#define FMT_SNDLIB_KEY "#= "    /* a key and value of the next node, link or demand */

fmt_import *fmt_sndlib_open(fmt_reader *reader);

/* SNDlib writes 0 for "none". */
void fmt_sndlib_nonzero(fmt_import *import, net_key key, const char *text);
/* Appends "capacity:cost," to the link's list of modules. */
void fmt_sndlib_module(fmt_import *import, net_text *modules, const char *capacity,
                       const char *cost);
/* The traffic is the value times the routing unit. */
void fmt_sndlib_rate(fmt_import *import, const char *routing_unit, const char *value);

#endif
