#include "cmd/common/input.h"
#include "netgen.h"

typedef struct settings {
    cmd_filter filter;
    net_topology_plan plan;
} settings;

static net_status generate(cmd_filter *filter, fmt_source *source, net_diag *diag)
{
    return net_generate_topology(&((const settings *)filter)->plan, source->base, diag);
}

/* Reads "N", and for a grid also "R C" and "RxC". */
static void read_size(cmd_args *args, net_topology_plan *plan)
{
    const bool is_grid = plan->shape == NET_GRID;
    const size_t count = args->operands.count;
    double size = 0;
    const char *rest = count >= 2 ? net_scan_number(args->operands.items[1], &size) : NULL;
    double columns = size;
    bool ok = rest && !*rest && count == 2;
    if (rest && is_grid && *rest == 'x' && count == 2)
        ok = net_parse_number(rest + 1, &columns);
    else if (rest && is_grid && !*rest && count == 3)
        ok = net_parse_number(args->operands.items[2], &columns);
    if (!ok || net_range_violation(NET_COUNTING, size) ||
        net_range_violation(NET_COUNTING, columns)) {
        cmd_usage_error(args, "%s needs %s", args->operands.items[0],
                        is_grid ? "its rows and columns, as in \"grid 3 4\""
                                : "one size, a whole number from 1");
        return;
    }
    plan->size = (uint32_t)fmin(size, 1e9);
    plan->columns = (uint32_t)fmin(columns, 1e9);
}

int cmd_make_topology(cmd_args *args, net_topology_shape shape)
{
    cmd_input input = {.capacity = NAN};
    if (cmd_has(args, "unit"))
        cmd_read_input_options(&input, args);
    const net_digits in_unit = net_format_quantity(input.capacity, NET_BIT_RATE);
    const char *capacity = isnan(input.capacity) ? cmd_value(args, "capacity") : in_unit.text;
    cmd_number(args, "delay", NET_SECONDS, NET_NOT_NEGATIVE, 0);
    settings s = {
        {.edit = generate, .reads_nothing = true},
        {.shape = shape,
         .fanout = (uint32_t)fmin(cmd_number(args, "fanout", NET_PLAIN, NET_COUNTING, 2), 1e9),
         .alpha = cmd_number(args, "alpha", NET_RATIO, NET_POSITIVE, 0.15),
         .beta = cmd_ratio(args, "beta", 1 + 1e-9, 0.4),
         .seed = cmd_whole(args, "seed", NET_WHOLE, 1),
         .capacity = capacity ? capacity : "10Gbps",
         .delay = cmd_value(args, "delay")}};
    read_size(args, &s.plan);
    return cmd_run(&s.filter, args);
}
