/* The one description of every record and key. It drives checking, both spellings of the stream
 * and the reference manual. */
#ifndef TRUNKLINE_SCHEMA_H
#define TRUNKLINE_SCHEMA_H

#include <trunkline/number.h>

/* In the order in which they are written. */
typedef enum net_kind {
    NET_NETWORK,
    NET_REMARK,
    NET_PARAM,
    NET_SAMPLE,
    NET_ROUTING,
    NET_CLASS,
    NET_NODE,
    NET_LINK,
    NET_DEMAND,
    NET_EVENT,
    NET_SUBMODEL,
    NET_INSTANCE,
    NET_VARIABLE,
    NET_QUEUE,
    NET_CHAIN,
    NET_STEP,
    NET_MEDIUM,
    NET_TRAFFIC,
    NET_SHARE,
    NET_FORWARD,
    NET_PATH,
    NET_DYNAMICS,
    NET_LEVEL,
    NET_RATE,
    NET_AUXILIARY,
    NET_TABLE,
    NET_SERIES,
    NET_SHARD,
    NET_CHANGE,
    NET_CASE,
    NET_RESULT,
    NET_KIND_COUNT
} net_kind;

/* clang-format off */
#define NET_KEYS(K) \
    K(TEXT, text) K(VALUE, value) K(METHOD, method) K(METRIC, metric) K(TIME, time) \
    K(SIZE, size) K(PRIORITY, priority) K(RESAMPLE, resample) K(CHANNELS, channels) \
    K(LAT, lat) K(LON, lon) K(X, x) K(Y, y) K(MASS, mass) K(DOWN, down) K(BUFFERS, buffers) \
    K(INPUT_LIMIT, input_limit) K(EXIT_CAPACITY, exit_capacity) \
    K(FROM, from) K(TO, to) K(CAPACITY, capacity) K(DIRECTED, directed) K(PAIR, pair) \
    K(WEIGHT, weight) K(REVERSE_WEIGHT, reverse_weight) K(DELAY, delay) K(OVERHEAD, overhead) \
    K(BUFFER, buffer) K(DISCIPLINE, discipline) K(SRLG, srlg) K(MODULES, modules) \
    K(SETUP_COST, setup_cost) \
    K(CLASS, class) K(RATE, rate) K(ARRIVALS, arrivals) K(ERLANGS, erlangs) K(ROUTE, route) \
    K(WINDOW, window) K(ADMISSION, admission) K(ACCESS_RATE, access_rate) K(SHARES, shares) \
    K(LOCAL_TOKENS, local_tokens) K(EXEMPT, exempt) \
    K(POWER, power) K(DEADLOCK_RISK, deadlock_risk) K(BEST_WINDOW, best_window) \
    K(BEST_INPUT_LIMIT, best_input_limit) K(GAIN, gain) \
    K(TRANSIT_THROUGHPUT, transit_throughput) K(EXTERNAL_THROUGHPUT, external_throughput) \
    K(TRANSIT_DELAY, transit_delay) K(EXTERNAL_DELAY, external_delay) \
    K(PEAK, peak) K(SUSTAINED, sustained) K(BURST, burst) K(PAYLOAD, payload) K(MIX, mix) \
    K(CIRCUIT_BANDWIDTH, circuit_bandwidth) K(CELL_BANDWIDTH, cell_bandwidth) \
    K(EFFECTIVE_BANDWIDTH, effective_bandwidth) K(SAVING, saving) \
    K(EFFECTIVE_SAVING, effective_saving) \
    K(BLOCKING, blocking) K(ADMISSION_DELAY, admission_delay) K(TRANSIT_BLOCKING, transit_blocking) \
    K(INPUT_BLOCKING, input_blocking) K(DEADLOCK, deadlock) K(DEADLOCK_TIME, deadlock_time) \
    K(CARRIED, carried) K(CHANNELS_NEEDED, channels_needed) K(WAIT, wait) \
    K(WAIT_PROBABILITY, wait_probability) K(SERVICE_LEVEL, service_level) \
    K(ABANDONMENT, abandonment) \
    K(SERVERS, servers) K(POPULATION, population) K(START, start) K(CHAIN, chain) \
    K(QUEUE, queue) K(SERVICE, service) K(VISITS, visits) K(NEXT, next) \
    K(RATES, rates) K(PREEMPTIVE, preemptive) K(INTERARRIVAL, interarrival) \
    K(VALUES, values) K(FILE, file) K(UNIT, unit) K(NEEDS, needs) K(WITH, with) K(COPIES, copies) K(SCOPE, scope) \
    K(TOKENS, tokens) K(OVERTAKE, overtake) K(QUANTUM, quantum) K(ROOM, room) K(FULL, full) \
    K(PLACE, place) K(FUSION, fusion) K(ASSIGN, assign) K(ALLOCATE, allocate) K(TAKE, take) K(GIVE, give) \
    K(RELEASE, release) K(DESTROY, destroy) K(CREATE, create) K(SPLIT, split) K(FISSION, fission) \
    K(OVERFLOW, overflow) K(RESPONSE_SD, response_sd) K(RESPONSE_P50, response_p50) \
    K(RESPONSE_P95, response_p95) K(RESPONSE_P99, response_p99) K(RESPONSE_MAX, response_max) \
    K(LENGTH_SD, length_sd) K(LENGTH_P95, length_p95) K(LENGTH_MAX, length_max) \
    K(TOKENS_IN_USE, tokens_in_use) K(UNFINISHED, unfinished) K(MEAN, mean) K(FINAL, final) \
    K(BANDWIDTH, bandwidth) K(MISS, miss) K(ACK, ack) K(ACK_BAND, ack_band) K(ACK_VIA, ack_via) \
    K(ENTER, enter) K(NODE, node) K(TRAFFIC, traffic) K(MEDIA, media) K(EXIT, exit) K(GROUP, group) \
    K(RESIDENCE, residence) K(BOTTLENECK, bottleneck) K(SATURATION, saturation) \
    K(MIN_THROUGHPUT, min_throughput) K(MAX_THROUGHPUT, max_throughput) \
    K(MIN_RESPONSE, min_response) K(MAX_RESPONSE, max_response) \
    K(PROBABILITY, probability) K(AT_LEAST, at_least) K(MISS_RATE, miss_rate) \
    K(ACK_LOAD, ack_load) K(DELAY_VARIANCE, delay_variance) \
    K(SOURCE, source) K(ON, on) K(OFF, off) K(OFF_RATE, off_rate) K(STATES, states) K(STOP, stop) \
    K(AT, at) K(UNTIL, until) K(LINK, link) K(DEMAND, demand) K(SCALE, scale) \
    K(RECONVERGE, reconverge) K(UPDATE, update) K(DAMPING, damping) \
    K(CHOKE, choke) K(CHOKE_DELAY, choke_delay) K(CHOKE_SPAN, choke_span) \
    K(STEP, step) K(INITIAL, initial) K(INFLOW, inflow) K(OUTFLOW, outflow) K(POINTS, points) \
    K(TIMES, times) K(JITTER, jitter) K(PEAK_LOAD, peak_load) K(BACKLOG, backlog) \
    K(PEAK_BACKLOG, peak_backlog) K(MIN, min) K(MAX, max) K(SWING, swing) K(POLARITY, polarity) \
    K(RESOLUTION, resolution) K(BITS_OFFERED, bits_offered) K(BITS_DELIVERED, bits_delivered) \
    K(BITS_LOST, bits_lost) K(BITS_IN_FLIGHT, bits_in_flight) \
    K(DIRECTION, direction) K(CASES, cases) K(REPLICA, replica) K(REPLICAS, replicas) \
    K(REPLICATES, replicates) K(LOAD_P95, load_p95) K(UTILIZATION_P95, utilization_p95) \
    K(PEAK_UTILIZATION, peak_utilization) K(BUSY_HOUR, busy_hour) K(BUSY_HOUR_LOAD, busy_hour_load) \
    K(TIME_ABOVE, time_above) K(COVERAGE, coverage) K(GROWTH, growth) K(DAYS_LEFT, days_left) \
    K(KEY, key) K(WAS, was) K(NOW, now) K(DUE, due) K(BEFORE, before) K(AFTER, after) \
    K(BOUND, bound) K(GAP, gap) K(HEADROOM, headroom) K(MAX_DELAY, max_delay) K(MAX_MISS, max_miss) \
    K(BY, by) K(OF, of) K(MODEL, model) K(WARNING, warning) \
    K(LOAD, load) K(UTILIZATION, utilization) K(THROUGHPUT, throughput) K(LENGTH, length) \
    K(RESPONSE, response) K(DELAY_P95, delay_p95) K(LOSS, loss) K(OFFERED, offered) \
    K(UNROUTED, unrouted) K(UNSTABLE, unstable) K(UNSETTLED, unsettled) \
    K(MAX_UTILIZATION, max_utilization) K(MAX_LOAD, max_load) K(BUSIEST, busiest) \
    K(WORST_LOAD, worst_load) K(WORST_UTILIZATION, worst_utilization) \
    K(WORST_FAILURE, worst_failure) K(FAILURES, failures) \
    K(PATHS, paths) K(SHARE, share) K(COST, cost) K(HOPS, hops) K(PROPAGATION, propagation) \
    K(VIA, via) K(NODES, nodes) K(LINKS, links) K(DEMANDS, demands) K(DEGREE, degree) \
    K(MIN_DEGREE, min_degree) K(MEAN_DEGREE, mean_degree) K(MAX_DEGREE, max_degree) \
    K(DIAMETER, diameter) K(COMPONENTS, components) K(BRIDGES, bridges) K(BRIDGE, bridge) \
    K(CUT_NODES, cut_nodes) K(CUT_NODE, cut_node) \
    K(SEED, seed) K(REPLICATIONS, replications) K(DURATION, duration) K(WARMUP, warmup) \
    K(INTERVALS, intervals) K(SECTIONS, sections) K(PARTIAL, partial) \
    K(CONFIDENCE, confidence) K(PRECISION, precision) K(EVENTS, events) \
    K(MESSAGES_OFFERED, messages_offered) K(MESSAGES_DELIVERED, messages_delivered) \
    K(MESSAGES_DROPPED, messages_dropped) K(MESSAGES_IN_FLIGHT, messages_in_flight)

typedef enum net_key {
#define NET_KEY_ENUMERATOR(id, name) NET_KEY_##id,
    NET_KEYS(NET_KEY_ENUMERATOR)
#undef NET_KEY_ENUMERATOR
    NET_KEY_COUNT
} net_key;
/* clang-format on */

typedef enum net_type {
    NET_TYPE_NUMBER,
    NET_TYPE_DISTRIBUTION,
    NET_TYPE_FLAG,
    NET_TYPE_CHOICE,
    NET_TYPE_REFERENCE, /* the name of a record of the `target` kind */
    NET_TYPE_LIST,      /* items set apart by NET_LIST_SEPARATOR */
    NET_TYPE_TEXT,
    NET_TYPE_METRIC /* "value" or "value(lo,hi)", in base units */
} net_type;

/* Names hold no control character, so this one can set them apart. */
#define NET_LIST_SEPARATOR '\x1F'

typedef enum net_range {
    NET_NOT_NEGATIVE,
    NET_POSITIVE,
    NET_WHOLE,    /* 0, 1, 2 ... */
    NET_COUNTING, /* 1, 2, 3 ... */
    NET_LIMIT,    /* 1, 2, 3 ... or inf */
    NET_FINITE,
    NET_LATITUDE,
    NET_LONGITUDE,
    NET_UNRESTRICTED
} net_range;

/* NULL if the value is in range; otherwise what it must be. */
const char *net_range_violation(net_range range, double value);

/* Parts of a model that only some methods honour. */
typedef enum net_feature {
    NET_FEATURE_NONE = 0,
    NET_FEATURE_FLOW_CONTROL = 1,
    NET_FEATURE_CIRCUITS = 2,
    NET_FEATURE_QUEUEING = 4,
    NET_FEATURE_MEDIA = 8,
    NET_FEATURE_CELLS = 16,
    NET_FEATURE_SOURCES = 32,
    NET_FEATURE_EVENTS = 64,
    NET_FEATURE_FEEDBACK = 128,
    NET_FEATURE_EQUATIONS = 256,
    NET_FEATURE_HISTORY = 512,
    NET_FEATURE_CHANGES = 1024
} net_feature;

typedef struct net_key_spec {
    net_key key;
    net_type type;
    const char *meaning;
    net_dimension dimension;
    net_range range;
    net_kind target;
    net_feature feature;
    const char *choices;  /* "a|b|c", in the order of the matching enum */
    const char *fallback; /* the default, as a user would write it */
    bool required;
    bool or_size; /* a count that may be given in bits instead */
    bool scoped;  /* its names depend on its submodel, or it may change in a run, so its owner reads
                     it */
} net_key_spec;

typedef struct net_kind_spec {
    const char *name;
    const char *meaning;
    const net_key_spec *keys;
    size_t key_count;
    net_feature feature;
} net_kind_spec;

const net_kind_spec *net_kind_info(net_kind kind);
const char *net_kind_name(net_kind kind);
const char *net_key_name(net_key key);
/* NULL if records of this kind have no such key. */
const net_key_spec *net_key_info(net_kind kind, net_key key);
const net_key_spec *net_key_find(net_kind kind, const char *name);
/* NET_KIND_COUNT if there is none of that name. */
net_kind net_kind_find(const char *name);

#endif
