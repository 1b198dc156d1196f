/* What the two spellings share. */
#include <trunkline/results.h>

#include "stream.h"

const bool fmt_plain_bytes[256] = {
    ['-' ... '<'] = true, ['>' ... 'Z'] = true, ['^' ... '~'] = true};

const char *fmt_verb_name(net_verb verb)
{
    static const char *const names[] = {NULL, "set", "drop"};
    return names[verb];
}

net_kind fmt_find_kind(const char *word, net_origin origin, net_diag *diag)
{
    static const char *const directives[] = {"set", "drop", "include", "begin", "end"};
    const net_kind kind = net_kind_find(word);
    if (kind != NET_KIND_COUNT)
        return kind;
    net_guess guess = {.word = word};
    for (net_kind other = 0; other < NET_KIND_COUNT; other++)
        net_guess_offer(&guess, net_kind_name(other));
    for (size_t i = 0; i < NET_COUNT(directives); i++)
        net_guess_offer(&guess, directives[i]);
    net_error(diag, origin, "unknown kind of record \"%s\"%s", word, net_guess_hint(&guess).text);
    return kind;
}

const net_key_spec *fmt_find_key(const net_record *record, net_verb verb, const char *word,
                                 net_diag *diag)
{
    const net_key_spec *spec = net_key_find(record->kind, word);
    if (verb == NET_DROP) {
        net_record_error(diag, record, NET_KEY_COUNT,
                         "\"drop\" takes no keys; \"set\" with %s= removes one", word);
    } else if (!spec) {
        const net_kind_spec *kind = net_kind_info(record->kind);
        net_guess guess = {.word = word};
        for (size_t i = 0; i < kind->key_count; i++)
            net_guess_offer(&guess, net_key_name(kind->keys[i].key));
        net_record_error(diag, record, NET_KEY_COUNT, "unknown key \"%s\"%s", word,
                         net_guess_hint(&guess).text);
    } else if (net_record_text(record, spec->key)) {
        net_record_error(diag, record, NET_KEY_COUNT, "\"%s\" is given twice", word);
    } else {
        return spec;
    }
    return NULL;
}

bool fmt_next_statement(const net_model *model, fmt_position *position, net_statement *statement)
{
    size_t count = 0;
    const net_statement *amendments = net_case_amendments(model, &count);
    if (position->kind != NET_RESULT && net_case_heading(model)) {
        const size_t at = position->at++;
        *statement = at ? amendments[at - 1] : (net_statement){NET_ADD, net_case_heading(model)};
        if (at == count)
            *position = (fmt_position){NET_RESULT, 0};
        return true;
    }
    while (position->at == net_model_count(model, position->kind)) {
        if (position->kind == NET_RESULT)
            return false;
        *position = (fmt_position){position->kind + 1, 0};
    }
    *statement = (net_statement){NET_ADD, net_model_record(model, position->kind, position->at++)};
    return true;
}
