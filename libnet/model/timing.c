#include "timing.h"

enum { MOST_STATES = 1000 };
typedef enum source_kind { STEADY, ON_OFF, MARKOV } source_kind;

/* Geometric in on / off. Counted from the likelier end, no power overflows. */
double net_source_probability(const net_source *source, uint32_t state)
{
    const double ratio = fmin(source->on / source->off, source->off / source->on);
    const uint32_t rank = source->on > source->off ? source->states - 1 - state : state;
    if (source->states == 1 || ratio == 1)
        return 1.0 / source->states;
    return pow(ratio, rank) * expm1(log(ratio)) / expm1(source->states * log(ratio));
}

static const char *fault_of(const net_value *v, source_kind kind)
{
    if (kind == STEADY)
        return v[NET_KEY_PEAK].text || v[NET_KEY_ON].text || v[NET_KEY_OFF].text ||
                       v[NET_KEY_OFF_RATE].text || v[NET_KEY_STATES].text
                   ? "peak, off_rate, on, off and states need source=onoff or source=markov"
                   : NULL;
    if (!v[NET_KEY_PEAK].text || !v[NET_KEY_ON].text || !v[NET_KEY_OFF].text)
        return "its source needs peak, on and off";
    if ((kind == MARKOV) != (v[NET_KEY_STATES].text != NULL))
        return "source=markov needs states, and source=onoff takes none";
    if (v[NET_KEY_STATES].number < 2 || v[NET_KEY_STATES].number > MOST_STATES)
        return "states must be from 2 to 1000";
    return v[NET_KEY_OFF_RATE].number > v[NET_KEY_PEAK].number ? "off_rate must not be over peak"
                                                               : NULL;
}

void neti_read_source(net_network *network, net_demand *demand, const net_value *values,
                      const net_record *record, net_diag *diag)
{
    const net_value *v = values;
    const source_kind kind = (source_kind)v[NET_KEY_SOURCE].id;
    const bool timed = v[NET_KEY_START].number > 0 || v[NET_KEY_STOP].text;
    const char *fault = fault_of(v, kind);
    if (!fault && v[NET_KEY_STOP].number <= v[NET_KEY_START].number)
        fault = "stop must be after start";
    if (!fault && timed && demand->calls)
        fault = "calls take no start or stop";
    if (fault)
        net_record_error(diag, record, NET_KEY_COUNT, "%s", fault);
    net_source *s =
        !fault && (timed || kind != STEADY) ? net_arena_bytes(&network->arena, sizeof *s) : NULL;
    if (!s)
        return;
    *s = (net_source){1,
                      demand->rate,
                      demand->rate,
                      INFINITY,
                      INFINITY,
                      v[NET_KEY_START].number,
                      net_limit(v[NET_KEY_STOP])};
    demand->source = s;
    if (kind == STEADY)
        return;
    *s = (net_source){(uint32_t)fmax(2, v[NET_KEY_STATES].number),
                      v[NET_KEY_OFF_RATE].number,
                      v[NET_KEY_PEAK].number,
                      v[NET_KEY_ON].number,
                      v[NET_KEY_OFF].number,
                      s->start,
                      s->stop};
    demand->rate = 0;
    for (uint32_t i = 0; i < s->states; i++)
        demand->rate += net_source_probability(s, i) * net_source_rate(s, i);
    demand->arrivals = demand->rate / network->classes[demand->class_id].size.mean;
}

void neti_read_events(net_network *network, net_decoder *decoder)
{
    net_network *n = network;
    n->events = NET_NEW(&n->arena, net_event, net_model_count(n->model, NET_EVENT));
    for (size_t i = 0; n->events && i < net_model_count(n->model, NET_EVENT); i++) {
        const net_record *record = net_model_record(n->model, NET_EVENT, i);
        const net_value *v = net_decode(decoder, record);
        n->events[n->event_count++] =
            (net_event){record->name,           v[NET_KEY_AT].number, net_limit(v[NET_KEY_UNTIL]),
                        v[NET_KEY_LINK].id,     v[NET_KEY_NODE].id,   v[NET_KEY_DEMAND].id,
                        v[NET_KEY_SCALE].number};
        if (!!v[NET_KEY_LINK].text + !!v[NET_KEY_NODE].text + !!v[NET_KEY_SCALE].text != 1 ||
            (v[NET_KEY_DEMAND].text && !v[NET_KEY_SCALE].text))
            net_record_error(
                decoder->diag, record, NET_KEY_COUNT,
                "it needs exactly one of link, node and scale; demand goes with scale");
        if (v[NET_KEY_UNTIL].number <= v[NET_KEY_AT].number)
            net_record_error(decoder->diag, record, NET_KEY_UNTIL, "until must be later than at");
    }
    for (size_t i = 0; i < net_model_count(n->model, NET_DYNAMICS); i++) {
        const net_record *record = net_model_record(n->model, NET_DYNAMICS, i);
        const net_value *v = net_decode(decoder, record);
        n->time_step = v[NET_KEY_STEP].number;
        n->duration = v[NET_KEY_DURATION].number;
        if (i > 0)
            net_record_error(decoder->diag, record, NET_KEY_COUNT,
                             "a model has one dynamics record only");
    }
}

double net_last_change(const net_network *network)
{
    double last = NAN;
    for (const net_event *e = network->events; e < network->events + network->event_count; e++)
        last = fmax(last, (isinf(e->until) ? e->at : e->until) +
                              (isnan(e->scale) ? network->reconverge : 0));
    for (const net_demand *d = network->demands; d < network->demands + network->demand_count; d++)
        if (d->source && (d->source->start > 0 || isfinite(d->source->stop)))
            last = fmax(last, isinf(d->source->stop) ? d->source->start : d->source->stop);
    return last;
}

bool net_has_bursts(const net_network *network)
{
    for (net_id i = 0; i < network->demand_count; i++)
        if (network->demands[i].source && network->demands[i].source->states > 1)
            return true;
    return false;
}
