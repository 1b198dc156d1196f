#include "positions.h"

#include <math.h>
#include <string.h>

static double magnitude(const fmt_element *node, net_key key)
{
    const char *text = fmt_element_text(node, key);
    double value = NAN;
    return text && net_parse_number(text, &value) ? fabs(value) : (double)NAN;
}

fmt_placing fmt_judge_positions(fmt_import *import, const fmt_elements *nodes)
{
    size_t in_degrees = 0;
    size_t impossible = 0;
    double widest = 0;
    double tallest = 0;
    for (size_t i = 0; i < nodes->count; i++) {
        const fmt_element *node = &nodes->items[i];
        in_degrees += fmt_element_text(node, NET_KEY_LAT) != NULL;
        impossible += magnitude(node, NET_KEY_LAT) > 90 || magnitude(node, NET_KEY_LON) > 360;
        widest = fmax(widest, magnitude(node, NET_KEY_X));
        tallest = fmax(tallest, magnitude(node, NET_KEY_Y));
    }
    /* A few impossible ones are slips, and are left to be reported. */
    if (impossible > 1 && 2 * impossible > in_degrees) {
        fmt_import_observe(import,
                           "lat and lon cannot be degrees, and are taken as a drawing's y and x");
        return FMT_ALL_DRAWN;
    }
    /* Positions within the unit square are a drawing's, though they could be degrees. */
    if (import->coordinates == FMT_UNSTATED && widest <= 180 && tallest <= 90 &&
        fmax(widest, tallest) > 1) {
        fmt_import_observe(import, "positions taken as longitude and latitude");
        return FMT_ALL_DEGREES;
    }
    return import->coordinates == FMT_GEOGRAPHIC ? FMT_ALL_DEGREES : FMT_KEEP_KEYS;
}

bool fmt_position(const fmt_import *import, const fmt_element *node, fmt_placing placing,
                  net_field *place)
{
    static const net_key keys[FMT_POSITION_KEYS] = {NET_KEY_LON, NET_KEY_LAT, NET_KEY_X, NET_KEY_Y};
    for (size_t k = 0; k < FMT_POSITION_KEYS; k++)
        place[k] = (net_field){keys[k], NULL};
    for (size_t k = 0; k < FMT_POSITION_KEYS; k += 2) {
        const char *across = fmt_element_text(node, keys[k]);
        const char *up = fmt_element_text(node, keys[k + 1]);
        if (!across || !up ||
            (import->origin_unknown && strcmp(across, "0") == 0 && strcmp(up, "0") == 0))
            continue;
        size_t to = placing == FMT_ALL_DRAWN ? 2 : k;
        if (placing == FMT_ALL_DEGREES && !place[0].text)
            to = 0;
        place[to].text = across;
        place[to + 1].text = up;
    }
    return place[0].text || place[2].text;
}
