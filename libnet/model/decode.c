#include <trunkline/decode.h>

#include <string.h>
#include <trunkline/results.h>

#include "decoding.h"

/* A suggestion costs a pass over all names, which a flood of errors cannot afford. */
enum { ERRORS_WITH_HINTS = 200 };

typedef enum param_state { UNSEEN, EVALUATING, KNOWN, FAULTY } param_state;

struct neti_param {
    param_state state;
    net_quantity value;
};

static net_hint hint(const net_decoder *d, net_kind kind, const char *name)
{
    return d->diag->errors < ERRORS_WITH_HINTS ? net_model_hint(d->model, kind, name)
                                               : (net_hint){""};
}

/* An empty cause stands for a faulty parameter, which has its own message. */
static void report(net_decoder *d, const net_record *record, net_key key, net_text *why)
{
    if (why->length && net_key_info(record->kind, key)->type == NET_TYPE_LIST &&
        key != NET_KEY_MODULES)
        net_record_error(d->diag, record, key, "%s: %s", net_key_name(key), why->data);
    else if (why->length)
        net_record_error(d->diag, record, key, "%s=%s: %s", net_key_name(key),
                         net_record_text(record, key), why->data);
    d->arena->failed |= why->failed;
    net_text_truncate(why, 0);
}

static void evaluate_param(net_decoder *d, net_id id)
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

void neti_decode_report(net_decoder *decoder, const net_record *record, net_key key)
{
    report(decoder, record, key, &decoder->why);
}

net_id neti_submodel_of(const net_model *model, const char *name)
{
    net_id owner = NET_NONE;
    size_t longest = 0;
    for (net_id i = 0; i < net_model_count(model, NET_SUBMODEL); i++) {
        const char *own = net_model_record(model, NET_SUBMODEL, i)->name;
        const size_t length = strlen(own);
        if (length > longest && strncmp(name, own, length) == 0 && name[length] == '.') {
            owner = i;
            longest = length;
        }
    }
    return owner;
}

static const char *look_up_sample(net_scope *scope, const char *name, net_text *why)
{
    const net_decoder *d = (const net_decoder *)scope;
    const net_id id = net_model_find(d->model, NET_SAMPLE, name);
    const char *values =
        id == NET_NONE
            ? NULL
            : net_record_text(net_model_record(d->model, NET_SAMPLE, id), NET_KEY_VALUES);
    if (!values)
        net_text_printf(why, "there is no sample \"%s\" with values%s", name,
                        hint(d, NET_SAMPLE, name).text);
    return values;
}

bool net_decode_param(net_decoder *decoder, const char *name, net_quantity *value, net_text *why)
{
    net_decoder *d = decoder;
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

static bool look_up_param(net_scope *scope, const char *name, net_quantity *value, net_text *why)
{
    net_decoder *d = (net_decoder *)scope;
    if (!d->local)
        return net_decode_param(d, name, value, why);
    d->local->depth = scope->depth;
    return d->local->lookup(d->local, name, value, why);
}

bool net_decoder_open(net_decoder *decoder, const net_model *model, net_arena *arena,
                      net_diag *diag)
{
    const size_t count = net_model_count(model, NET_PARAM);
    *decoder = (net_decoder){.scope = {.lookup = look_up_param, .sample = look_up_sample},
                             .model = model,
                             .diag = diag,
                             .arena = arena,
                             .params = NET_NEW(arena, struct neti_param, count),
                             .kind = NET_KIND_COUNT};
    for (net_id id = 0; decoder->params && id < count; id++)
        if (neti_submodel_of(model, net_model_record(model, NET_PARAM, id)->name) == NET_NONE)
            evaluate_param(decoder, id);
    return decoder->params != NULL;
}

void net_decoder_close(net_decoder *decoder)
{
    decoder->arena->failed |= decoder->why.failed;
    net_text_free(&decoder->why);
}

net_id neti_decode_reference(net_decoder *decoder, const net_record *referrer, net_key key,
                             net_kind kind, const char *name)
{
    const net_id id = net_model_find(decoder->model, kind, name);
    if (id == NET_NONE)
        net_record_error(decoder->diag, referrer, key, "%s: unknown %s \"%s\"%s", net_key_name(key),
                         net_kind_name(kind), name, hint(decoder, kind, name).text);
    return id;
}

static void decode_number(net_decoder *d, const net_key_spec *spec, const char *text,
                          net_value *value)
{
    net_quantity quantity;
    const bool sized = spec->or_size &&
                       net_evaluate(text, NET_BITS, &d->scope, &quantity, &d->why) && quantity.bits;
    if (!sized && spec->or_size)
        net_text_truncate(&d->why, 0);
    if (!sized && !net_evaluate(text, spec->dimension, &d->scope, &quantity, &d->why))
        return;
    value->is_size = sized;
    const char *violation = net_range_violation(sized ? NET_POSITIVE : spec->range, quantity.value);
    if (violation)
        net_text_printf(&d->why, "it %s", violation);
    else
        value->number = quantity.value;
}

static void decode_distribution(net_decoder *d, const net_key_spec *spec, const char *text,
                                net_value *value)
{
    net_dist *dist = net_arena_bytes(d->arena, sizeof *dist);
    if (dist && net_dist_parse(text, spec->dimension, &d->scope, d->arena, dist, &d->why))
        value->dist = dist;
}

bool net_decode_module(net_decoder *decoder, const char **list, net_module *module)
{
    net_text item = {0};
    const bool found = net_list_next(list, &item);
    char *colon = found && item.length ? strchr(item.data, ':') : NULL;
    net_quantity capacity = {0};
    net_quantity price = {0};
    if (colon)
        *colon = '\0';
    bool ok = colon &&
              net_evaluate(item.data, NET_BIT_RATE, &decoder->scope, &capacity, &decoder->why) &&
              net_evaluate(colon + 1, NET_PLAIN, &decoder->scope, &price, &decoder->why);
    if (found && (!colon || (ok && (net_range_violation(NET_POSITIVE, capacity.value) ||
                                    net_range_violation(NET_NOT_NEGATIVE, price.value))))) {
        net_text_add(&decoder->why, "each module is a positive rate and a price, as in 10Gbps:800");
        ok = false;
    }
    *module = (net_module){capacity.value, price.value};
    decoder->arena->failed |= item.failed;
    net_text_free(&item);
    return ok;
}

static void decode_text(net_decoder *d, const net_key_spec *spec, const char *text,
                        net_value *value)
{
    net_estimate estimate;
    const net_id choice = spec->choices ? net_choice_find(spec->choices, text) : NET_NONE;
    for (const char *list = text;
         spec->key == NET_KEY_MODULES && net_decode_module(d, &list, &(net_module){0});)
        continue;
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

static void load_defaults(net_decoder *d, net_kind kind)
{
    const net_kind_spec *info = net_kind_info(kind);
    d->kind = kind;
    d->given_count = d->required_count = 0;
    for (size_t i = 0; i < info->key_count; i++) {
        const net_key_spec *spec = &info->keys[i];
        d->specs[spec->key] = spec;
        d->defaults[spec->key] = (net_value){.number = NAN, .id = NET_NONE};
        if (spec->fallback)
            decode_text(d, spec, spec->fallback, &d->defaults[spec->key]);
        d->values[spec->key] = d->defaults[spec->key];
        d->required_count += spec->required;
    }
}

static void check_required(const net_decoder *d, const net_record *record)
{
    uint32_t found = 0;
    for (uint32_t i = 0; i < record->field_count; i++)
        found += d->specs[record->fields[i].key]->required;
    const net_kind_spec *info = net_kind_info(record->kind);
    for (size_t i = 0; found < d->required_count && i < info->key_count; i++)
        if (info->keys[i].required && !net_record_text(record, info->keys[i].key))
            net_record_error(d->diag, record, NET_KEY_COUNT, "\"%s\" is missing",
                             net_key_name(info->keys[i].key));
}

const net_value *net_decode(net_decoder *decoder, const net_record *record)
{
    if (decoder->kind != record->kind)
        load_defaults(decoder, record->kind);
    for (uint32_t i = 0; i < decoder->given_count; i++)
        decoder->values[decoder->given[i]] = decoder->defaults[decoder->given[i]];
    decoder->given_count = record->field_count;
    check_required(decoder, record);
    for (uint32_t i = 0; i < record->field_count; i++) {
        const net_field *field = &record->fields[i];
        const net_key_spec *spec = decoder->specs[field->key];
        net_value *value = &decoder->values[field->key];
        decoder->given[i] = field->key;
        value->text = field->text;
        if (spec->scoped)
            continue;
        if (spec->type == NET_TYPE_REFERENCE)
            value->id =
                neti_decode_reference(decoder, record, spec->key, spec->target, field->text);
        else
            decode_text(decoder, spec, field->text, value);
        if (decoder->why.length || decoder->why.failed)
            report(decoder, record, field->key, &decoder->why);
    }
    return decoder->values;
}
