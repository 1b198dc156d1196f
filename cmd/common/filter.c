#include "filter.h"

#include <malloc.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <trunkline/parallel.h>
#include <trunkline/topology.h>
#include <unistd.h>

#include "formats/io/input.h"
#include "input.h"
#include "shortage.h"
#include "signals.h"
#include "terminal.h"

enum { ERRORS_SHOWN = 20, SLOTS_PER_THREAD = 2, MOST_THREADS = 1024 };
enum { EXIT_BAD_INPUT = 2, EXIT_UNFINISHED = 3 };

typedef struct slot {
    net_diag diag;
    net_text name;
    fmt_batch batch;
    net_status status;
} slot;

typedef struct levels {
    net_network network;
    net_queueing queueing;
    net_media media;
    net_equations equations;
} levels;

typedef struct run {
    net_job job; /* over the cases */
    cmd_filter *filter;
    cmd_args *args;
    net_diag *diag;
    cmd_terminal terminal;
    const fmt_format *format;
    size_t threads;
    cmd_input input;
    fmt_source source;
    bool outdated; /* the model has changed since its results were computed */
    size_t first_case;
    net_status faults, case_faults; /* that checking has passed over, to find more */
    fmt_output *output;
    fmt_writer writer;
    slot *slots;
} run;

static size_t count_cores(void)
{
#ifdef CPU_COUNT /* a cluster's scheduler may allow fewer than the machine has */
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
#endif
    const long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (size_t)count : 1;
}

/* glibc would come to serve large arrays from its heap, and then clear them page by page. */
static void tune_allocator(void)
{
#ifdef M_MMAP_THRESHOLD
    mallopt(M_MMAP_THRESHOLD, 2 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

static void read_common_options(run *r)
{
    cmd_args *args = r->args;
    const char *name = cmd_value(args, "format");
    const char *path = cmd_value(args, "output");
    if (name && !(r->format = fmt_format_named(name)))
        cmd_choose(args, "format", FMT_FORMAT_NAMES, name);
    if (!r->format && path)
        r->format = fmt_format_for_path(path);
    const char *suffix = path && !r->format ? strrchr(path, '.') : NULL;
    if (suffix && net_choice_find(".pdf|.xls|.xlsx|.ods|.docx|.png|.xml", suffix) != NET_NONE)
        cmd_usage_error(args, "there is no %s output; see --format in --help", suffix);
    const bool to_person = r->filter->for_people && !path && isatty(STDOUT_FILENO);
    if (!r->format)
        r->format = fmt_format_named(r->filter->only_reports || to_person ? "text" : "stream");
    if (r->filter->exports && strcmp(r->format->name, "csv") == 0)
        r->format = fmt_format_named("records");
    if (r->filter->exports && strcmp(r->format->name, "json") == 0)
        r->format = fmt_format_named("node-link");
    if (r->filter->report.rows && r->filter->report.table != NET_KIND_COUNT &&
        r->format->export != fmt_write_records)
        cmd_usage_error(args, "--table goes with CSV output");
    if (cmd_has(args, "plot") && !r->format->set)
        cmd_usage_error(args, "--plot needs a report or a plot as output, such as -o plot.svg");
    cmd_read_input_options(&r->input, args);
    r->input.import.checksums = r->filter->only_reports && r->format->set;
    const uint64_t threads = cmd_whole(args, "jobs", NET_COUNTING, count_cores());
    r->threads = threads < MOST_THREADS ? threads : MOST_THREADS;
    r->terminal.quiet = cmd_has(args, "quiet");
    r->diag->error_limit = r->filter->checks ? 0 : ERRORS_SHOWN;
    if (!r->terminal.quiet && isatty(STDERR_FILENO))
        r->diag->progress = cmd_show_progress;
    if (!r->filter->report.rows)
        r->filter->report = FMT_REPORT_DEFAULTS;
    r->filter->report.one_case = r->filter->only_case != NULL;
}

static net_status read_input(run *r)
{
    static const char *const standard_input[] = {FMT_STANDARD_INPUT};
    const size_t count = r->args->operands.count - r->filter->first_file;
    if (r->filter->reads_nothing)
        return fmt_source_read(&r->source, NULL, 0, &r->input.import, r->diag);
    if (count)
        return fmt_source_read(&r->source, r->args->operands.items + r->filter->first_file, count,
                               &r->input.import, r->diag);
    if (isatty(STDIN_FILENO))
        return net_error(r->diag, NET_NOWHERE, "name a model file, or pipe one in; see --help");
    return fmt_source_read(&r->source, standard_input, 1, &r->input.import, r->diag);
}

/* -D delay=2 is easily meant in the old value's milliseconds. */
static void warn_of_lost_unit(run *r, const char *name, const char *value)
{
    const net_id id = net_model_find(r->source.base, NET_PARAM, name);
    const char *old =
        id == NET_NONE
            ? NULL
            : net_record_text(net_model_record(r->source.base, NET_PARAM, id), NET_KEY_VALUE);
    net_quantity before;
    net_text why = {0};
    double number = 0;
    if (old && net_parse_number(value, &number) && number != 0 &&
        net_evaluate(old, NET_ANY_DIMENSION, NULL, &before, &why) &&
        (before.bits || before.seconds || (before.percent && number > 1)))
        net_warn(r->diag, NET_NOWHERE,
                 "-D %s=%s replaces %s and has no unit, so it is in base units", name, value, old);
    net_text_free(&why);
}

static net_status define(run *r, const char *definition)
{
    const size_t length = strcspn(definition, "=");
    if (!length || !definition[length] || !definition[length + 1])
        return net_error(r->diag, NET_NOWHERE, "-D %s: expected NAME=VALUE", definition);
    net_text name = {0};
    net_text_bytes(&name, definition, length);
    const net_field value = {NET_KEY_VALUE, definition + length + 1};
    warn_of_lost_unit(r, net_text_string(&name), value.text);
    const net_record record = {NET_PARAM, 1, name.data, &value, {"-D", 0}, NULL};
    const net_status status =
        name.failed ? NET_NO_MEMORY : net_model_apply(r->source.base, NET_SET, &record, r->diag);
    net_text_free(&name);
    return status;
}

static net_status edit_base(run *r)
{
    const uint64_t before = net_model_digest(r->source.base);
    net_status status = fmt_source_join_shards(&r->source, r->filter->needs_all_shards,
                                               r->filter->only_reports, r->diag);
    for (size_t i = 0; status <= NET_INVALID && i < r->args->given.count; i++)
        if (r->args->given.items[i].option->letter == 'D')
            status = net_worse(status, define(r, r->args->given.items[i].value));
    if (status == NET_OK && r->faults == NET_OK)
        status = cmd_complete_input(&r->input, &r->source, r->diag);
    if (status == NET_OK && r->filter->edit)
        status = r->filter->edit(r->filter, &r->source, r->diag);
    r->outdated = r->source.amended || net_model_digest(r->source.base) != before;
    return status;
}

/* Results go when this command changes the model, or when something else evidently has. */
static net_status review_results(const run *r, net_model *model, net_diag *diag)
{
    if (r->outdated && r->filter->only_reports && net_model_count(model, NET_RESULT))
        net_warn(diag, NET_NOWHERE, "the results are dropped, because the model is changed here");
    net_status status = r->outdated ? net_model_drop_results(model, NULL, NULL) : NET_OK;
    for (const net_record *stale; status == NET_OK && (stale = net_results_stale(model));) {
        const char *by = net_record_text(stale, NET_KEY_BY);
        net_warn(diag, NET_NOWHERE, "the model has changed since %s computed its results; %s",
                 by ? by : "a command",
                 r->filter->only_reports ? "run it again" : "they are dropped");
        if (r->filter->only_reports)
            break;
        status = net_results_drop_like(model, stale);
    }
    return status;
}

static void free_levels(levels *l)
{
    net_equations_free(&l->equations);
    net_media_free(&l->media);
    net_queueing_free(&l->queueing);
    net_network_free(&l->network);
}

/* Checks the unit's model and appends the results. Free the levels whatever the status. */
static net_status analyse(const run *r, const cmd_unit *unit, levels *l)
{
    net_status status = net_network_build(&l->network, unit->model, unit->diag);
    if (status == NET_OK)
        status = net_media_build(&l->media, &l->network, unit->diag);
    if (status <= NET_INVALID && r->filter->checks)
        status = net_worse(status, net_check_reachability(&l->network, unit->diag));
    if (status <= NET_INVALID)
        status = net_worse(status, net_queueing_build(&l->queueing, unit->model, unit->diag));
    if (status <= NET_INVALID)
        status = net_worse(status, net_equations_build(&l->equations, &l->network, unit->diag));
    if (status == NET_OK && r->faults == NET_OK && r->filter->analyse)
        status = r->filter->analyse(r->filter, unit);
    return status;
}

net_status cmd_emit(const cmd_unit *unit, net_model *model)
{
    return fmt_writer_render(unit->writer, unit->batch, model, unit->diag);
}

net_status cmd_emit_checked(const cmd_unit *unit, net_model *model, net_status status)
{
    net_network network = {0};
    if (status == NET_OK)
        status = net_model_settle(model);
    if (status == NET_OK)
        status = net_network_build(&network, model, unit->diag);
    net_network_free(&network);
    if (status == NET_OK)
        return cmd_emit(unit, model);
    net_model_free(model);
    return status;
}

static void work_on_case(net_job *job, size_t task, size_t slot_index)
{
    const run *r = (const run *)job;
    slot *s = &r->slots[slot_index];
    levels l = {0};
    cmd_unit unit = {NULL,     &l.network,   &l.queueing,
                     &l.media, &l.equations, r->threads / job->threads,
                     &s->diag, &r->writer,   &s->batch};
    s->status = fmt_spool_load(r->source.cases, r->first_case + task, r->source.base, &unit.model,
                               &s->diag);
    net_text_truncate(&s->name, 0);
    net_text_add(&s->name, unit.model ? net_case_heading(unit.model)->name : "");
    if (s->status == NET_OK)
        s->status = review_results(r, unit.model, &s->diag);
    if (s->status == NET_OK || (s->status == NET_INVALID && unit.model && r->filter->checks))
        s->status = net_worse(s->status, analyse(r, &unit, &l));
    const bool writes = s->status == NET_OK && r->output;
    if (writes && r->filter->derive)
        s->status = r->filter->derive(r->filter, &unit);
    free_levels(&l);
    if (writes && !r->filter->derive)
        s->status = cmd_emit(&unit, unit.model);
    else
        net_model_free(unit.model);
}

static net_status finish_case(net_job *job, size_t task, size_t slot_index)
{
    (void)task;
    run *r = (run *)job;
    slot *s = &r->slots[slot_index];
    if (!cmd_print(&r->terminal, &s->diag, net_text_string(&s->name)) || s->name.failed)
        return NET_NO_MEMORY;
    if (r->output)
        return s->status == NET_OK ? fmt_writer_append(&r->writer, &s->batch, r->diag) : s->status;
    r->case_faults = net_worse(r->case_faults, s->status);
    return s->status == NET_INVALID ? NET_OK : s->status;
}

/* Without an output, only checks the cases, all of them. */
static net_status work_on_cases(run *r)
{
    size_t count = fmt_spool_count(r->source.cases);
    if (r->filter->only_case)
        count = 1;
    r->job = (net_job){.work = work_on_case, .commit = finish_case, .what = "cases"};
    net_job_plan(&r->job, count, r->threads, SLOTS_PER_THREAD);
    r->slots = calloc(r->job.slots, sizeof *r->slots);
    if (!r->slots)
        return NET_NO_MEMORY;
    for (size_t i = 0; i < r->job.slots; i++)
        r->slots[i].diag.error_limit = r->diag->error_limit;
    const net_status status = net_job_run(&r->job, r->diag);
    for (size_t i = 0; i < r->job.slots; i++) {
        net_diag_clear(&r->slots[i].diag);
        net_text_free(&r->slots[i].name);
        fmt_batch_free(&r->slots[i].batch);
    }
    free(r->slots);
    return net_worse(status, r->case_faults);
}

static net_status open_output(run *r)
{
    const net_status status = fmt_output_open(&r->output, cmd_value(r->args, "output"), r->diag);
    cmd_remove_if_killed(r->output ? fmt_output_draft_path(r->output) : NULL);
    return status;
}

static net_status start_writing(run *r)
{
    if (!cmd_print(&r->terminal, r->diag, NULL))
        return NET_NO_MEMORY;
    return fmt_writer_open(&r->writer, r->format, r->filter->report, r->output, r->source.base);
}

static net_status work_on_base(run *r)
{
    levels l = {0};
    fmt_batch batch = {0};
    const cmd_unit unit = {r->source.base, &l.network, &l.queueing, &l.media, &l.equations,
                           r->threads,     r->diag,    &r->writer,  &batch};
    /* The output is opened first, so that a bad path does not waste a long run. */
    net_status status = r->faults == NET_OK ? open_output(r) : NET_OK;
    if (status == NET_OK)
        status = net_worse(r->faults, analyse(r, &unit, &l));
    if (status == NET_OK)
        status = start_writing(r);
    if (status == NET_OK && r->filter->derive)
        status = r->filter->derive(r->filter, &unit);
    if (status == NET_OK)
        status = fmt_writer_append(&r->writer, &batch, r->diag);
    fmt_batch_free(&batch);
    free_levels(&l);
    return status;
}

static net_status work_on_all_cases(run *r)
{
    net_status status = r->faults;
    if (r->filter->checks) {
        cmd_print(&r->terminal, r->diag, NULL);
        status = net_worse(status, work_on_cases(r));
    }
    if (status == NET_OK)
        status = open_output(r);
    if (status == NET_OK)
        status = start_writing(r);
    return status == NET_OK ? work_on_cases(r) : status;
}

static net_status execute(run *r)
{
    r->faults = read_input(r);
    if (r->faults != NET_OK &&
        (!r->filter->checks || r->faults != NET_INVALID || r->source.incomplete))
        return r->faults;
    if (r->faults == NET_OK && !cmd_print(&r->terminal, r->diag, NULL))
        return NET_NO_MEMORY;
    net_status status = edit_base(r);
    if (status == NET_OK)
        status = review_results(r, r->source.base, r->diag);
    if (status == NET_OK && r->filter->only_case &&
        (r->first_case = fmt_spool_find(r->source.cases, r->filter->only_case)) == NET_NONE)
        status = net_error(r->diag, NET_NOWHERE, "there is no case \"%s\"", r->filter->only_case);
    if (status == NET_OK)
        status = fmt_spool_count(r->source.cases) ? work_on_all_cases(r) : work_on_base(r);
    if (status == NET_OK)
        status = cmd_ran_out_of_memory() ? NET_NO_MEMORY : fmt_writer_close(&r->writer, r->diag);
    if (status == NET_OK)
        status = cmd_ran_out_of_memory() ? NET_NO_MEMORY : fmt_output_commit(r->output);
    if (status == NET_OK && r->filter->checks)
        net_note(r->diag, NET_NOWHERE, "no problems found");
    return status;
}

int cmd_run(cmd_filter *filter, cmd_args *args)
{
    run r = {.filter = filter,
             .args = args,
             .diag = &args->diag,
             .terminal.program = args->command->name};
    tune_allocator();
    if (!args->answered)
        read_common_options(&r);
    net_status status = args->status == NET_OK && !args->answered ? execute(&r) : args->status;
    if (!cmd_print(&r.terminal, r.diag, NULL) && status != NET_OK)
        status = NET_NO_MEMORY;
    cmd_terminal_close(&r.terminal);
    if (status == NET_NO_MEMORY)
        fprintf(stderr, "%s: out of memory\n", r.terminal.program);

    fmt_writer_free(&r.writer);
    cmd_remove_if_killed(NULL);
    fmt_output_free(r.output);
    fmt_source_free(&r.source);
    free(args->given.items);
    free(args->operands.items);
    if (status == NET_OK)
        return cmd_was_interrupted() ? EXIT_UNFINISHED : EXIT_SUCCESS;
    return status == NET_INVALID ? EXIT_BAD_INPUT : EXIT_UNFINISHED;
}
