/* The network drawn in SVG, with links coloured by utilization. */
#ifndef FORMATS_DRAW_MAP_H
#define FORMATS_DRAW_MAP_H

#include "formats/findings/findings.h"

/* Writes the map of normal operation and, if failures were tried, that of each link's worst case,
 * with their legend. Styles come from the page. */
void fmt_put_maps(net_text *out, const fmt_findings *findings);

#endif
