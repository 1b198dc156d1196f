/* Results as a text file for Prometheus's node exporter. */
#ifndef FORMATS_WRITE_PROMETHEUS_H
#define FORMATS_WRITE_PROMETHEUS_H

#include <trunkline/results.h>

#include "formats/io/buffer.h"

/* A metric's lines must stand together, so the buffer must hold all of them until the close. */
void fmt_prometheus_model(fmt_buffer *out, const net_model *model);
void fmt_prometheus_close(fmt_buffer *out);

#endif
