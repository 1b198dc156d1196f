/* Cases from a grid of parameters or from a table. */
#include <stdlib.h>
#include <string.h>

#include "formats/cells/grid.h"
#include "netgen.h"

enum { MOST_CASES = 1000000 };

typedef struct axis {
    const char *name;
    size_t first, count; /* of the values */
} axis;

typedef struct settings {
    cmd_filter filter;
    NET_LIST(axis) axes;
    NET_LIST(const char *) values;
    const char *table_path;
    fmt_grid table;
    net_id name_column;
    size_t count; /* of the grid's points */
    net_arena arena;
} settings;

static void add_value(settings *s, const char *text)
{
    s->arena.failed |= !NET_PUSH(s->values, net_arena_copy(&s->arena, text));
}

static net_digits value_text(double value, net_quantity like)
{
    net_parse_number(net_format_digits(like.percent ? 100 * value : value, 12).text, &value);
    net_digits text = net_format_quantity(value, like.percent ? NET_PLAIN : net_dimension_of(like));
    if (like.percent)
        stpcpy(strchr(text.text, '\0'), "%");
    return text;
}

/* FIRST:LAST:STEP, or FIRST:LAST:*FACTOR. */
static void add_range(settings *s, cmd_args *args, const char *operand, char *range)
{
    net_quantity q[3] = {[2] = {.value = 1}};
    net_text why = {0};
    bool multiplies = false;
    size_t count = 0;
    for (char *part; count < 3 && !why.length && (part = strsep(&range, ":")); count++) {
        multiplies = count == 2 && (*part == '*' || *part == 'x');
        net_evaluate(part + multiplies, NET_ANY_DIMENSION, NULL, &q[count], &why);
    }
    const double steps = floor((multiplies ? log(q[1].value / q[0].value) / log(q[2].value)
                                           : (q[1].value - q[0].value) / q[2].value) +
                               1e-9);
    bool alike = true;
    for (size_t i = 0; i < (multiplies ? 2 : 3); i++)
        alike &= q[i].value == 0 || (q[i].bits == q[1].bits && q[i].seconds == q[1].seconds &&
                                     q[i].percent == q[1].percent);
    if (why.length || range || !alike || !(steps >= 0 && steps < MOST_CASES))
        cmd_usage_error(args, "%s: %s", operand,
                        why.length ? why.data
                                   : "write FIRST:LAST:STEP or FIRST:LAST:*FACTOR, in one kind of "
                                     "unit, so that it leads from the one to the other");
    for (int i = 0; args->status == NET_OK && i <= steps; i++) {
        const double value =
            multiplies ? q[0].value * pow(q[2].value, i) : q[0].value + i * q[2].value;
        add_value(s,
                  value_text(!multiplies && fabs(value) < 1e-9 * fabs(q[2].value) ? 0 : value, q[1])
                      .text);
    }
    net_text_free(&why);
}

static void add_axis(settings *s, cmd_args *args, const char *operand)
{
    char *name = net_arena_copy(&s->arena, operand);
    char *list = name ? strchr(name, '=') : NULL;
    const size_t first = s->values.count;
    if (list)
        *list++ = '\0';
    for (char *item; list && (item = strsep(&list, ","));)
        if (strchr(item, ':'))
            add_range(s, args, operand, item);
        else if (*item)
            add_value(s, item);
        else
            cmd_usage_error(args, "%s: a value is missing", operand);
    for (size_t i = 0; name && i < s->axes.count; i++)
        if (strcmp(s->axes.items[i].name, name) == 0)
            cmd_usage_error(args, "%s is swept twice", name);
    s->arena.failed |= !NET_PUSH(s->axes, (axis){name, first, s->values.count - first});
    if ((double)s->count * (double)(s->values.count - first) > MOST_CASES)
        cmd_usage_error(args, "the grid has over a million cases");
    s->count *= s->values.count - first;
}

static net_status check_param(const net_model *model, const char *name, net_origin origin,
                              net_diag *diag)
{
    return net_model_find(model, NET_PARAM, name) != NET_NONE
               ? NET_OK
               : net_error(diag, origin, "the model has no parameter \"%s\"%s", name,
                           net_model_hint(model, NET_PARAM, name).text);
}

static net_status prepare(cmd_filter *filter, fmt_source *source, net_diag *diag)
{
    settings *s = (settings *)filter;
    net_status status =
        s->table_path ? fmt_grid_read(&s->table, s->table_path, &source->options, diag) : NET_OK;
    s->name_column = status == NET_OK ? fmt_grid_column(&s->table, "case") : NET_NONE;
    for (size_t i = 0; status == NET_OK && i < s->table.columns; i++)
        if (i != s->name_column)
            status = check_param(source->base, fmt_grid_cell(&s->table, 0, i),
                                 fmt_grid_origin(&s->table, 0), diag);
    for (size_t i = 0; status == NET_OK && i < s->axes.count; i++)
        status = check_param(source->base, s->axes.items[i].name, NET_NOWHERE, diag);
    return status;
}

/* Parameter i of a case: the table's columns, then the axes, the last varying fastest. */
static net_field setting_of(const settings *s, size_t row, size_t point, size_t i,
                            const char **name)
{
    if (i < s->table.columns) {
        *name = fmt_grid_cell(&s->table, 0, i);
        return (net_field){NET_KEY_VALUE,
                           i == s->name_column ? "" : fmt_grid_cell(&s->table, row, i)};
    }
    const axis *own = &s->axes.items[i - s->table.columns];
    for (const axis *a = own + 1; a < NET_END(s->axes); a++)
        point /= a->count;
    *name = own->name;
    return (net_field){NET_KEY_VALUE, s->values.items[own->first + point % own->count]};
}

static net_status emit_point(const settings *s, const cmd_unit *unit, size_t row, size_t point)
{
    const size_t count = s->table.columns + s->axes.count;
    const net_origin origin =
        s->table.rows ? fmt_grid_origin(&s->table, row) : (net_origin){"sweep", 0};
    const char *param = NULL;
    net_text name = {0};
    net_text_add(&name, fmt_grid_cell(&s->table, row, s->name_column));
    for (size_t i = name.length ? s->table.columns : 0; i < count; i++) {
        const net_field value = setting_of(s, row, point, i, &param);
        if (*value.text)
            net_text_printf(&name, "%s%s=%s", name.length ? "," : "", param, value.text);
    }
    net_model *made = NULL;
    net_status status = name.failed
                            ? NET_NO_MEMORY
                            : net_case_within(unit->model, name.length ? name.data : "default",
                                              NULL, 0, &made, unit->diag);
    for (size_t i = 0; status == NET_OK && i < count; i++) {
        const net_field value = setting_of(s, row, point, i, &param);
        if (*value.text)
            status = net_model_apply(made, NET_SET,
                                     &(net_record){NET_PARAM, 1, param, &value, origin, NULL},
                                     unit->diag);
    }
    net_text_free(&name);
    return cmd_emit_checked(unit, made, status);
}

static net_status emit_grid(const cmd_filter *filter, const cmd_unit *unit)
{
    const settings *s = (const settings *)filter;
    net_status status = NET_OK;
    for (size_t row = 1; row == 1 || row < s->table.rows; row++)
        for (size_t point = 0; status == NET_OK && point < s->count; point++)
            status = emit_point(s, unit, row, point);
    return status;
}

int cmd_make_sweep(cmd_args *args)
{
    settings s = {.filter = {.edit = prepare, .derive = emit_grid, .first_file = 1},
                  .table_path = cmd_value(args, "cases"),
                  .count = 1};
    size_t files = 1;
    for (size_t i = 1; i < args->operands.count; i++) {
        const char *operand = args->operands.items[i];
        if (strchr(operand, '=') && strcspn(operand, "/") > strcspn(operand, "="))
            add_axis(&s, args, operand);
        else
            args->operands.items[files++] = operand;
    }
    args->operands.count = files;
    if (!s.axes.count && !s.table_path)
        cmd_usage_error(args, "sweep needs NAME=VALUES, or --cases");
    args->status = s.arena.failed ? NET_NO_MEMORY : args->status;
    const int status = cmd_run(&s.filter, args);
    free(s.axes.items);
    free(s.values.items);
    fmt_grid_free(&s.table);
    net_arena_free(&s.arena);
    return status;
}
