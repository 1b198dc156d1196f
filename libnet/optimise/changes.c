#include "changes.h"

#include "libnet/model/writing.h"

net_status neti_note_change(net_model *model, neti_amendment change, net_diag *diag)
{
    net_text name = {0};
    net_text_printf(&name, "%s %s", net_kind_name(change.kind), change.name);
    net_model_unused_name(model, NET_CHANGE, &name);
    net_draft draft;
    net_draft_start(&draft, NET_CHANGE, net_text_string(&name), NET_NOWHERE);
    const net_field texts[] = {{NET_KEY_KEY, net_key_name(change.key)},
                               {NET_KEY_WAS, change.was},
                               {NET_KEY_NOW, change.now},
                               {NET_KEY_DUE, change.due}};
    for (size_t i = 0; i < NET_COUNT(texts); i++)
        if (texts[i].text)
            net_draft_text(&draft, texts[i].key, texts[i].text);
    net_draft_number(&draft, NET_KEY_COST, change.cost);
    const net_status status =
        name.failed ? NET_NO_MEMORY : net_model_apply(model, NET_ADD, &draft.record, diag);
    net_text_free(&name);
    return status;
}

net_status neti_make_change(net_model *model, neti_amendment change, net_diag *diag)
{
    const net_record *record =
        net_model_record(model, change.kind, net_model_find(model, change.kind, change.name));
    change.was = change.was ? change.was : net_record_text(record, change.key);
    const net_status status = neti_note_change(model, change, diag);
    return status == NET_OK
               ? net_model_set(model, change.kind, change.name, change.key, change.now, diag)
               : status;
}

net_status net_forget_orders(net_model *model, net_diag *diag)
{
    net_status status = NET_OK;
    for (size_t i = 0; status == NET_OK && i < net_model_count(model, NET_CHANGE); i++) {
        const net_record *change = net_model_record(model, NET_CHANGE, i);
        if (net_record_text(change, NET_KEY_COST))
            status = net_model_apply(model, NET_DROP,
                                     &(net_record){.kind = NET_CHANGE, .name = change->name}, diag);
    }
    return net_worse(status, net_model_settle(model));
}

net_status net_report_outcome(const net_outcome *outcome, net_model *model, net_diag *diag)
{
    neti_results results;
    neti_results_open(&results, model, outcome->method, diag);
    neti_result_start(&results, NET_OF_NETWORK, "all");
    neti_result_text(&results, NET_KEY_METRIC, net_key_name(outcome->measure));
    neti_result_number(&results, NET_KEY_BEFORE, outcome->before);
    neti_result_number(&results, NET_KEY_AFTER, outcome->after);
    if (outcome->measure == NET_KEY_COST)
        neti_result_number(&results, NET_KEY_COST, outcome->after);
    neti_result_number(&results, NET_KEY_BOUND, outcome->bound);
    if (outcome->bound > 0)
        neti_result_number(&results, NET_KEY_GAP, fmax(0, outcome->after / outcome->bound - 1));
    return neti_results_close(&results);
}
