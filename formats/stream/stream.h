/* The stream in its two spellings: one record a line, and YAML. */
#ifndef FORMATS_STREAM_H
#define FORMATS_STREAM_H

#include "formats/io/buffer.h"
#include "formats/reader/reader.h"

bool fmt_is_stream(const char *head);
void fmt_read_stream(fmt_reader *reader);
/* Plain records that another format carries as text, all counted as on one line. Overwrites it. */
void fmt_read_embedded(fmt_reader *reader, char *text, size_t line);
bool fmt_is_yaml(const char *head);
void fmt_read_yaml(fmt_reader *reader);

/* One line, with its line end. */
void fmt_put_statement(net_text *out, net_statement statement);
void fmt_stream_open(fmt_buffer *out);
void fmt_stream_model(fmt_buffer *out, const net_model *model);
void fmt_stream_close(fmt_buffer *out);

void fmt_yaml_open(fmt_buffer *out);
void fmt_yaml_model(fmt_buffer *out, const net_model *model);
void fmt_yaml_close(fmt_buffer *out);

typedef struct fmt_position {
    net_kind kind;
    size_t at;
} fmt_position;

/* Steps through what is written of a model: all of a base; of a case its heading, amendments and
 * results. Start with *position zeroed. */
bool fmt_next_statement(const net_model *model, fmt_position *position, net_statement *statement);

/* Whether a byte has no special meaning in any word of the stream. */
extern const bool fmt_plain_bytes[256];

/* "set" or "drop"; NULL for NET_ADD. */
const char *fmt_verb_name(net_verb verb);

/* Both report a word that they do not know, and suggest one. */
net_kind fmt_find_kind(const char *word, net_origin origin, net_diag *diag);
/* Also refuses a key that the record has already, and any key in a `drop`. */
const net_key_spec *fmt_find_key(const net_record *record, net_verb verb, const char *word,
                                 net_diag *diag);

/* The reference of all records, keys and methods, in Markdown. */
void fmt_write_reference(net_text *out);

#endif
