/* The one line that tells what an import found and assumed. */
#include <string.h>

#include "import.h"

enum { IGNORED_SHOWN = 6 };

static void add_clause(net_text *text, const char *format, va_list arguments) NET_PRINTF(2, 0);
static void add_clause(net_text *text, const char *format, va_list arguments)
{
    net_text_add(text, "; ");
    net_text_vprintf(text, format, arguments);
}

void fmt_import_assume(fmt_import *import, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_clause(&import->tally.assumed, format, arguments);
    va_end(arguments);
}

void fmt_import_observe(fmt_import *import, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_clause(&import->tally.observed, format, arguments);
    va_end(arguments);
}

void fmt_import_ignore(fmt_import *import, const char *what)
{
    if (import->tally.ignored.list.count <= IGNORED_SHOWN)
        fmt_need(import->reader, net_names_add(&import->tally.ignored, what) != NET_NONE);
}

static void observe_count(fmt_import *import, size_t count, const char *noun, const char *rest)
{
    if (count)
        fmt_import_observe(import, "%zu %s%s %s", count, noun, net_plural(count), rest);
}

static net_id find_part(net_id *parts, net_id node)
{
    while (parts[node] != node)
        node = parts[node] = parts[parts[node]];
    return node;
}

static int ascending(const void *left, const void *right)
{
    const uint64_t a = *(const uint64_t *)left;
    const uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* In a typed table, "london" beside "London" is more likely one node than two. */
static void warn_of_twins(fmt_import *import, const net_names *ends)
{
    net_names folded = {0};
    net_text name = {0};
    for (size_t i = 0; i < ends->list.count && fmt_reading(import->reader); i++) {
        net_text_truncate(&name, 0);
        for (const char *at = ends->list.items[i]; *at; at++)
            net_text_char(&name, (char)(*at >= 'A' && *at <= 'Z' ? *at | 0x20 : *at));
        const net_id id = net_names_add(&folded, net_text_string(&name));
        if (fmt_need(import->reader, id != NET_NONE && !name.failed) && id < i) {
            net_warn(import->reader->diag, fmt_at_line(import->reader, 0),
                     "\"%s\" and \"%s\" differ only in letter case, and are taken as two nodes",
                     ends->list.items[id], ends->list.items[i]);
            break;
        }
    }
    net_text_free(&name);
    net_names_free(&folded);
}

void fmt_observe_shape(fmt_import *import, const fmt_direction *links, size_t count,
                       const net_names *ends)
{
    net_id *parts = NET_NEW(&import->arena, net_id, ends->list.count);
    uint64_t *keys = NET_NEW(&import->arena, uint64_t, count);
    if (!count || !fmt_need(import->reader, parts && keys))
        return;
    size_t components = ends->list.count;
    size_t loops = 0;
    size_t kept = 0;
    for (net_id node = 0; node < components; node++)
        parts[node] = node;
    for (const fmt_direction *d = links; d < links + count; d++) {
        if (d->from == NET_NONE)
            continue;
        const net_id a = find_part(parts, d->from);
        const net_id b = find_part(parts, d->to);
        components -= a != b;
        parts[a] = b;
        loops += d->from == d->to;
        const bool swapped = import->links == FMT_TWO_WAY && d->from > d->to;
        keys[kept++] = swapped ? (uint64_t)d->to << 32 | d->from : (uint64_t)d->from << 32 | d->to;
    }
    net_sort(keys, kept, sizeof *keys, ascending);
    size_t parallel = 0;
    for (size_t i = 1; i < kept; i++)
        parallel += keys[i] == keys[i - 1];
    observe_count(import, parallel, "extra parallel link", "kept");
    observe_count(import, loops, "self-loop", "kept, to carry nothing");
    if (components > 1)
        fmt_import_observe(import, "%zu separate components", components);
    if (import->ends_by_name)
        warn_of_twins(import, ends);
}

static void add_findings(fmt_import *import)
{
    const fmt_tally *t = &import->tally;
    if (t->bare_rates)
        fmt_import_assume(import, "bare rates taken as bit/s (see --unit)");
    if (t->bare_delays)
        fmt_import_assume(import, "bare delays taken as seconds%s",
                          t->longest_delay >= 0.5 ? ", though --delay-unit ms is likelier"
                                                  : " (see --delay-unit)");
    if (t->unknown_cells)
        fmt_import_assume(import, "%zu cell%s without a known value taken as no traffic",
                          t->unknown_cells, net_plural(t->unknown_cells));
    observe_count(import, t->renamed, "node", "with a repeated label named LABEL~ID");
    if (t->unplaced < t->nodes)
        observe_count(import, t->unplaced, "node", "without a position");
    observe_count(import, t->without_capacity, "link", "without a capacity (see --capacity)");
    observe_count(import, t->repeated_demands, "demand", "for a pair that had one, added to it");
    observe_count(import, t->local, "demand", "from a node to itself kept, to use no link");
    net_text *observed = &import->tally.observed;
    for (size_t i = 0; i < t->ignored.list.count; i++)
        net_text_printf(observed, "%s%s", i ? ", " : "; not used: ",
                        i < IGNORED_SHOWN ? t->ignored.list.items[i] : "and more");
}

void fmt_report_import(fmt_import *import)
{
    fmt_reader *reader = import->reader;
    const fmt_tally *t = &import->tally;
    if (reader->status != NET_OK)
        return;
    if (!t->nodes && !t->links && !t->demands && !import->ours && !import->one_matrix &&
        !import->no_topology) {
        fmt_fault(reader, 0, "it was read as %s, and holds no nodes, links or demands",
                  import->format);
        return;
    }
    reader->statements++;
    add_findings(import);
    net_text line = {0};
    const size_t counts[] = {t->nodes, t->links, t->demands};
    for (net_kind kind = NET_NODE; kind <= NET_DEMAND; kind++)
        if (counts[kind - NET_NODE])
            net_text_printf(&line, ", %zu %s%s", counts[kind - NET_NODE], net_kind_name(kind),
                            net_plural(counts[kind - NET_NODE]));
    if (!reader->repeats)
        net_note(reader->diag, fmt_at_line(reader, 0), "%s%s%s%s", import->format,
                 net_text_string(&line), net_text_string(&t->assumed),
                 net_text_string(&t->observed));
    net_text_truncate(&line, 0);
    net_text_printf(&line, "On import:%s", t->assumed.length ? t->assumed.data + 1 : "");
    if (fmt_need(reader, !line.failed && !t->assumed.failed && !t->observed.failed) &&
        t->assumed.length)
        fmt_remark(reader, line.data);
    net_text_free(&line);
}
