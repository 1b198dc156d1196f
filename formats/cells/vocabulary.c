#include "vocabulary.h"

#include <string.h>

enum { LONGEST_WORD = 48 };

#define STARTS                                                                                 \
    "source|src|origin|fromnode|sourcenode|srcnode|fromsite|sourcesite|aend|enda|nodea|anode|" \
    "sitea|asite|node1|ingress|start"
#define ENDS                                                                                     \
    "target|dst|dest|destination|tonode|targetnode|dstnode|destnode|destinationnode|tosite|"     \
    "destinationsite|zend|bend|endz|endb|nodeb|nodez|bnode|znode|siteb|sitez|bsite|zsite|node2|" \
    "egress|sink|end"

/* In order of preference. A key's own name comes before all. */
static const struct synonyms {
    net_kind kind;
    int slot;
    const char *words;
} synonyms[] = {
    {NET_NODE, FMT_SLOT_NAME,
     "name|node|nodename|label|site|sitename|router|hostname|pop|city|location|nodeid|id"},
    {NET_NODE, NET_KEY_LAT, "latitude"},
    {NET_NODE, NET_KEY_LON, "longitude|long|lng"},
    {NET_LINK, FMT_SLOT_NAME, "name|link|linkname|linkid|circuit|circuitname|circuitid|edge|id"},
    {NET_LINK, NET_KEY_FROM, STARTS},
    {NET_LINK, NET_KEY_TO, ENDS},
    {NET_LINK, NET_KEY_CAPACITY,
     "linkspeedraw|linkcapacity|installedcapacity|cap|bandwidth|linkbandwidth|bw|speed|linkspeed|"
     "linerate|linkrate|bitrate"},
    {NET_LINK, FMT_SLOT_SPEED_UNIT, "linkspeedunits|capacityunit|capacityunits|unit|units"},
    {NET_LINK, NET_KEY_WEIGHT,
     "igpmetric|igpweight|igpcost|ospfcost|isismetric|routingweight|linkweight|metric|cost"},
    {NET_LINK, NET_KEY_DELAY, "propagationdelay|linkdelay|latency|propagation"},
    {NET_LINK, NET_KEY_SRLG, "srlgs|riskgroup|riskgroups"},
    {NET_LINK, NET_KEY_DIRECTED, "oneway"},
    {NET_LINK, FMT_SLOT_RESULT,
     "key|load|reverseload|utilization|reverseutilization|worstload|reverseworstload|"
     "worstutilization|"
     "reverseworstutilization|response|reverseresponse|loss|reverseloss"},
    {NET_DEMAND, FMT_SLOT_NAME, "name|demandname|demandid|flowname|flowid|id|label"},
    {NET_DEMAND, NET_KEY_FROM, STARTS},
    {NET_DEMAND, NET_KEY_TO, ENDS},
    {NET_DEMAND, NET_KEY_RATE,
     "traffic|trafficrate|demandvalue|offered|offeredload|offeredtraffic|load|throughput|volume|"
     "bitrate|bandwidth|bw|value|amount|demand|flow"},
    {NET_DEMAND, FMT_SLOT_SPEED_UNIT, "rateunit|unit|units"},
    {NET_DEMAND, NET_KEY_ARRIVALS, "packetrate|pps"},
    {NET_DEMAND, NET_KEY_SOURCE, "sourcemodel"},
    {NET_DEMAND, NET_KEY_CLASS, "trafficclass"},
    {NET_DEMAND, NET_KEY_ROUTE, "path"},
    {NET_DEMAND, FMT_SLOT_RESULT, "meandelay|delayp95|loss"},
};

typedef struct folded {
    char text[LONGEST_WORD + 1];
} folded;

static folded fold(const char *word, size_t length)
{
    folded out = {""};
    size_t count = 0;
    for (size_t i = 0; i < length && count < LONGEST_WORD; i++) {
        const char lower = (char)(word[i] | 0x20);
        if (lower >= 'a' && lower <= 'z')
            out.text[count++] = lower;
        else if ((word[i] >= '0' && word[i] <= '9') ||
                 (word[i] & 0x80 && !strchr("\xC2\xA0", word[i])))
            out.text[count++] = word[i];
    }
    return out;
}

bool fmt_word_is(const char *word, const char *choices)
{
    return net_choice_find(choices, fold(word, strcspn(word, "([")).text) != NET_NONE;
}

static fmt_meaning look_up(net_kind kind, const char *word, size_t length)
{
    const folded wanted = fold(word, length);
    const net_kind_spec *info = net_kind_info(kind);
    for (size_t i = 0; *wanted.text && i < info->key_count; i++) {
        const char *name = net_key_name(info->keys[i].key);
        if ((name[0] == wanted.text[0]) && strcmp(fold(name, strlen(name)).text, wanted.text) == 0)
            return (fmt_meaning){.slot = (fmt_slot)info->keys[i].key};
    }
    for (size_t i = 0; i < NET_COUNT(synonyms); i++) {
        const net_id at =
            synonyms[i].kind == kind ? net_choice_find(synonyms[i].words, wanted.text) : NET_NONE;
        if (at != NET_NONE) {
            fmt_meaning meaning = {.slot = (fmt_slot)synonyms[i].slot, .rank = 1 + (int)at};
            if (strcmp(wanted.text, "linkspeedraw") == 0)
                meaning.unit = (fmt_unit){"bps"};
            return meaning;
        }
    }
    return (fmt_meaning){.slot = FMT_SLOT_NONE};
}

static const net_key_spec *number_spec(net_kind kind, fmt_slot slot)
{
    const net_key_spec *spec = (int)slot < NET_KEY_COUNT ? net_key_info(kind, (net_key)slot) : NULL;
    return spec && spec->type == NET_TYPE_NUMBER ? spec : NULL;
}

/* "capacity_mbps", "Delay in ms", "Rate / Gbit/s", or a unit alone for a demand's rate. */
static fmt_meaning with_trailing_unit(net_kind kind, const char *word)
{
    const size_t length = strlen(word);
    for (size_t split = 1; split < length && split < LONGEST_WORD; split++) {
        fmt_meaning meaning = look_up(kind, word, split);
        const net_key_spec *spec = number_spec(kind, meaning.slot);
        const char *rest = word + split + strspn(word + split, " _-,:/");
        rest +=
            (rest[0] | 0x20) == 'i' && (rest[1] | 0x20) == 'n' && (rest[2] == ' ' || rest[2] == '_')
                ? 3
                : 0;
        if (spec && spec->dimension != NET_PLAIN && strlen(rest) > (rest == word + split) &&
            fmt_parse_unit(rest, strlen(rest), spec->dimension, &meaning.unit))
            return meaning;
    }
    fmt_meaning alone = {.slot = (fmt_slot)(kind == NET_DEMAND ? NET_KEY_RATE : NET_KEY_CAPACITY),
                         .rank = FMT_RANK_OF_BARE_UNIT};
    if (kind != NET_NODE && fmt_find_rate_unit(word, &alone.unit) == FMT_RATE_UNIT &&
        fmt_parse_unit(word, length, NET_BIT_RATE, &alone.unit))
        return alone;
    return (fmt_meaning){.slot = FMT_SLOT_NONE};
}

static fmt_meaning plain_meaning(net_kind kind, const char *word)
{
    const size_t stem = strcspn(word, "([");
    fmt_meaning meaning = look_up(kind, word, stem);
    if (meaning.slot == FMT_SLOT_NONE)
        return with_trailing_unit(kind, word);
    if ((int)meaning.slot == NET_KEY_WEIGHT && word[stem] &&
        strcmp(fold(word, stem).text, "cost") == 0)
        return (fmt_meaning){.slot = FMT_SLOT_NONE}; /* with a unit it is a price */
    const net_key_spec *spec = number_spec(kind, meaning.slot);
    if (spec && spec->dimension != NET_PLAIN && word[stem]) {
        const char *inside = word + stem + 1;
        inside += strncmp(inside, "in ", 3) == 0 ? 3 : 0;
        meaning.bad_unit =
            !fmt_parse_unit(inside, strcspn(inside, ")]"), spec->dimension, &meaning.unit);
    }
    return meaning;
}

fmt_meaning fmt_meaning_of(net_kind kind, const char *word)
{
    net_text plain = {0};
    fmt_put_plain(&plain, word);
    const fmt_meaning meaning = plain_meaning(kind, plain.failed ? word : net_text_string(&plain));
    net_text_free(&plain);
    return meaning;
}

fmt_mention fmt_find_rate_unit(const char *text, fmt_unit *unit)
{
    static const char breaks[] = " \t\n()[]:,;\\_\"";
    fmt_mention found = FMT_NO_UNIT;
    for (text += strspn(text, breaks); *text; text += strspn(text, breaks)) {
        size_t length = strcspn(text, breaks);
        const size_t word = length;
        length -= text[length - 1] == '.';
        /* A bare prefix, as in "10G", is a unit only after a number. */
        const folded letters = fold(text, length);
        if (strchr(letters.text, 's') && fmt_parse_unit(text, length, NET_BIT_RATE, unit))
            return FMT_RATE_UNIT;
        const size_t stem = strcspn(text, "/") < length ? strcspn(text, "/") : length;
        if (net_choice_find(
                "kb|mb|gb|tb|kbit|mbit|gbit|tbit|bytes|kbytes|mbytes|gbytes|erlang|erlangs|pps",
                fold(text, stem).text) != NET_NONE)
            found = FMT_OTHER_UNIT;
        text += word;
    }
    return found;
}
