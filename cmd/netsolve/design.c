#include "design.h"

#include <string.h>

#include "formats/cells/cell.h"

void cmd_read_design(cmd_design *design, cmd_args *args)
{
    cmd_design *d = design;
    *d =
        (cmd_design){.sizes = cmd_has(args, "size"),
                     .shares = cmd_has(args, "shares"),
                     .budget = cmd_number(args, "budget", NET_ANY_DIMENSION, NET_POSITIVE, NAN),
                     .loss = cmd_ratio(args, "max-loss", 1, NAN),
                     .targets = {cmd_ratio(args, "max-utilization", 1, FMT_USUAL_THRESHOLD),
                                 cmd_number(args, "max-delay", NET_SECONDS, NET_POSITIVE, INFINITY),
                                 cmd_failure_kinds(args), NULL}};
    d->headroom = cmd_has(args, "headroom") || (d->sizes && isnan(d->budget));
    if (cmd_has(args, "modules"))
        fmt_parse_list(cmd_value(args, "modules"), &d->modules);
    for (const char *at = d->modules.data; at; at = strchr(at, NET_LIST_SEPARATOR)) {
        double rate = 0;
        const char *end = net_scan_number(at += *at == NET_LIST_SEPARATOR, &rate);
        if (end && *end == ':' && rate < 1000)
            net_warn(&args->diag, NET_NOWHERE,
                     "--modules: a bare rate is in bit/s; write %sG for Gbit/s",
                     net_format_exact(rate).text);
    }
    d->targets.modules = d->modules.data;
    args->status = d->modules.failed ? NET_NO_MEMORY : args->status;
    if (!d->headroom &&
        (cmd_has(args, "max-utilization") || cmd_has(args, "max-delay") || cmd_has(args, "fail")))
        cmd_usage_error(args, "--max-utilization, --max-delay and --fail need --headroom, or "
                              "--size without --budget");
    if (!d->sizes && (d->budget > 0 || d->modules.data))
        cmd_usage_error(args, "--budget and --modules need --size");
}

/* Cases are taken in their order, each with what those before it have bought. */
static net_status size(cmd_design *d, fmt_source *source, net_outcome *outcome, net_diag *diag)
{
    if (d->budget > 0)
        return net_spend_budget(source->base, d->budget, d->targets.modules, outcome, diag);
    const size_t count = fmt_spool_count(source->cases);
    net_status status =
        count ? NET_OK : net_size_links(source->base, source->base, &d->targets, outcome, diag);
    for (size_t i = 0; status == NET_OK && i < count; i++) {
        net_model *model = NULL;
        if ((status = fmt_spool_load(source->cases, i, source->base, &model, diag)) == NET_OK)
            status = net_size_links(source->base, model, &d->targets, outcome, diag);
        else
            net_model_free(model);
    }
    return status;
}

net_status cmd_apply_design(cmd_design *design, fmt_source *source, net_diag *diag)
{
    cmd_design *d = design;
    if (fmt_spool_count(source->cases) && (d->shares || d->budget > 0 || d->loss > 0))
        return net_error(
            diag, NET_NOWHERE,
            "--shares, --budget and --max-loss take one model, and this input has cases");
    net_status status = d->sizes ? net_forget_orders(source->base, diag) : NET_OK;
    if (status == NET_OK && d->sizes)
        status = size(d, source, &d->outcomes[d->outcome_count++], diag);
    if (status == NET_OK && d->loss > 0)
        status = net_size_buffers(source->base, d->loss, diag);
    if (status == NET_OK && d->shares)
        status = net_optimise_shares(source->base, &d->outcomes[d->outcome_count++], diag);
    return status;
}

net_status cmd_report_design(const cmd_design *design, const cmd_unit *unit)
{
    net_status status = NET_OK;
    for (size_t i = 0; status == NET_OK && i < design->outcome_count; i++)
        status = net_report_outcome(&design->outcomes[i], unit->model, unit->diag);
    return status == NET_OK && design->headroom
               ? net_report_headroom(unit->network, &design->targets, unit->model, unit->diag)
               : status;
}
