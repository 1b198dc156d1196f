#include "weighted.h"

#include <string.h>

#include "decoding.h"

/* A number with three decimals or more may have been rounded; 0.5 and 0.25 are meant as they stand.
 */
double neti_rounding_of(const char *text)
{
    const size_t whole = strspn(text, "0123456789");
    const size_t decimals = text[whole] == '.' ? strspn(text + whole + 1, "0123456789") : 0;
    const char *rest = text + whole + (text[whole] == '.') + decimals;
    const size_t places = decimals + (*rest == '%' ? 2 : 0);
    return places >= 3 && (!*rest || strcmp(rest, "%") == 0) ? 0.5 * pow(10, -(double)places) : 0;
}

static bool read_value(net_decoder *d, const net_record *record, net_key key, const char *text,
                       net_dimension dimension, double *value)
{
    net_quantity quantity;
    const bool read = net_evaluate(text, dimension, &d->scope, &quantity, &d->why);
    const char *violation = read ? net_range_violation(NET_NOT_NEGATIVE, quantity.value) : NULL;
    if (violation || d->why.length)
        net_record_error(d->diag, record, key, "%s: \"%s\": %s%s", net_key_name(key), text,
                         violation ? "it " : "", violation ? violation : d->why.data);
    net_text_truncate(&d->why, 0);
    *value = quantity.value;
    return read && !violation;
}

neti_weighted neti_read_weighted(net_decoder *decoder, const net_record *record, net_key key,
                                 net_kind kind, net_dimension dimension)
{
    const char *list = net_record_text(record, key);
    list = list ? list : net_key_info(record->kind, key)->fallback;
    const size_t most = net_list_count(list);
    neti_weighted w = {.list = {net_arena_bytes(decoder->arena, most * sizeof(net_branch)), 0, 1}};
    w.sound = w.list.items != NULL;
    net_text item = {0};
    while (w.list.items && net_list_next(&list, &item)) {
        /* A name may itself hold a colon. */
        char *colon = net_model_find(decoder->model, kind, item.data) == NET_NONE
                          ? strrchr(item.data, ':')
                          : NULL;
        net_branch branch = {NET_NONE, NAN};
        if (colon) {
            *colon = '\0';
            w.sound &= read_value(decoder, record, key, colon + 1, dimension, &branch.probability);
            w.rounding += neti_rounding_of(colon + 1);
        }
        if (strcmp(item.data, "*") != 0) {
            branch.to = neti_decode_reference(decoder, record, key, kind, item.data);
            w.sound &= branch.to != NET_NONE;
        }
        w.list.items[w.list.count++] = branch;
    }
    decoder->arena->failed |= item.failed;
    w.sound &= !item.failed;
    net_text_free(&item);
    if (!w.sound)
        w.list.count = 0;
    return w;
}

bool neti_make_probabilities(net_decoder *decoder, const net_record *record, net_key key,
                             neti_weighted *weighted, double other, bool may_fall_short)
{
    net_branches *list = &weighted->list;
    double sum = other;
    double unvalued = 0;
    for (uint32_t i = 0; i < list->count; i++) {
        unvalued += isnan(list->items[i].probability) ? 1 : 0;
        sum += fmax(0, list->items[i].probability);
    }
    for (uint32_t i = 0; i < list->count; i++)
        if (isnan(list->items[i].probability))
            list->items[i].probability = fmax(0, 1 - sum) / unvalued;
    sum = unvalued > 0 ? fmax(1, sum) : sum;
    /* Where a remainder means something, 0.999 is meant, and only 0.333333 thrice is rounding. */
    double allowed = fmax(1e-12, weighted->rounding);
    if (sum < 1 && may_fall_short)
        allowed = list->count > 1 ? fmin(allowed, 2e-6) : 1e-12;
    const bool whole = fabs(sum - 1) <= allowed;
    if (weighted->sound && !whole && (sum > 1 || !may_fall_short)) {
        net_record_error(decoder->diag, record, key, "%s: the probabilities%s sum to %s, %s 1",
                         net_key_name(key), other > 0 ? ", with exit," : "",
                         net_format_result(sum).text, sum > 1 ? "more than" : "not");
        weighted->sound = false;
    }
    for (uint32_t i = 0; whole && i < list->count; i++)
        list->items[i].probability /= sum;
    list->rest = whole ? other / sum : 1 - sum + other;
    return weighted->sound;
}
