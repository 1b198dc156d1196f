/* Rows and columns are scaled in turn until both meet their totals (Kruithof, 1937). */
#include <trunkline/fit.h>

#include <string.h>

enum { MOST_ROUNDS = 20000 };

typedef struct miss {
    double part;
    net_id node;
    bool receives;
} miss;

static net_id end_of(const net_demand *d, bool receives)
{
    return receives ? d->to : d->from;
}

/* Returns the worst miss before the scaling; an infinite one for a total that no demand can meet.
 */
static miss scale_side(const net_network *n, const double *totals, bool receives, double *factors,
                       double *sums)
{
    miss worst = {0, 0, receives};
    memset(sums, 0, n->node_count * sizeof *sums);
    for (net_id i = 0; i < n->demand_count; i++)
        sums[end_of(&n->demands[i], receives)] +=
            net_demand_travels(&n->demands[i]) ? factors[i] * n->demands[i].rate : 0;
    for (net_id node = 0; node < n->node_count; node++) {
        sums[node] =
            isnan(totals[node]) || totals[node] == sums[node] ? 1 : totals[node] / sums[node];
        worst = fabs(sums[node] - 1) > worst.part ? (miss){fabs(sums[node] - 1), node, receives}
                                                  : worst;
    }
    for (net_id i = 0; isfinite(worst.part) && i < n->demand_count; i++)
        factors[i] *=
            net_demand_travels(&n->demands[i]) ? sums[end_of(&n->demands[i], receives)] : 1;
    return worst;
}

net_status net_fit_totals(const net_network *network, net_totals totals, double *factors,
                          net_diag *diag)
{
    const net_network *n = network;
    double sent = 0;
    double received = 0;
    for (net_id i = 0; i < n->node_count; i++) {
        sent += totals.sent[i];
        received += totals.received[i];
    }
    if (fabs(sent - received) > 1e-9 * sent)
        return net_error(
            diag, NET_NOWHERE,
            "the nodes are to send %s bit/s and to receive %s bit/s; those must be equal",
            net_format_result(sent).text, net_format_result(received).text);
    net_arena scratch = {0};
    double *sums = NET_NEW(&scratch, double, n->node_count);
    miss worst = {1, 0, false};
    for (net_id i = 0; i < n->demand_count; i++)
        factors[i] = 1;
    for (int round = 0; sums && round < MOST_ROUNDS && worst.part > 3e-9 && isfinite(worst.part);
         round++) {
        const miss rows = scale_side(n, totals.sent, false, factors, sums);
        const miss columns = scale_side(n, totals.received, true, factors, sums);
        worst = rows.part >= columns.part ? rows : columns;
    }
    net_arena_free(&scratch);
    if (!sums || worst.part <= 3e-9)
        return sums ? NET_OK : NET_NO_MEMORY;
    return net_give_up(diag, "no scaling of these demands meets the totals: node \"%s\" %s %s",
                       n->nodes[worst.node].name,
                       isinf(worst.part) ? "has no demand by which to"
                                         : "has too few partners, or too small, for what it is to",
                       worst.receives ? "receive" : "send");
}
