#include "input.h"

#include <string.h>
#include <trunkline/complete.h>

/* 0 if the option is absent, and otherwise its choice counted from 1. */
static unsigned choice(const cmd_args *args, const char *name, const char *choices)
{
    return cmd_has(args, name) ? net_choice_find(choices, cmd_value(args, name)) + 1 : 0;
}

void cmd_read_input_options(cmd_input *input, cmd_args *args)
{
    const char *unit = cmd_value(args, "unit");
    *input =
        (cmd_input){.import = {.rate_unit = unit ? input->rate_unit.text : NULL,
                               .delay_unit = cmd_value(args, "delay-unit"),
                               .decimal = (fmt_decimal_mark)choice(args, "decimal", "point|comma"),
                               .links = (fmt_link_rule)choice(args, "links", "one-way|two-way"),
                               .dates = (net_date_order)choice(args, "dates", NET_DATE_ORDERS),
                               .counters = cmd_has(args, "counters")},
                    .capacity = cmd_number(args, "capacity", NET_BIT_RATE, NET_POSITIVE, NAN),
                    .mirror = cmd_has(args, "mirror"),
                    .mirror_all = cmd_has(args, "mirror-all"),
                    .derive_delay = cmd_has(args, "derive-delay")};
    if (unit && !fmt_parse_unit(unit, strlen(unit), NET_BIT_RATE, &input->rate_unit))
        cmd_usage_error(args, "--unit %s: it must be a unit of rate, such as kbps, Mbit/s or MB/s",
                        unit);
    /* With --unit, a bare capacity is in that unit too. */
    double value = 0;
    bool bare = false;
    net_text why = {0};
    if (unit && input->capacity > 0 &&
        fmt_parse_amount(cmd_value(args, "capacity"), NET_BIT_RATE, input->rate_unit.text,
                         FMT_POINT, &value, &bare, &why))
        input->capacity = value;
    net_text_free(&why);
}

net_status cmd_complete_input(const cmd_input *input, fmt_source *source, net_diag *diag)
{
    const bool mirrors = input->mirror || input->mirror_all;
    if (mirrors && fmt_spool_count(source->cases))
        return net_error(diag, NET_NOWHERE,
                         "demands cannot be mirrored once there are cases, which change them");
    net_status status =
        isnan(input->capacity) ? NET_OK : net_fill_capacities(source->base, input->capacity, diag);
    if (status == NET_OK && input->derive_delay)
        status = net_derive_delays(source->base, diag);
    return status == NET_OK && mirrors ? net_mirror_demands(source->base, input->mirror_all, diag)
                                       : status;
}
