/* Multiplies traffic, keeping its units and expressions. */
#include <trunkline/generate.h>

/* A number keeps its unit, and an expression stays one, so that its parameters still act. */
static void scale_text(const char *text, double factor, net_text *scaled)
{
    double value = 0;
    const char *unit = net_scan_number(text, &value);
    if (unit && (net_is_identifier(unit) || !*unit))
        net_text_printf(scaled, "%s%s", net_format_digits(value * factor, 15).text, unit);
    else
        net_text_printf(scaled, "(%s)*%s", text, net_format_exact(factor).text);
}

/* Applies the statement, with whatever traffic it gives multiplied. */
static net_status apply_scaled(net_model *model, net_verb verb, const net_record *record,
                               double factor, net_diag *diag)
{
    static const net_key keys[] = {NET_KEY_RATE, NET_KEY_ARRIVALS, NET_KEY_ERLANGS, NET_KEY_PEAK,
                                   NET_KEY_OFF_RATE};
    net_text scaled[NET_COUNT(keys)] = {{0}};
    net_draft draft;
    net_draft_copy(&draft, record, record->name);
    bool failed = false;
    for (size_t i = 0; record->kind == NET_DEMAND && i < NET_COUNT(keys); i++) {
        const char *text = net_record_text(record, keys[i]);
        if (text && *text) {
            scale_text(text, factor, &scaled[i]);
            net_draft_text(&draft, keys[i], net_text_string(&scaled[i]));
            failed |= scaled[i].failed;
        }
    }
    const net_status status =
        failed ? NET_NO_MEMORY : net_model_apply(model, verb, &draft.record, diag);
    for (size_t i = 0; i < NET_COUNT(keys); i++)
        net_text_free(&scaled[i]);
    return status;
}

net_status net_scale_demand(net_model *model, net_id demand, double factor, net_diag *diag)
{
    return apply_scaled(model, NET_SET, net_model_record(model, NET_DEMAND, demand), factor, diag);
}

net_status net_scale_traffic(net_model *model, double factor, net_diag *diag)
{
    net_status status = NET_OK;
    for (net_id i = 0; status == NET_OK && i < net_model_count(model, NET_DEMAND); i++)
        status = net_scale_demand(model, i, factor, diag);
    return status;
}

net_status net_scale_case(const net_model *model, double factor, net_model **scaled, net_diag *diag)
{
    *scaled = net_case_new(net_case_base(model), net_case_heading(model));
    if (!*scaled)
        return NET_NO_MEMORY;
    size_t count = 0;
    const net_statement *amendments = net_case_amendments(model, &count);
    net_status status = NET_OK;
    for (size_t i = 0; status == NET_OK && i < count; i++)
        status = apply_scaled(*scaled, amendments[i].verb, amendments[i].record, factor, diag);
    return net_worse(status, net_model_settle(*scaled));
}
