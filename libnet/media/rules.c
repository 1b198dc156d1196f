/* Defaults and wildcards: which record speaks for a traffic type at a node. */
#include <fnmatch.h>
#include <string.h>

#include "channels.h"
#include "libnet/model/decoding.h"

static bool match_pattern(const net_model *model, net_kind kind, const char *pattern,
                          uint8_t *closeness)
{
    const uint8_t grade = strcmp(pattern, "*") == 0 ? NETI_BY_STAR : NETI_BY_PATTERN;
    bool found = grade == NETI_BY_STAR;
    for (size_t i = 0; i < net_model_count(model, kind); i++)
        if (fnmatch(pattern, net_model_record(model, kind, i)->name, 0) == 0) {
            closeness[i] = closeness[i] > grade ? closeness[i] : grade;
            found = true;
        }
    return found;
}

void neti_match(net_decoder *decoder, const net_record *record, net_key key, net_kind kind,
                uint8_t *closeness)
{
    const char *list = net_record_text(record, key);
    net_text item = {0};
    memset(closeness, 0, net_model_count(decoder->model, kind));
    for (list = list ? list : "*"; net_list_next(&list, &item);) {
        const net_id id = net_model_find(decoder->model, kind, item.data);
        if (id != NET_NONE)
            closeness[id] = NETI_BY_NAME;
        else if (!match_pattern(decoder->model, kind, item.data, closeness))
            neti_decode_reference(decoder, record, key, kind, item.data);
    }
    decoder->arena->failed |= item.failed;
    net_text_free(&item);
}

typedef struct claim {
    uint8_t closeness;
    const net_record *rival; /* that names the channel just as closely */
} claim;

static const net_record **rule_of(net_channel *channel, net_kind kind)
{
    return kind == NET_SHARE ? &channel->share : &channel->forward;
}

static void report_ties(net_media *m, net_kind kind, const claim *claims, net_diag *diag)
{
    const uint32_t nodes = m->network->node_count;
    const net_record *reported = NULL;
    for (size_t i = 0; i < (size_t)nodes * m->traffic_count; i++)
        if (claims[i].rival && claims[i].rival != reported) {
            reported = claims[i].rival;
            net_record_error(diag, reported, NET_KEY_COUNT,
                             "it and %s \"%s\" both apply to traffic \"%s\" at node \"%s\"",
                             net_kind_name(kind), (*rule_of(&m->channels[i], kind))->name,
                             m->traffics[i / nodes].name, m->network->nodes[i % nodes].name);
        }
}

/* The node counts for more than the traffic type. */
void neti_apply_rules(net_media *media, net_decoder *decoder, net_kind kind)
{
    const uint32_t nodes = media->network->node_count;
    uint8_t *by_node = NET_NEW(&media->arena, uint8_t, nodes);
    uint8_t *by_traffic = NET_NEW(&media->arena, uint8_t, media->traffic_count);
    claim *claims = NET_NEW(&media->arena, claim, (size_t)nodes * media->traffic_count);
    for (size_t r = 0; !media->arena.failed && r < net_model_count(decoder->model, kind); r++) {
        const net_record *record = net_model_record(decoder->model, kind, r);
        neti_match(decoder, record, NET_KEY_NODE, NET_NODE, by_node);
        neti_match(decoder, record, NET_KEY_TRAFFIC, NET_TRAFFIC, by_traffic);
        for (net_id t = 0; t < media->traffic_count; t++)
            for (net_id n = 0; by_traffic[t] && n < nodes; n++) {
                claim *c = &claims[(size_t)t * nodes + n];
                const uint8_t closeness = (uint8_t)(NETI_BY_NAME * by_node[n] + by_traffic[t]);
                if (by_node[n] && closeness == c->closeness) {
                    c->rival = record;
                } else if (by_node[n] && closeness > c->closeness) {
                    *c = (claim){closeness, NULL};
                    *rule_of(net_channel_at(media, t, n), kind) = record;
                }
            }
    }
    if (!media->arena.failed)
        report_ties(media, kind, claims, decoder->diag);
}
