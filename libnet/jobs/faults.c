/* What a run tells of one job. */
#include "jobs.h"

void neti_trace_job(const neti_floor *e, const neti_job *job, const char *event, const char *name,
                    double value)
{
    const net_trace_row row = {e->now, event, (double)job->serial, e->q->steps[job->step].name,
                               name,   value};
    e->run.tracer->write(e->run.tracer, &row);
}

void neti_job_fault(neti_floor *e, const neti_job *job, const char *format, ...)
{
    if (e->run.status != NET_OK)
        return;
    const net_step *step = job ? &e->q->steps[job->step] : NULL;
    const net_chain *chain = &e->q->chains[step ? step->chain : e->current_chain];
    net_text text = {0};
    if (step)
        net_text_printf(&text, "step \"%s\": job %s of ", step->name,
                        net_format_result((double)job->serial).text);
    net_text_printf(&text, "chain \"%s\" at %s s in replication %s: ", chain->name,
                    net_format_digits(e->now, 9).text,
                    net_format_result((double)e->run.number + 1).text);
    va_list arguments;
    va_start(arguments, format);
    net_text_vprintf(&text, format, arguments);
    va_end(arguments);
    e->run.status = net_error(&e->run.diag, (step ? step->record : chain->record)->origin, "%s",
                              net_text_string(&text));
    if (job)
        neti_trace(e, job, "fault", "", NAN);
    net_text_free(&text);
}
