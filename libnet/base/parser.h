/* The expression parser, for those who teach it names whose values change during a run. */
#ifndef LIBNET_PARSER_H
#define LIBNET_PARSER_H

#include <trunkline/number.h>
#include <trunkline/program.h>

enum { NETI_STACK_SIZE = 64 };

typedef struct neti_parser {
    const char *text, *at;
    net_dimension dimension;
    net_scope *scope;
    net_text *why;
    int depth;
    struct neti_compiler *compiler; /* NULL if only the value is wanted */
} neti_parser;

typedef enum neti_reading { NETI_NOT_MINE, NETI_READ, NETI_FAULTY } neti_reading;

/* Each value that is parsed leaves its code here: one constant, unless it `varies`. Embed it as the
 * first member of a larger struct. */
typedef struct neti_compiler {
    /* Is offered each name first. It moves past one that it reads, and emits its code. */
    neti_reading (*read_name)(struct neti_compiler *compiler, neti_parser *p, net_quantity *value);
    NET_LIST(net_instruction) code;
    bool failed;
} neti_compiler;

/* One expression, and the whole of the parser's text. */
bool neti_parse_value(neti_parser *p, net_quantity *out);
bool neti_parse_whole(neti_parser *p, net_quantity *result);
bool neti_parse_take(neti_parser *p, char c);
/* Both give the cause and return false. */
bool neti_parse_fail(neti_parser *p, const char *format, ...) NET_PRINTF(2, 3);
bool neti_parse_unexpected(neti_parser *p);
static inline bool neti_parse_expect(neti_parser *p, char c)
{
    return neti_parse_take(p, c) || neti_parse_unexpected(p);
}

size_t neti_name_length(const char *text);

void neti_emit(neti_compiler *compiler, net_instruction instruction);

/* The value is the answer to a question, which the machine asks during the run. */
static inline void neti_emit_ask(neti_compiler *compiler, size_t question, uint32_t arguments,
                                 net_quantity *value)
{
    neti_emit(compiler, (net_instruction){
                            .op = NET_OP_ASK, .count = arguments, .question = (net_id)question});
    *value = (net_quantity){.value = 1, .varies = true};
}

/* Moves the code from position `first` on into the arena. */
bool neti_keep_program(neti_compiler *compiler, size_t first, net_arena *arena,
                       net_program *program, net_text *why);

#endif
