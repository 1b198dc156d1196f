#include "order.h"

enum { LONGEST_LOOP_NAMED = 12 };

typedef enum mark { UNSEEN, OPEN, DONE } mark;

typedef struct frame {
    net_id id;
    uint32_t next; /* instruction */
} frame;

bool neti_uses(const net_equations *q, net_program program, net_id id)
{
    for (uint32_t i = 0; i < program.count; i++) {
        const net_id asked = neti_equation_asked(q, &program.code[i]);
        if (asked == id || (asked != NET_NONE && q->all.items[asked].role >= NET_A_DELAY &&
                            neti_uses(q, q->all.items[asked].program, id)))
            return true;
    }
    return false;
}

static bool is_worked_out(const net_equation *e)
{
    return e->role == NET_A_RATE || e->role == NET_AN_AUXILIARY;
}

static net_status report_loop(const net_equations *q, const frame *stack, size_t depth,
                              net_id again, net_diag *diag)
{
    net_text loop = {0};
    size_t first = depth - 1;
    while (first > 0 && stack[first].id != again)
        first--;
    for (size_t i = first; i < depth && i < first + LONGEST_LOOP_NAMED; i++)
        net_text_printf(&loop, "%s needs ", q->all.items[stack[i].id].name);
    net_record_error(diag, q->all.items[again].record, NET_KEY_VALUE,
                     "an algebraic loop: %s%s%s; put a level or a delay() in it",
                     net_text_string(&loop), depth - first > LONGEST_LOOP_NAMED ? "... needs " : "",
                     q->all.items[again].name);
    net_text_free(&loop);
    return NET_INVALID;
}

/* Depth first, without recursion, since an array may make a long chain. */
static net_status visit(net_equations *q, net_id root, mark *marks, frame *stack, net_diag *diag)
{
    size_t depth = 1;
    stack[0] = (frame){root, 0};
    marks[root] = OPEN;
    while (depth) {
        frame *top = &stack[depth - 1];
        const net_program program = q->all.items[top->id].program;
        if (top->next == program.count) {
            marks[q->order[q->order_count++] = top->id] = DONE;
            depth--;
            continue;
        }
        const net_id id = neti_equation_asked(q, &program.code[top->next++]);
        if (id == NET_NONE || !is_worked_out(&q->all.items[id]) || marks[id] == DONE)
            continue;
        if (marks[id] == OPEN)
            return report_loop(q, stack, depth, id, diag);
        marks[id] = OPEN;
        stack[depth++] = (frame){id, 0};
    }
    return NET_OK;
}

/* A rate cannot be known at an instant, only over a time (King, section 3.2). */
static net_status check_rates(const net_equations *q, net_diag *diag)
{
    const net_record *reported = NULL;
    for (const net_equation *e = q->all.items; e < NET_END(q->all); e++)
        for (uint32_t i = 0; is_worked_out(e) && e->record != reported && i < e->program.count;
             i++) {
            const net_id id = neti_equation_asked(q, &e->program.code[i]);
            if (id != NET_NONE && q->all.items[id].role == NET_A_RATE)
                net_record_error(diag, reported = e->record, NET_KEY_VALUE,
                                 "%s follows the rate %s, and only a level or a delay may; write "
                                 "delay(%s,dt), or make it an auxiliary",
                                 e->name, q->all.items[id].name, q->all.items[id].name);
        }
    return reported ? NET_INVALID : NET_OK;
}

net_status neti_order_equations(net_equations *q, net_diag *diag)
{
    net_arena scratch = {0};
    mark *marks = NET_NEW(&scratch, mark, q->all.count);
    frame *stack = NET_NEW(&scratch, frame, q->all.count);
    q->order = NET_NEW(&q->arena, net_id, q->all.count);
    net_status status = marks && stack && q->order ? NET_OK : NET_NO_MEMORY;
    for (net_id id = 0; status == NET_OK && id < q->all.count; id++)
        if (is_worked_out(&q->all.items[id]) && marks[id] == UNSEEN)
            status = visit(q, id, marks, stack, diag);
    net_arena_free(&scratch);
    return status == NET_OK ? check_rates(q, diag) : status;
}
