/* A metric against a parameter of the cases, with a line for each method and value of a second. */
#include <string.h>
#include <trunkline/decode.h>

#include "study.h"

net_status fmt_study_add_plot(fmt_study *study, const char *text, net_diag *diag)
{
    fmt_selector selector;
    const net_status status = fmt_parse_selector(study, text, strlen(text), &selector, diag);
    return status != NET_OK || NET_PUSH(study->plots, selector) ? status : NET_NO_MEMORY;
}

/* By default, the first two parameters that the first case sets; or its time. */
static void choose_axes(fmt_study *study, const net_model *model)
{
    size_t count = 0;
    const net_statement *amendments = net_case_amendments(model, &count);
    for (size_t i = 0; i < count; i++) {
        const char *name = amendments[i].record->name;
        if (amendments[i].record->kind != NET_PARAM ||
            (study->against && strcmp(name, study->against) == 0) ||
            (study->by && strcmp(name, study->by) == 0))
            continue;
        const char **axis = study->against ? &study->by : &study->against;
        *axis = *axis ? *axis : net_arena_copy(&study->arena, name);
    }
    study->against = study->against ? study->against : "time";
}

static net_status read_axis(net_decoder *decoder, const char *name, fmt_axis *axis, double *value)
{
    const net_record *heading = net_case_heading(decoder->model);
    const char *time = net_record_text(heading, NET_KEY_TIME);
    net_quantity q = {0};
    *axis = (fmt_axis){.title = name,
                       .calendar = strcmp(name, "time") == 0 &&
                                   net_model_find(decoder->model, NET_PARAM, name) == NET_NONE};
    if (axis->calendar && time && !isnan(*value = net_parse_time(time, NET_ORDER_UNKNOWN)))
        return NET_OK;
    if (!net_decode_param(decoder, name, &q, &decoder->why))
        return net_record_error(decoder->diag, heading, NET_KEY_COUNT, "--plot: %s",
                                axis->calendar ? "it sets no parameter, and has no date"
                                               : net_text_string(&decoder->why));
    *value = q.value;
    axis->dimension = net_dimension_of(q);
    return NET_OK;
}

static void add_points(fmt_study *study, const net_model *model, fmt_plotted point)
{
    fmt_selector *selector = &study->plots.items[point.plot];
    const size_t first = study->points.count;
    for (size_t i = 0; i < net_model_count(model, NET_RESULT); i++) {
        const net_record *result = net_model_record(model, NET_RESULT, i);
        point.y = fmt_select(selector, result);
        point.method = net_result_method(result);
        if (isnan(point.y.value) || point.method == NET_METHOD_COUNT)
            continue;
        size_t at = first;
        while (at < study->points.count && study->points.items[at].method != point.method)
            at++;
        if (at == study->points.count) {
            study->arena.failed |= !NET_PUSH(study->points, point);
        } else if (!net_record_text(result, NET_KEY_CLASS)) {
            study->several = true;
            study->points.items[at] =
                point.y.value > study->points.items[at].y.value ? point : study->points.items[at];
        }
    }
    selector->matched += study->points.count > first;
}

net_status fmt_take_points(fmt_study *study, const net_model *model, net_diag *diag)
{
    if (!net_case_heading(model))
        return net_error(diag, NET_NOWHERE, "--plot needs cases; netgen sweep makes them");
    if (study->models == 1)
        choose_axes(study, model);
    net_arena scratch = {0};
    net_decoder decoder;
    fmt_plotted point = {0};
    net_status status = net_decoder_open(&decoder, model, &scratch, diag)
                            ? read_axis(&decoder, study->against, &study->x_axis, &point.x)
                            : NET_NO_MEMORY;
    if (status == NET_OK && study->by)
        status = read_axis(&decoder, study->by, &study->by_axis, &point.by);
    for (; status == NET_OK && point.plot < study->plots.count; point.plot++)
        add_points(study, model, point);
    net_decoder_close(&decoder);
    net_arena_free(&scratch);
    return status;
}

/* A command may change its method along a line, so lines go by command. */
int fmt_line_order(const fmt_plotted *a, const fmt_plotted *b)
{
    if (a->plot != b->plot)
        return a->plot < b->plot ? -1 : 1;
    const int command = strcmp(net_method_info(a->method)->by, net_method_info(b->method)->by);
    const int engine =
        net_method_info(a->method)->nature == NET_SIMULATED ? (int)a->method - (int)b->method : 0;
    return command ? command : engine ? engine : (a->by > b->by) - (a->by < b->by);
}

static int point_order(const void *left, const void *right)
{
    const fmt_plotted *a = left;
    const fmt_plotted *b = right;
    const int line = fmt_line_order(a, b);
    return line ? line : a->x != b->x ? (a->x < b->x ? -1 : 1) : (int)a->method - (int)b->method;
}

net_status fmt_finish_points(fmt_study *study, net_diag *diag)
{
    for (const fmt_selector *s = study->plots.items; s < NET_END(study->plots); s++)
        if (!s->matched)
            return net_error(diag, NET_NOWHERE, "--plot %s: the results have no such metric",
                             s->text);
    if (study->heat_map && !study->by)
        return net_error(diag, NET_NOWHERE, "--heat-map needs a second parameter");
    net_sort(study->points.items, study->points.count, sizeof(fmt_plotted), point_order);
    size_t kept = 0;
    size_t hidden = 0;
    for (const fmt_plotted *p = study->points.items; p < NET_END(study->points); p++) {
        const fmt_plotted *last = kept ? &study->points.items[kept - 1] : NULL;
        const bool coincides = last && !fmt_line_order(last, p) && last->x == p->x;
        if (coincides && last->method == p->method)
            return net_error(diag, NET_NOWHERE,
                             "--plot: two cases have %s=%s, so something else varies too; hold it "
                             "fixed, or name it with --by",
                             study->against, net_format_result(p->x).text);
        hidden += !study->heat_map &&
                  (isinf(p->x) || (study->log_x && p->x <= 0) || (study->log_y && p->y.value <= 0));
        if (!coincides)
            study->points.items[kept++] = *p;
    }
    study->points.count = kept;
    if (hidden)
        net_warn(diag, NET_NOWHERE, "--plot: the axes have no place for %zu point%s", hidden,
                 net_plural(hidden));
    return NET_OK;
}
