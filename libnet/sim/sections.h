/* Drives an engine's runs through their warm-up and their sections. */
#ifndef LIBNET_SECTIONS_H
#define LIBNET_SECTIONS_H

#include "control.h"

/* Fills in a sheet whose plan is set, adds to control->events, and looks for a longer warm-up. */
net_status neti_run_round(neti_control *control, neti_sheet *sheet, net_diag *diag);

/* Sets control->event_rate from a short run; it stays 0 if nothing ever happens. */
net_status neti_run_pilot(neti_control *control, net_diag *diag);

/* Repeats the replication that failed, or else the first, for the options' tracer. */
net_status neti_run_trace(const neti_control *control, neti_plan plan, net_diag *diag);

void neti_sheet_free(neti_sheet *sheet);

#endif
