/* For the approximate methods: what a station of varying speed is like, given only its mean length.
 */
#ifndef LIBNET_PROFILE_H
#define LIBNET_PROFILE_H

#include "station.h"

typedef struct neti_profile_point {
    double length;
    double stretch; /* E[(n + 1) / speed(n + 1)] */
    double empty;
} neti_profile_point;

typedef NET_LIST(neti_profile_point) neti_profile;

/* Tabulates the station with up to `jobs` jobs. `thinking` is the part of the jobs elsewhere that
 * are at delays. False when memory runs out. */
bool neti_profile_build(neti_profile *profile, const neti_station *station, size_t jobs,
                        double thinking);

neti_profile_point neti_profile_at(const neti_profile *profile, double length);

#endif
