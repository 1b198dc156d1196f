#include "decode.h"

#include <string.h>
#include <trunkline/results.h>

/* A suggestion costs a pass over all names, which a flood of errors cannot afford. */
enum { ERRORS_WITH_HINTS = 200 };

typedef enum param_state { UNSEEN, EVALUATING, KNOWN, FAULTY } param_state;

struct neti_param {
    param_state state;
    net_quantity value;
};

static net_hint hint(const neti_decoder *d, net_kind kind, const char *name)
{
    return d->diag->errors < ERRORS_WITH_HINTS ? net_model_hint(d->model, kind, name)
                                               : (net_hint){""};
}

/* An empty cause stands for a faulty parameter, which has its own message. */
static void report(neti_decoder *d, const net_record *record, net_key key, net_text *why)
{
    if (why->length)
        net_record_error(d->diag, record, key, "%s=%s: %s", net_key_name(key),
                         net_record_text(record, key), why->data);
    d->arena->failed |= why->failed;
    net_text_truncate(why, 0);
}

static void evaluate_param(neti_decoder *d, net_id id)
{
    struct neti_param *param = &d->params[id];
    if (param->state != UNSEEN)
        return;
    const net_record *record = net_model_record(d->model, NET_PARAM, id);
    const char *text = net_record_text(record, NET_KEY_VALUE);
    net_text why = {0};
    param->state = EVALUATING;
    const bool ok = text && net_evaluate(text, NET_ANY_DIMENSION, &d->scope, &param->value, &why);
    param->state = ok ? KNOWN : FAULTY;
    if (!text)
        net_record_error(d->diag, record, NET_KEY_COUNT, "\"value\" is missing");
    if (!net_is_identifier(record->name))
        net_record_error(d->diag, record, NET_KEY_COUNT,
                         "a parameter's name is a letter followed by letters, digits and _");
    report(d, record, NET_KEY_VALUE, &why);
    net_text_free(&why);
}

static bool look_up_param(net_scope *scope, const char *name, net_quantity *value, net_text *why)
{
    neti_decoder *d = (neti_decoder *)scope;
    const net_id id = net_model_find(d->model, NET_PARAM, name);
    if (id == NET_NONE) {
        net_text_printf(why, "unknown parameter \"%s\"%s", name, hint(d, NET_PARAM, name).text);
        return false;
    }
    evaluate_param(d, id);
    if (d->params[id].state == EVALUATING)
        net_text_printf(why, "parameter \"%s\" depends on itself", name);
    *value = d->params[id].value;
    return d->params[id].state == KNOWN;
}

bool neti_decoder_open(neti_decoder *decoder, const net_model *model, net_arena *arena,
                       net_diag *diag)
{
    const size_t count = net_model_count(model, NET_PARAM);
    *decoder = (neti_decoder){.scope = {.lookup = look_up_param},
                              .model = model,
                              .diag = diag,
                              .arena = arena,
                              .params = NET_NEW(arena, struct neti_param, count),
                              .kind = NET_KIND_COUNT};
    for (net_id id = 0; decoder->params && id < count; id++)
        evaluate_param(decoder, id);
    return decoder->params != NULL;
}

void neti_decoder_close(neti_decoder *decoder)
{
    decoder->arena->failed |= decoder->why.failed;
    net_text_free(&decoder->why);
}

net_id neti_decode_reference(neti_decoder *decoder, const net_record *referrer, net_key key,
                             net_kind kind, const char *name)
{
    const net_id id = net_model_find(decoder->model, kind, name);
    if (id == NET_NONE)
        net_record_error(decoder->diag, referrer, key, "%s: unknown %s \"%s\"%s", net_key_name(key),
                         net_kind_name(kind), name, hint(decoder, kind, name).text);
    return id;
}

static void decode_number(neti_decoder *d, const net_key_spec *spec, const char *text,
                          neti_value *value)
{
    net_quantity quantity;
    if (!net_evaluate(text, spec->dimension, &d->scope, &quantity, &d->why))
        return;
    const char *violation = net_range_violation(spec->range, quantity.value);
    if (violation)
        net_text_printf(&d->why, "it %s", violation);
    else
        value->number = quantity.value;
}

static void decode_distribution(neti_decoder *d, const net_key_spec *spec, const char *text,
                                neti_value *value)
{
    net_dist *dist = net_arena_bytes(d->arena, sizeof *dist);
    if (dist && net_dist_parse(text, spec->dimension, &d->scope, d->arena, dist, &d->why))
        value->dist = dist;
}

static void decode_text(neti_decoder *d, const net_key_spec *spec, const char *text,
                        neti_value *value)
{
    net_estimate estimate;
    const net_id choice = spec->choices ? net_choice_find(spec->choices, text) : NET_NONE;
    if (spec->type == NET_TYPE_NUMBER)
        decode_number(d, spec, text, value);
    else if (spec->type == NET_TYPE_DISTRIBUTION)
        decode_distribution(d, spec, text, value);
    else if (choice != NET_NONE)
        value->id = choice;
    else if (spec->choices)
        net_text_printf(&d->why, "it must be one of %s", spec->choices);
    else if (spec->type == NET_TYPE_METRIC && !net_estimate_parse(text, &estimate))
        net_text_add(&d->why, "a metric is written as value or value(lo,hi), without a unit");
}

static void load_defaults(neti_decoder *d, net_kind kind)
{
    const net_kind_spec *info = net_kind_info(kind);
    d->kind = kind;
    for (size_t i = 0; i < info->key_count; i++) {
        const net_key_spec *spec = &info->keys[i];
        d->specs[spec->key] = spec;
        d->defaults[spec->key] = (neti_value){.number = NAN, .id = NET_NONE};
        if (spec->fallback)
            decode_text(d, spec, spec->fallback, &d->defaults[spec->key]);
    }
}

const neti_value *neti_decode(neti_decoder *decoder, const net_record *record)
{
    const net_kind_spec *info = net_kind_info(record->kind);
    if (decoder->kind != record->kind)
        load_defaults(decoder, record->kind);
    for (size_t i = 0; i < info->key_count; i++) {
        const net_key key = info->keys[i].key;
        decoder->values[key] = decoder->defaults[key];
        if (info->keys[i].required && !net_record_text(record, key))
            net_record_error(decoder->diag, record, NET_KEY_COUNT, "\"%s\" is missing",
                             net_key_name(key));
    }
    for (uint32_t i = 0; i < record->field_count; i++) {
        const net_field *field = &record->fields[i];
        const net_key_spec *spec = decoder->specs[field->key];
        neti_value *value = &decoder->values[field->key];
        value->text = field->text;
        if (spec->type == NET_TYPE_REFERENCE)
            value->id =
                neti_decode_reference(decoder, record, spec->key, spec->target, field->text);
        else
            decode_text(decoder, spec, field->text, value);
        report(decoder, record, field->key, &decoder->why);
    }
    return decoder->values;
}
