#include "netgen.h"

typedef struct settings {
    cmd_filter filter;
    net_traffic_plan plan;
    double factor;
} settings;

static net_status add_traffic(cmd_filter *filter, fmt_source *source, net_diag *diag)
{
    return net_generate_traffic(&((const settings *)filter)->plan, source->base, diag);
}

/* Cases are scaled alike, so that they stay comparable: the heaviest meets the target. */
static net_status measure(const fmt_source *source, net_target_kind kind, double *heaviest,
                          net_diag *diag)
{
    const size_t count = fmt_spool_count(source->cases);
    net_status status = count ? NET_OK : net_measure_traffic(source->base, kind, heaviest, diag);
    for (size_t i = 0; status == NET_OK && i < count; i++) {
        net_model *model = NULL;
        double value = 0;
        status = fmt_spool_load(source->cases, i, source->base, &model, diag);
        if (status == NET_OK)
            status = net_measure_traffic(model, kind, &value, diag);
        *heaviest = fmax(*heaviest, value);
        net_model_free(model);
    }
    return status;
}

static net_status scale_base(cmd_filter *filter, fmt_source *source, net_diag *diag)
{
    settings *s = (settings *)filter;
    double now = 0;
    const net_status status = measure(source, s->plan.target.kind, &now, diag);
    if (status != NET_OK)
        return status;
    if (now == 0)
        return net_error(diag, NET_NOWHERE, "there is no traffic%s to scale",
                         s->plan.target.kind == NET_TARGET_PEAK ? " on a link with a capacity"
                                                                : "");
    s->factor = s->plan.target.value / now;
    if (s->plan.target.kind != NET_TARGET_FACTOR)
        net_note(diag, NET_NOWHERE, "every demand is multiplied by %s",
                 net_format_digits(s->factor, 6).text);
    return net_scale_traffic(source->base, s->factor, diag);
}

static net_status scale_case(const cmd_filter *filter, const cmd_unit *unit)
{
    if (!net_case_heading(unit->model))
        return NET_OK;
    net_model *scaled = NULL;
    const net_status status =
        net_scale_case(unit->model, ((const settings *)filter)->factor, &scaled, unit->diag);
    return cmd_emit_checked(unit, scaled, status);
}

static net_target read_target(cmd_args *args, bool required)
{
    const int given =
        cmd_has(args, "total") + cmd_has(args, "peak-utilization") + cmd_has(args, "factor");
    if (given > 1 || (required && !given))
        cmd_usage_error(args, "give one of --total%s",
                        required ? ", --peak-utilization and --factor" : " and --peak-utilization");
    if (cmd_has(args, "total"))
        return (net_target){NET_TARGET_TOTAL,
                            cmd_number(args, "total", NET_BIT_RATE, NET_POSITIVE, 1)};
    if (cmd_has(args, "factor"))
        return (net_target){NET_TARGET_FACTOR,
                            cmd_number(args, "factor", NET_RATIO, NET_POSITIVE, 1)};
    return (net_target){NET_TARGET_PEAK, cmd_ratio(args, "peak-utilization", INFINITY, 0.5)};
}

int cmd_make_traffic(cmd_args *args, cmd_traffic_job job)
{
    const char *mass = cmd_value(args, "mass");
    settings s = {.filter = {.edit = job == CMD_SCALE ? scale_base : add_traffic,
                             .derive = job == CMD_SCALE ? scale_case : NULL,
                             .first_file = 1},
                  .plan = {.mass = mass ? (net_mass_rule)net_choice_find(NET_MASS_RULES, mass)
                                        : NET_MASS_RANDOM,
                           .seed = cmd_whole(args, "seed", NET_WHOLE, 1),
                           .class_name = cmd_value(args, "class"),
                           .target = read_target(args, job == CMD_SCALE)}};
    if (job == CMD_UNIFORM)
        s.plan.mass = NET_MASS_EQUAL;
    return cmd_run(&s.filter, args);
}
