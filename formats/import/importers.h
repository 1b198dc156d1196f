/* Readers of other tools' files. Each format is recognised from the head of a file. */
#ifndef FORMATS_IMPORTERS_H
#define FORMATS_IMPORTERS_H

#include "formats/reader/reader.h"

bool fmt_is_repetita_graph(const char *head);
void fmt_read_repetita_graph(fmt_reader *reader);
bool fmt_is_repetita_demands(const char *head);
void fmt_read_repetita_demands(fmt_reader *reader);

/* GraphML, SNDlib, TOTEM, JMVA and rrdtool's xport. */
bool fmt_is_xml(const char *head);
void fmt_read_xml(fmt_reader *reader);

bool fmt_is_json(const char *head);
void fmt_read_json(fmt_reader *reader);

bool fmt_is_gml(const char *head);
void fmt_read_gml(fmt_reader *reader);

bool fmt_is_sndlib(const char *head);
void fmt_read_sndlib(fmt_reader *reader);

bool fmt_is_pyntm(const char *head);
void fmt_read_pyntm(fmt_reader *reader);

#endif
