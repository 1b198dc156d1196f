/* Traffic that is forecast or estimated. */
#include <string.h>
#include <time.h>
#include <trunkline/fit.h>

#include "formats/cells/grid.h"
#include "formats/cells/vocabulary.h"
#include "netgen.h"

#define PERIOD_TITLES "case|year|period|date"

typedef struct settings {
    cmd_filter filter;
    double rate, years, every;
    double time; /* now, or that of the loads; may be NaN */
    const char *totals_path;
    fmt_grid totals;
    const char *unit;
} settings;

/* By its first word, since a unit may follow. */
static net_id find_column(const fmt_grid *g, const char *titles)
{
    for (net_id i = 0; i < g->columns; i++) {
        net_digits word = {""};
        const size_t length = strcspn(fmt_grid_cell(g, 0, i), " (_[");
        memcpy(word.text, fmt_grid_cell(g, 0, i), length < sizeof word.text ? length : 0);
        if (fmt_word_is(word.text, titles))
            return i;
    }
    return NET_NONE;
}

/* From the rows of one period. */
static net_status read_totals(const settings *s, const net_model *model, const char *period,
                              net_totals *totals, net_arena *arena, net_diag *diag)
{
    const fmt_grid *g = &s->totals;
    const size_t nodes = net_model_count(model, NET_NODE);
    const net_id columns[] = {find_column(g, "sent|originating|out"),
                              find_column(g, "received|terminating|in"),
                              find_column(g, "node|name|site")};
    if (columns[0] == NET_NONE || columns[1] == NET_NONE || columns[2] == NET_NONE)
        return net_error(diag, fmt_grid_origin(g, 0),
                         "the totals need the columns node, sent and received");
    double *values = NET_NEW(arena, double, 2 * nodes);
    if (!values)
        return NET_NO_MEMORY;
    for (size_t i = 0; i < 2 * nodes; i++)
        values[i] = NAN;
    *totals = (net_totals){values, values + nodes};
    net_status status = NET_OK;
    for (size_t row = 1; status == NET_OK && row < g->rows; row++) {
        const char *name = fmt_grid_cell(g, row, columns[2]);
        const net_id node = net_model_find(model, NET_NODE, name);
        if (period && strcmp(period, fmt_grid_cell(g, row, fmt_grid_column(g, PERIOD_TITLES))) != 0)
            continue;
        if (node == NET_NONE || !isnan(values[node]) || !isnan(values[nodes + node]))
            return net_error(diag, fmt_grid_origin(g, row), "node \"%s\" %s%s", name,
                             node == NET_NONE ? "is unknown" : "stands twice",
                             node == NET_NONE ? net_model_hint(model, NET_NODE, name).text : "");
        for (size_t side = 0; status == NET_OK && side < 2; side++) {
            fmt_unit unit;
            const bool stated =
                fmt_find_rate_unit(fmt_grid_cell(g, 0, columns[side]), &unit) == FMT_RATE_UNIT;
            status =
                fmt_grid_amount(g, row, columns[side], NET_BIT_RATE, stated ? unit.text : s->unit,
                                &values[side * nodes + node], diag);
        }
    }
    return status;
}

static net_status open_totals(cmd_filter *filter, fmt_source *source, net_diag *diag)
{
    settings *s = (settings *)filter;
    s->unit = source->options.rate_unit;
    return s->totals_path ? fmt_grid_read(&s->totals, s->totals_path, &source->options, diag)
                          : NET_OK;
}

static net_status emit_period(const settings *s, const cmd_unit *unit, const char *period)
{
    net_arena arena = {0};
    net_totals totals = {0};
    net_model *made = NULL;
    double *factors = NET_NEW(&arena, double, unit->network->demand_count);
    net_status status =
        factors ? read_totals(s, unit->model, period, &totals, &arena, unit->diag) : NET_NO_MEMORY;
    if (status == NET_OK)
        status = net_fit_totals(unit->network, totals, factors, unit->diag);
    if (status == NET_OK)
        status = net_case_within(
            unit->model, *period ? period : "forecast", &(net_field){NET_KEY_TIME, period},
            isnan(net_parse_time(period, NET_ORDER_UNKNOWN)) ? 0U : 1U, &made, unit->diag);
    for (net_id i = 0; status == NET_OK && i < unit->network->demand_count; i++)
        status = net_scale_demand(made, i, factors[i], unit->diag);
    net_arena_free(&arena);
    return cmd_emit_checked(unit, made, status);
}

static net_status emit_periods(const cmd_filter *filter, const cmd_unit *unit)
{
    const settings *s = (const settings *)filter;
    const net_id column = fmt_grid_column(&s->totals, PERIOD_TITLES);
    net_names periods = {0};
    net_status status = NET_OK;
    for (size_t row = 1; status == NET_OK && row < s->totals.rows; row++)
        if (net_names_add(&periods, fmt_grid_cell(&s->totals, row, column)) == NET_NONE)
            status = NET_NO_MEMORY;
    for (size_t i = 0; status == NET_OK && i < periods.list.count; i++)
        status = emit_period(s, unit, periods.list.items[i]);
    net_names_free(&periods);
    return status;
}

static net_digits date_after(double time, double years)
{
    struct tm date = {0};
    gmtime_r(&(time_t){(time_t)time}, &date);
    date.tm_mon += (int)round(12 * years);
    return net_format_date((double)timegm(&date));
}

/* Each case sets the parameter `year`, for plots, unless the model has its own. */
static net_status emit_years(const cmd_filter *filter, const cmd_unit *unit)
{
    const settings *s = (const settings *)filter;
    net_status status = unit->network->demand_count
                            ? NET_OK
                            : net_error(unit->diag, NET_NOWHERE, "there is no traffic to grow");
    net_text name = {0};
    for (int i = 0; status == NET_OK && i * s->every <= s->years + 1e-9; i++) {
        const net_digits year = net_format_digits(i * s->every, 6);
        const net_digits date = date_after(fmax(0, s->time), i * s->every);
        const bool has_year = net_model_find(unit->model, NET_PARAM, "year") != NET_NONE;
        net_model *made = NULL;
        net_text_truncate(&name, 0);
        net_text_printf(&name, "year=%s", year.text);
        status = net_case_within(unit->model, net_text_string(&name),
                                 &(net_field){NET_KEY_TIME, date.text}, isnan(s->time) ? 0U : 1U,
                                 &made, unit->diag);
        if (status == NET_OK && !has_year)
            status = net_model_apply(made, NET_ADD,
                                     &(net_record){NET_PARAM,
                                                   1,
                                                   "year",
                                                   &(net_field){NET_KEY_VALUE, year.text},
                                                   {"grow", 0},
                                                   NULL},
                                     unit->diag);
        if (status == NET_OK && i)
            status = net_scale_traffic(made, pow(1 + s->rate, i * s->every), unit->diag);
        status = cmd_emit_checked(unit, made, status);
    }
    net_text_free(&name);
    return status;
}

static int run(settings *s, cmd_args *args, const char *time_option)
{
    const char *text = cmd_value(args, time_option);
    s->time = text ? net_parse_time(text, NET_ORDER_UNKNOWN) : (double)NAN;
    s->totals_path = cmd_value(args, "totals");
    if (text && isnan(s->time))
        cmd_usage_error(args, "--%s %s: write a time as 2026-03-31 or 2026-03-31T14:05",
                        time_option, text);
    const int status = cmd_run(&s->filter, args);
    fmt_grid_free(&s->totals);
    return status;
}

int cmd_make_growth(cmd_args *args)
{
    const bool by_rate = cmd_has(args, "growth");
    settings s = {.filter = {.edit = open_totals,
                             .derive = by_rate ? emit_years : emit_periods,
                             .first_file = 1},
                  .rate = cmd_number(args, "growth", NET_RATIO, NET_FINITE, 0),
                  .years = cmd_number(args, "years", NET_PLAIN, NET_POSITIVE, 5),
                  .every = cmd_number(args, "every", NET_PLAIN, NET_POSITIVE, 1)};
    if (by_rate == cmd_has(args, "totals") ||
        (!by_rate && (cmd_has(args, "years") || cmd_has(args, "every") || cmd_has(args, "start"))))
        cmd_usage_error(args,
                        "give either --growth, with any --years, --every and --start; or --totals");
    else if (s.rate <= -1 || (s.rate > 1 && !strchr(cmd_value(args, "growth"), '%')))
        cmd_usage_error(args, "write --growth as a percentage a year, such as 30%% or -5%%");
    else if (s.years > 200 || s.years / s.every > 10000)
        cmd_usage_error(args, "a forecast may have 200 years and 10,000 cases at most");
    return run(&s, args, "start");
}

static net_status estimate(cmd_filter *filter, fmt_source *source, net_diag *diag)
{
    const settings *s = (const settings *)filter;
    net_arena arena = {0};
    net_totals totals = {0};
    net_status status =
        fmt_spool_count(source->cases)
            ? net_error(diag, NET_NOWHERE, "estimate takes one model, and this input has cases")
            : open_totals(filter, source, diag);
    if (status == NET_OK && s->totals_path)
        status = read_totals(s, source->base, NULL, &totals, &arena, diag);
    if (status == NET_OK)
        status = net_estimate_matrix(source->base, s->time, totals, diag);
    net_arena_free(&arena);
    return status;
}

int cmd_make_estimate(cmd_args *args)
{
    return run(&(settings){.filter = {.edit = estimate, .first_file = 1}}, args, "at");
}
