/* Readers of other tools' files. */
#ifndef FORMATS_IMPORTERS_H
#define FORMATS_IMPORTERS_H

#include "formats/reader.h"

bool fmt_is_repetita_graph(const char *head);
void fmt_read_repetita_graph(fmt_reader *reader);
bool fmt_is_repetita_demands(const char *head);
void fmt_read_repetita_demands(fmt_reader *reader);

#endif
