#include <trunkline/history.h>

#include <math.h>

static size_t count_items(const char *list)
{
    size_t count = list != NULL;
    for (; list && *list; list++)
        count += *list == NET_LIST_SEPARATOR;
    return count;
}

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

net_status net_series_read(net_series *series, const net_record *record, net_arena *arena,
                           net_diag *diag)
{
    const char *times = net_record_text(record, NET_KEY_TIMES);
    const char *values = net_record_text(record, NET_KEY_VALUES);
    const size_t count = count_items(times);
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
    if (count_items(values) != count || !read_numbers(values, series->values, count))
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
