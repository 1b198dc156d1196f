#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "check.h"
#include "formats/io/output.h"
#include "formats/reader/source.h"

void fixture_open(fixture *f, const char *format, ...)
{
    net_text text = {0};
    va_list arguments;
    va_start(arguments, format);
    net_text_vprintf(&text, format, arguments);
    va_end(arguments);
    char path[] = "/tmp/trunkline-test-XXXXXX";
    const int fd = mkstemp(path);
    const char *paths[] = {path};
    fmt_source source = {0};
    *f = (fixture){0};
    bool ok = fd >= 0 && fmt_write_fully(fd, text.data, text.length) && close(fd) == 0 &&
              fmt_source_read(&source, paths, 1, &(fmt_import_options){0}, &f->diag) == NET_OK;
    unlink(path);
    f->model = source.base;
    source.base = NULL;
    fmt_source_free(&source);
    ok = ok && net_network_build(&f->network, f->model, &f->diag) == NET_OK &&
         net_routes_build(&f->routes, &f->network) == NET_OK;
    if (!ok) {
        printf("Bail out! %s in:\n%s\n",
               f->diag.messages.count ? f->diag.messages.items[0].text : "no model", text.data);
        exit(EXIT_FAILURE);
    }
    net_text_free(&text);
}

void fixture_close(fixture *f)
{
    net_routes_free(&f->routes);
    net_network_free(&f->network);
    net_model_free(f->model);
    net_diag_clear(&f->diag);
}

static bool matches(const net_record *result, net_key key, const char *wanted)
{
    const char *text = net_record_text(result, key);
    return text && wanted ? strcmp(text, wanted) == 0 : text == wanted;
}

net_estimate fixture_result(const fixture *f, const char *by, net_subject subject, const char *name,
                            const char *from, const char *class_name, net_key metric)
{
    for (size_t i = 0; i < net_model_count(f->model, NET_RESULT); i++) {
        const net_record *r = net_model_record(f->model, NET_RESULT, i);
        if (strcmp(r->name, name) == 0 && net_result_subject(r) == subject &&
            matches(r, NET_KEY_BY, by) && (!from || matches(r, NET_KEY_FROM, from)) &&
            matches(r, NET_KEY_CLASS, class_name) && net_record_text(r, metric))
            return net_result_get(r, metric);
    }
    return net_point(NAN);
}

static void random_link(net_text *out, net_random *random, uint32_t id, uint32_t nodes,
                        const char *keys)
{
    static const char *const weights[] = {"0.1", "0.2", "0.3", "0.1", "0.2", "0.1+0.2", "1/3", "0"};
    const uint32_t a = net_random_below(random, nodes);
    const uint32_t b = net_random_below(random, nodes);
    const uint32_t form = a == b ? 0 : net_random_below(random, 6);
    net_text_printf(out, "link l%u from=n%u to=n%u capacity=%uk delay=%ums srlg=g%u %s", id, a, b,
                    20 + 10 * (id % 3), id % 4, id % 5, keys);
    net_text_printf(out, " weight=%s", weights[net_random_below(random, NET_COUNT(weights))]);
    if (form == 1)
        net_text_add(out, " reverse_weight=0.2 overhead=1ms");
    if (form == 2 || form == 3)
        net_text_add(out, " directed=true");
    if (form == 3)
        net_text_printf(
            out, "\nlink r%u from=n%u to=n%u capacity=25k weight=0.1 directed=true pair=l%u %s", id,
            b, a, id, keys);
    net_text_char(out, '\n');
    if (form == 4)
        net_text_printf(out, "demand p%u from=n%u to=n%u class=c0 rate=300 route=l%u\n", id, a, b,
                        id);
}

void random_network(net_text *out, uint64_t seed, const char *link_keys)
{
    net_random random = net_random_stream(seed, 0, "test network");
    const uint32_t nodes = 3 + net_random_below(&random, 8);
    const uint32_t links = nodes + net_random_below(&random, 2 * nodes);
    net_text_printf(out, "routing r method=%s\n", seed % 4 ? "ecmp" : "shortest");
    net_text_add(out,
                 "class c0 size=exp(100bit) priority=2\nclass c1 size=40bit priority=1 weight=3\n");
    for (uint32_t i = 0; i < nodes; i++)
        net_text_printf(out, "node n%u\n", i);
    for (uint32_t i = 0; i < links; i++)
        random_link(out, &random, i, nodes, link_keys);
    net_text_printf(out, "link always from=n0 to=n2 capacity=20k %s\n", link_keys);
    net_text_add(out, "demand always from=n0 to=n2 class=c1 rate=500\n");
    for (uint32_t i = 0; i < 3 * nodes; i++) {
        const uint32_t from = net_random_below(&random, nodes);
        const uint32_t to = net_random_below(&random, nodes);
        net_text_printf(out, "demand d%u from=n%u to=n%u class=c%u rate=%u\n", i, from, to, i % 2,
                        100 * net_random_below(&random, 12));
    }
}
