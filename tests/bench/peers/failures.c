/* The `failures` workloads in igraph: all distances, afresh for each failure.
 * Usage: igraph-failures [LINK] < FILE. The file holds the numbers of nodes and links, then each
 * link's ends and weight. So that the answers can be compared, loads are derived for the intact
 * network and for the failure of LINK, or without it for every failure. */
#include <igraph.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_NODES = 1000, MOST_LINKS = 2000 };

static igraph_integer_t nodes, links;
static igraph_integer_t ends[MOST_LINKS][2];
static double weights[MOST_LINKS];

static igraph_integer_t read_number(igraph_integer_t most)
{
    char word[16] = "";
    const long number = scanf("%15s", word) == 1 ? strtol(word, NULL, 10) : -1;
    if (number < 0 || number > most)
        abort();
    return number;
}

static void find_distances(igraph_integer_t failed, igraph_matrix_t *distance)
{
    igraph_vector_int_t edges;
    igraph_vector_t costs;
    igraph_t graph;
    igraph_vector_int_init(&edges, 0);
    igraph_vector_init(&costs, 0);
    for (igraph_integer_t i = 0; i < links; i++)
        if (i != failed) {
            igraph_vector_int_push_back(&edges, ends[i][0]);
            igraph_vector_int_push_back(&edges, ends[i][1]);
            igraph_vector_push_back(&costs, weights[i]);
        }
    igraph_create(&graph, &edges, nodes, IGRAPH_UNDIRECTED);
    igraph_distances_dijkstra(&graph, distance, igraph_vss_all(), igraph_vss_all(), &costs,
                              IGRAPH_ALL);
    igraph_destroy(&graph);
    igraph_vector_destroy(&costs);
    igraph_vector_int_destroy(&edges);
}

/* Every node sends 1 to the destination, split equally at each hop. Weights are whole, so the nodes
 * can be taken one distance at a time, from the farthest. Arcs 2i and 2i + 1 are link i. */
static void add_loads(igraph_integer_t failed, const double *distance, double *loads)
{
    double transit[MOST_NODES] = {0};
    int ways[MOST_NODES] = {0};
    bool used[2 * MOST_LINKS] = {false};
    double farthest = 0;
    for (igraph_integer_t arc = 0; arc < 2 * links; arc++) {
        const igraph_integer_t from = ends[arc / 2][arc % 2];
        used[arc] = arc / 2 != failed &&
                    distance[from] == weights[arc / 2] + distance[ends[arc / 2][1 - arc % 2]];
        ways[from] += used[arc];
        farthest = fmax(farthest, distance[from]);
    }
    for (int level = (int)farthest; level > 0; level--)
        for (igraph_integer_t arc = 0; arc < 2 * links; arc++) {
            const igraph_integer_t from = ends[arc / 2][arc % 2];
            if (used[arc] && distance[from] == level) {
                loads[arc] += (1 + transit[from]) / ways[from];
                transit[ends[arc / 2][1 - arc % 2]] += (1 + transit[from]) / ways[from];
            }
        }
}

static double busiest(igraph_integer_t failed, const igraph_matrix_t *distance)
{
    double loads[2 * MOST_LINKS] = {0};
    double most = 0;
    for (igraph_integer_t to = 0; to < nodes; to++)
        add_loads(failed, &MATRIX(*distance, 0, to), loads);
    for (igraph_integer_t arc = 0; arc < 2 * links; arc++)
        most = fmax(most, loads[arc]);
    return most;
}

int main(int argc, char **argv)
{
    nodes = read_number(MOST_NODES);
    links = read_number(MOST_LINKS);
    for (igraph_integer_t i = 0; i < links; i++) {
        ends[i][0] = read_number(nodes - 1);
        ends[i][1] = read_number(nodes - 1);
        weights[i] = (double)read_number(INT16_MAX);
    }
    igraph_matrix_t distance;
    igraph_matrix_init(&distance, 0, 0);
    find_distances(-1, &distance);
    double worst = busiest(-1, &distance);
    printf("max_load %.9f\n", worst);
    for (igraph_integer_t failed = 0; failed < links; failed++) {
        find_distances(failed, &distance);
        if (argc < 2 || failed == strtol(argv[1], NULL, 10))
            worst = fmax(worst, busiest(failed, &distance));
    }
    printf("worst_load %.9f\n", worst);
    igraph_matrix_destroy(&distance);
    return 0;
}
