/* Feeds arbitrary bytes to every reader. What is accepted must also be written in every format, and
 * must read back from the stream as the same model. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <trunkline/media.h>
#include <unistd.h>

#include "formats/reader/source.h"
#include "formats/stream/stream.h"
#include "formats/write/writer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static net_status load(fmt_source *source, const char *bytes, size_t size, net_diag *diag)
{
    const int fd = memfd_create("input", 0);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", fd);
    if (fd < 0 || !fmt_write_fully(fd, bytes, size))
        abort();
    const char *paths[] = {path};
    const net_status status = fmt_source_read(source, paths, 1, &(fmt_import_options){0}, diag);
    close(fd);
    return status;
}

static void check_round_trip(const net_model *model, void (*write)(fmt_buffer *, const net_model *),
                             net_diag *diag)
{
    fmt_buffer text = {0};
    fmt_source again = {0};
    write(&text, model);
    if (text.text.length && (load(&again, text.text.data, text.text.length, diag) != NET_OK ||
                             net_model_digest(again.base) != net_model_digest(model))) {
        fprintf(stderr, "this does not read back:\n%s", text.text.data);
        abort();
    }
    fmt_source_free(&again);
    net_text_free(&text.text);
}

static void write_as(const net_model *model, const char *format, net_diag *diag)
{
    fmt_output *output = NULL;
    fmt_writer writer = {0};
    if (fmt_output_open(&output, "/dev/null", diag) == NET_OK &&
        fmt_writer_open(&writer, fmt_format_named(format), FMT_REPORT_DEFAULTS, output, model) ==
            NET_OK)
        fmt_writer_close(&writer, diag);
    fmt_writer_free(&writer);
    fmt_output_free(output);
}

static void build_levels(const net_network *network, net_diag *diag)
{
    net_queueing queueing;
    net_media media;
    net_queueing_build(&queueing, network->model, diag);
    net_media_build(&media, network, diag);
    net_queueing_free(&queueing);
    net_media_free(&media);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const formats[] = {"tsv", "json",      "text",   "html",    "graphml",
                                          "gml", "node-link", "sndlib", "records", "dot"};
    if (memmem(data, size, "include", strlen("include")) ||
        memmem(data, size, "sample", strlen("sample"))) /* it would read the machine's files */
        return -1;
    net_diag diag = {.error_limit = 20};
    fmt_source source;
    net_network network = {0};
    if (load(&source, (const char *)data, size, &diag) == NET_OK &&
        net_network_build(&network, source.base, &diag) == NET_OK) {
        check_round_trip(source.base, fmt_stream_model, &diag);
        check_round_trip(source.base, fmt_yaml_model, &diag);
        build_levels(&network, &diag);
        write_as(source.base, formats[size % NET_COUNT(formats)], &diag);
        for (size_t i = 0; i < fmt_spool_count(source.cases); i++) {
            net_model *model = NULL;
            fmt_spool_load(source.cases, i, source.base, &model, &diag);
            net_model_free(model);
        }
    }
    net_network_free(&network);
    fmt_source_free(&source);
    net_diag_clear(&diag);
    return 0;
}
