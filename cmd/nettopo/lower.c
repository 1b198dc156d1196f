#include "lower.h"

#include <trunkline/block.h>

static net_status copy_records(const net_model *from, net_kind kind, net_model *to, net_diag *diag)
{
    net_status status = NET_OK;
    for (size_t i = 0; from && status == NET_OK && i < net_model_count(from, kind); i++)
        status = net_model_apply(to, NET_ADD, net_model_record(from, kind, i), diag);
    return status;
}

static net_status lower_into(const net_network *network, net_model *lowered, net_diag *diag)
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
    if (status == NET_OK && net_has_flow_control(network))
        net_warn(diag, NET_NOWHERE,
                 "queues have no windows, node buffers or exit links, so the model loses its flow "
                 "control");
    net_routes_free(&routes);
    net_media_free(&media);
    return status;
}

net_status cmd_lower(fmt_source *source, net_diag *diag)
{
    if (fmt_spool_count(source->cases))
        return net_error(diag, NET_NOWHERE, "--lower takes one model, and this input has cases");
    net_network network;
    net_model *lowered = net_model_new();
    net_status status = net_network_build(&network, source->base, diag);
    if (status == NET_OK)
        status = lowered ? lower_into(&network, lowered, diag) : NET_NO_MEMORY;
    net_network_free(&network);
    net_model_free(status == NET_OK ? source->base : lowered);
    if (status == NET_OK)
        source->base = lowered;
    return status;
}
