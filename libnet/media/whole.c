/* A whole model as queues, chains and steps. */
#include <trunkline/media.h>
#include <trunkline/routing.h>

static net_status copy_records(const net_model *from, net_kind kind, net_model *to, net_diag *diag)
{
    net_status status = NET_OK;
    for (size_t i = 0; from && status == NET_OK && i < net_model_count(from, kind); i++)
        status = net_model_apply(to, NET_ADD, net_model_record(from, kind, i), diag);
    return status;
}

net_status net_lower_model(const net_network *network, net_model *lowered, net_diag *diag)
{
    static const net_kind kept[] = {NET_NETWORK,  NET_PARAM, NET_SAMPLE, NET_SUBMODEL, NET_INSTANCE,
                                    NET_VARIABLE, NET_QUEUE, NET_CHAIN,  NET_STEP};
    net_media media;
    net_routes routes = {0};
    net_status status = net_media_build(&media, network, diag);
    for (size_t i = 0; i < NET_COUNT(kept); i++) {
        if (status == NET_OK)
            status = copy_records(network->model, kept[i], lowered, diag);
        if (status == NET_OK)
            status = copy_records(media.lowered, kept[i], lowered, diag);
    }
    if (status == NET_OK)
        status = net_routes_build(&routes, network);
    if (status == NET_OK)
        status = net_lower_links(&routes, lowered, diag);
    net_routes_free(&routes);
    net_media_free(&media);
    return status;
}
