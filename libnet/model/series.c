/* Reads values over time. */
#include "timing.h"

static bool read_numbers(const char *list, double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const bool gap = list[0] == '-' && (!list[1] || list[1] == NET_LIST_SEPARATOR);
        numbers[i] = NAN;
        list = gap ? list + 1 : net_scan_number(list, &numbers[i]);
        if (!list || isinf(numbers[i]) || *list++ != (i + 1 < count ? NET_LIST_SEPARATOR : '\0'))
            return false;
    }
    return true;
}

static net_status read_series(net_series *series, const net_record *record, net_arena *arena,
                              net_diag *diag)
{
    const char *times = net_record_text(record, NET_KEY_TIMES);
    const char *values = net_record_text(record, NET_KEY_VALUES);
    const size_t count = net_list_count(times);
    *series = (net_series){record->name,
                           net_record_text(record, NET_KEY_METRIC),
                           NET_NEW(arena, double, count),
                           NET_NEW(arena, double, count),
                           count,
                           net_record_text(record, NET_KEY_LINK) != NULL,
                           NET_NONE,
                           NAN};
    if (arena->failed)
        return NET_NO_MEMORY;
    if (net_list_count(values) != count || !read_numbers(values, series->values, count))
        return net_record_error(diag, record, NET_KEY_VALUES,
                                "it needs a plain number, or -, for each of its %zu times", count);
    bool rising = read_numbers(times, series->times, count);
    for (size_t i = 0; rising && i < count; i++)
        rising = (i ? series->times[i] > series->times[i - 1] : series->times[i] >= 0) &&
                 (!series->measured || series->times[i] < 1e11);
    return rising ? NET_OK
                  : net_record_error(diag, record, NET_KEY_TIMES,
                                     "its times must be plain numbers from 0 to 1e11, and rise");
}

static void place_series(const net_network *n, net_series *s, const net_value *v,
                         const net_record *record, net_diag *diag)
{
    const char *link = v[NET_KEY_LINK].text;
    const bool known = link && net_model_find(n->model, NET_LINK, link) != NET_NONE;
    s->arc = known ? net_find_arc(n, link, v[NET_KEY_FROM].text) : NET_NONE;
    if (s->arc != NET_NONE && v[NET_KEY_DIRECTION].id == 1)
        s->arc = net_arc_reverse(n, s->arc);
    s->capacity =
        s->arc == NET_NONE ? v[NET_KEY_CAPACITY].number : net_arc_link(n, s->arc)->capacity;
    if (known && s->arc == NET_NONE)
        net_record_error(diag, record, NET_KEY_COUNT, "link \"%s\" does not run that way", link);
    for (const net_series *other = n->series; s->arc != NET_NONE && other < s; other++)
        if (other->arc == s->arc)
            net_record_error(diag, record, NET_KEY_COUNT,
                             "\"%s\" measures the same direction of a link", other->name);
}

void neti_read_series(net_network *network, net_decoder *decoder)
{
    net_network *n = network;
    n->series = NET_NEW(&n->arena, net_series, net_model_count(n->model, NET_SERIES));
    for (size_t i = 0; n->series && i < net_model_count(n->model, NET_SERIES); i++) {
        const net_record *record = net_model_record(n->model, NET_SERIES, i);
        const net_value *v = net_decode(decoder, record);
        if (read_series(&n->series[n->series_count], record, &n->arena, decoder->diag) == NET_OK)
            place_series(n, &n->series[n->series_count++], v, record, decoder->diag);
    }
}
