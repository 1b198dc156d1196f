/* Results as one table with a value in each row: TSV, CSV and JSON. */
#ifndef FORMATS_WRITE_TABLE_H
#define FORMATS_WRITE_TABLE_H

#include <trunkline/results.h>

#include "formats/io/buffer.h"

void fmt_tsv_open(fmt_buffer *out);
void fmt_tsv_model(fmt_buffer *out, const net_model *model);

void fmt_csv_open(fmt_buffer *out);
void fmt_csv_model(fmt_buffer *out, const net_model *model);

void fmt_json_open(fmt_buffer *out);
void fmt_json_model(fmt_buffer *out, const net_model *model);
void fmt_json_close(fmt_buffer *out);

#endif
