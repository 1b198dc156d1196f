/* Cases that start as other cases. */
#include <trunkline/model.h>

net_status net_case_within(const net_model *parent, const char *name, const net_field *fields,
                           size_t count, net_model **made, net_diag *diag)
{
    const net_record *outer = net_case_heading(parent);
    net_text whole = {0};
    net_text_printf(&whole, "%s%s%s", outer ? outer->name : "", outer ? "/" : "", name);
    net_draft heading;
    net_draft_copy(&heading, outer ? outer : &(net_record){.kind = NET_CASE},
                   net_text_string(&whole));
    for (size_t i = 0; i < count; i++)
        net_draft_text(&heading, fields[i].key, fields[i].text);
    *made =
        whole.failed ? NULL : net_case_new(outer ? net_case_base(parent) : parent, &heading.record);
    net_status status = *made ? net_record_check(&heading.record, NET_ADD, diag) : NET_NO_MEMORY;
    net_text_free(&whole);

    size_t inherited = 0;
    const net_statement *amendments = net_case_amendments(parent, &inherited);
    for (size_t i = 0; status == NET_OK && i < inherited; i++)
        status = net_model_apply(*made, amendments[i].verb, amendments[i].record, diag);
    return status == NET_OK ? net_model_settle(*made) : status;
}
