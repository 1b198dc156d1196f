/* Which single failures a network has, and each of them as a case. */
#include <trunkline/routing.h>

size_t net_list_failures(const net_network *network, net_failure_kind kind, net_failure *failures)
{
    const size_t candidates[] = {network->link_count, network->node_count,
                                 network->srlgs.list.count};
    size_t count = 0;
    for (net_id id = 0; id < candidates[kind]; id++) {
        const char *name = NULL;
        if (kind == NET_FAIL_SRLGS)
            name = network->srlgs.list.items[id];
        else if (kind == NET_FAIL_NODES && !network->nodes[id].down)
            name = network->nodes[id].name;
        else if (kind == NET_FAIL_LINKS && !network->links[id].down &&
                 net_link_span(network, id) == id)
            name = network->links[id].name;
        if (name && failures)
            failures[count] = (net_failure){kind, id, name};
        count += name != NULL;
    }
    return count;
}

static net_status take_down(const net_network *network, const net_failure *failure,
                            net_model *model, net_diag *diag)
{
    if (failure->kind != NET_FAIL_SRLGS)
        return net_model_set(model, failure->kind == NET_FAIL_LINKS ? NET_LINK : NET_NODE,
                             failure->name, NET_KEY_DOWN, "true", diag);
    const net_groups *members = &network->srlg_links;
    net_status status = NET_OK;
    for (uint32_t i = members->start[failure->id];
         status == NET_OK && i < members->start[failure->id + 1]; i++)
        status = net_model_set(model, NET_LINK, network->links[members->items[i]].name,
                               NET_KEY_DOWN, "true", diag);
    return status;
}

net_status net_failure_case(const net_network *network, const net_failure *failure, bool qualified,
                            net_model **failed, net_diag *diag)
{
    static const char *const qualifiers[] = {"link:", "node:", "srlg:"};
    net_text name = {0};
    net_text_printf(&name, "%s%s", qualified ? qualifiers[failure->kind] : "", failure->name);
    net_status status =
        net_case_within(network->model, net_text_string(&name), NULL, 0, failed, diag);
    if (status == NET_OK)
        status = name.failed ? NET_NO_MEMORY : take_down(network, failure, *failed, diag);
    net_text_free(&name);
    return status == NET_OK ? net_model_settle(*failed) : status;
}
