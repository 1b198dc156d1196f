/* The records of a model, and their keys. */
#include <math.h>
#include <string.h>

#include "keys.h"

static const net_key_spec network_keys[] = {
    {TEXT(TEXT, "A description, shown under the report's title.")},
};

static const net_key_spec remark_keys[] = {
    {TEXT(TEXT, "What the reader should know."), REQUIRED},
};

static const net_key_spec param_keys[] = {
    {NUMBER(VALUE, ANY_DIMENSION, UNRESTRICTED, "Its value, with any unit; `-D` overrides it."),
     REQUIRED},
};

static const net_key_spec sample_keys[] = {
    {LIST(VALUES, "The observations, each as likely as any other."), REQUIRED},
    {TEXT(FILE, "In place of `values`: a file with one a line, which is read into them.")},
    {TEXT(UNIT, "Of the file's bare numbers.")},
};

static const net_key_spec routing_keys[] = {
    {CHOICE(METHOD, "ecmp|shortest", "Split equally at each hop, or take one shortest path."),
     .fallback = "ecmp"},
    {CHOICE(METRIC, "weight|hops|delay", "What makes a path short."), .fallback = "weight"},
    {NUMBER(RECONVERGE, SECONDS, NOT_NEGATIVE,
            "How long routes stay as they were after an `event`."),
     .fallback = "0"},
    {NUMBER(UPDATE, SECONDS, POSITIVE,
            "Makes routing adapt to the queues, by distance vectors sent this often."),
     FEEDBACK},
    {NUMBER(DAMPING, RATIO, NOT_NEGATIVE,
            "With `update`: from 0, where all traffic moves at once, to just under 1."),
     .fallback = "0"},
};

static const net_key_spec class_keys[] = {
    {DISTRIBUTION(SIZE, BITS, "The size of a message."), .fallback = "exp(1000B)"},
    {NUMBER(PRIORITY, PLAIN, WHOLE,
            "On priority links 1 goes before 2; a class without goes last.")},
    {NUMBER(WEIGHT, PLAIN, POSITIVE, "Its share of a busy `wfq` link."), .fallback = "1"},
    {FLAG(RESAMPLE, "Draw a new size on each hop.")},
    {NUMBER(CHANNELS, PLAIN, COUNTING, "Channels held by one call."), .fallback = "1", CIRCUITS},
    {NUMBER(ACK, BITS, NOT_NEGATIVE, "The acknowledgement that takes each message's token back."),
     .fallback = "0", FLOW_CONTROL},
    {NUMBER(PEAK, BIT_RATE, POSITIVE, "The rate of one source in a burst."), CELLS},
    {NUMBER(SUSTAINED, BIT_RATE, NOT_NEGATIVE, "Its rate between bursts; by default `peak`.")},
    {NUMBER(BURST, RATIO, POSITIVE, "The part of its time that is bursts, such as `30/300`.")},
    {NUMBER(PAYLOAD, BITS, POSITIVE, "Data in a 53-byte cell: `47B` for AAL1, `44B` for AAL2."),
     .fallback = "48B"},
    {NUMBER(MIX, PLAIN, NOT_NEGATIVE, "Its weight in the traffic whose class has no `peak`."),
     .fallback = "0"},
};

static const net_key_spec node_keys[] = {
    {NUMBER(LAT, PLAIN, LATITUDE, "Latitude in degrees.")},
    {NUMBER(LON, PLAIN, LONGITUDE, "Longitude in degrees.")},
    {NUMBER(X, PLAIN, FINITE, "Position on a drawing, rightwards.")},
    {NUMBER(Y, PLAIN, FINITE, "Position on a drawing, upwards.")},
    {NUMBER(MASS, PLAIN, NOT_NEGATIVE, "Its pull in `netgen gravity`; 0 gets no made traffic.")},
    {FLAG(DOWN, "Out of service, with all its links.")},
    {NUMBER(BUFFERS, PLAIN, LIMIT, "Buffers shared by its outgoing links."), FLOW_CONTROL},
    {NUMBER(INPUT_LIMIT, PLAIN, LIMIT, "Buffers that new traffic may fill."), FLOW_CONTROL},
    {NUMBER(EXIT_CAPACITY, BIT_RATE, POSITIVE, "Rate of delivery to hosts."), FLOW_CONTROL},
    {NUMBER(CHOKE, PLAIN, POSITIVE,
            "Holding this many messages, it tells all who send to it to stop."),
     FEEDBACK},
    {NUMBER(CHOKE_SPAN, PLAIN, NOT_NEGATIVE, "They slow down instead, and stop at this many more."),
     .fallback = "0"},
    {NUMBER(CHOKE_DELAY, SECONDS, NOT_NEGATIVE, "How late they hear of it."), .fallback = "0"},
    {LIST(MEDIA, "Its own bandwidth on some media, as `medium:rate`.")},
};

static const net_key_spec link_keys[] = {
    {REFERENCE(FROM, NODE, "One end."), REQUIRED},
    {REFERENCE(TO, NODE, "The other end."), REQUIRED},
    {NUMBER(CAPACITY, BIT_RATE, POSITIVE, "In each direction.")},
    {FLAG(DIRECTED, "It carries traffic only from `from` to `to`.")},
    {REFERENCE(PAIR, LINK, "The opposite directed link, which fails with it.")},
    {NUMBER(WEIGHT, PLAIN, NOT_NEGATIVE, "Routing cost."), .fallback = "1"},
    {NUMBER(REVERSE_WEIGHT, PLAIN, NOT_NEGATIVE, "Cost from `to` to `from`, if it differs.")},
    {NUMBER(DELAY, SECONDS, NOT_NEGATIVE, "Propagation time; it does not hold the link."),
     .fallback = "0"},
    {NUMBER(OVERHEAD, SECONDS, NOT_NEGATIVE, "Extra time for which each message holds the link."),
     .fallback = "0"},
    {NUMBER(BUFFER, PLAIN, LIMIT,
            "Messages in each direction, the one in service included; or a size, such as `2Mbit`."),
     .fallback = "inf", .or_size = true},
    {CHOICE(DISCIPLINE, "fifo|priority|wfq", "Order of service; none preempts."),
     .fallback = "fifo"},
    {LIST(SRLG, "Shared-risk groups, whose links fail together.")},
    {FLAG(DOWN, "Out of service, with its pair.")},
    {LIST(MODULES, "Capacity that `netsolve --size` can add, as `rate:price`.")},
    {NUMBER(SETUP_COST, PLAIN, NOT_NEGATIVE, "The price of giving it its first capacity.")},
    {NUMBER(CHANNELS, PLAIN, WHOLE, "Circuits, shared by both directions."), CIRCUITS},
};

static const net_key_spec demand_keys[] = {
    {REFERENCE(FROM, NODE, "Where it enters."), REQUIRED},
    {REFERENCE(TO, NODE, "Where it leaves; a demand goes one way."), REQUIRED},
    {REFERENCE(CLASS, CLASS, "Without one it has the class called `default`.")},
    {NUMBER(RATE, BIT_RATE, NOT_NEGATIVE, "Mean traffic.")},
    {NUMBER(ARRIVALS, PER_SECOND, NOT_NEGATIVE, "Mean messages a second, in place of `rate`.")},
    {NUMBER(ERLANGS, PLAIN, NOT_NEGATIVE, "Offered calls, in place of `rate`."), CIRCUITS},
    {CHOICE(SOURCE, "steady|onoff|markov",
            "The last two change their rate at random, and take `peak` in place of `rate`."),
     .fallback = "steady", SOURCES},
    {NUMBER(PEAK, BIT_RATE, NOT_NEGATIVE, "Its rate while it is on, or in its highest state.")},
    {NUMBER(OFF_RATE, BIT_RATE, NOT_NEGATIVE, "Its rate while it is off, or in its lowest state."),
     .fallback = "0"},
    {NUMBER(ON, SECONDS, POSITIVE, "The mean time until it goes off, or down a state.")},
    {NUMBER(OFF, SECONDS, POSITIVE, "The mean time until it comes on, or goes up a state.")},
    {NUMBER(STATES, PLAIN, COUNTING, "With `markov`: how many equally spaced rates it has.")},
    {NUMBER(START, SECONDS, NOT_NEGATIVE, "When it starts to send."), .fallback = "0", SOURCES},
    {NUMBER(STOP, SECONDS, POSITIVE, "When it stops."), SOURCES},
    {NUMBER(MAX_DELAY, SECONDS, POSITIVE, "Its target for `netsolve --size`.")},
    {LIST(ROUTE, "A fixed path: its nodes, or its links where those are parallel.")},
    {NUMBER(WINDOW, PLAIN, LIMIT, "Messages in the network at once."), FLOW_CONTROL},
    {CHOICE(ADMISSION, "loss|wait", "The fate of a message that is refused entry."),
     .fallback = "loss", FLOW_CONTROL},
    {NUMBER(ACCESS_RATE, PER_SECOND, POSITIVE,
            "Messages with a token queue for a buffer, and try this often."),
     FLOW_CONTROL},
    {FLAG(EXEMPT, "Its messages enter as transit messages, outside the `input_limit`."),
     FLOW_CONTROL},
    {REFERENCE(SHARES, DEMAND,
               "The demand whose tokens it uses, with its route, `admission`, `access_rate` and "
               "`exempt`.")},
    {FLAG(PREEMPTIVE, "Finding no token, a message takes one from a sharer in the access queue.")},
    {NUMBER(LOCAL_TOKENS, PLAIN, LIMIT, "Messages that may wait for a token; others are lost.")},
};

static const net_key_spec event_keys[] = {
    {NUMBER(AT, SECONDS, NOT_NEGATIVE, "When it begins."), REQUIRED},
    {NUMBER(UNTIL, SECONDS, POSITIVE, "When things return to what they were; by default never.")},
    {REFERENCE(LINK, LINK, "The link that fails, with its pair.")},
    {REFERENCE(NODE, NODE, "The node that fails, with its links.")},
    {NUMBER(SCALE, RATIO, NOT_NEGATIVE, "The factor on the traffic.")},
    {REFERENCE(DEMAND, DEMAND, "The one demand that is scaled; by default all are.")},
};

static const net_key_spec submodel_keys[] = {
    {LIST(NEEDS,
          "Names that each instance gives a meaning: a value, a step, a queue or a variable.")},
};

#define COPIES \
    NUMBER(COPIES, PLAIN, COUNTING, "Makes an array, `NAME[1]` and up, each with its `index`.")

static const net_key_spec instance_keys[] = {
    {REFERENCE(OF, SUBMODEL, "What it is a copy of."), REQUIRED},
    {LIST(WITH, "Its `needs`, and any parameters that differ, as `name:meaning`."), SCOPED},
    {COPIES},
};

static const net_key_spec variable_keys[] = {
    {CHOICE(SCOPE, "global|chain|job",
            "Whether there is one, one for each chain, or one for each job."),
     .fallback = "global"},
    {NUMBER(VALUE, ANY_DIMENSION, UNRESTRICTED, "Its first value."), .fallback = "0"},
    {COPIES},
};

static const net_key_spec queue_keys[] = {
    {CHOICE(DISCIPLINE, "fcfs|ps|lcfs|delay|priority|rr",
            "Order of service; `lcfs` preempts and resumes, and `rr` is round robin."),
     .fallback = "fcfs"},
    {NUMBER(SERVERS, PLAIN, COUNTING, "How many serve at once."), .fallback = "1"},
    {LIST(RATES, "In place of `servers`: its speed with 1, 2, 3 ... jobs. The last holds beyond.")},
    {FLAG(PREEMPTIVE, "With `priority`: a job interrupts a lesser one, which later resumes.")},
    {NUMBER(QUANTUM, SECONDS, POSITIVE, "With `rr`: the most service in one turn.")},
    {NUMBER(OVERHEAD, SECONDS, NOT_NEGATIVE, "With `rr`: extra service in each turn."),
     .fallback = "0"},
    {NUMBER(ROOM, PLAIN, LIMIT, "The most jobs, those in service included."), .fallback = "inf"},
    {CHOICE(FULL, "loss|block",
            "Whether a job that finds no room is lost, or keeps its last server and waits."),
     .fallback = "loss"},
    {NUMBER(TOKENS, PLAIN, UNRESTRICTED,
            "Makes it passive, with this many tokens; `inf` makes a stopwatch.")},
    {FLAG(OVERTAKE, "A small request for tokens may pass a larger one that does not fit.")},
    {COPIES},
};

static const net_key_spec chain_keys[] = {
    {NUMBER(POPULATION, PLAIN, WHOLE, "Jobs in a closed chain.")},
    {NUMBER(ARRIVALS, PER_SECOND, NOT_NEGATIVE, "Poisson arrivals a second into an open chain.")},
    {DISTRIBUTION(INTERARRIVAL, SECONDS, "In place of `arrivals`: the time between them."), SCOPED},
    {LIST(START,
          "The step at which a job begins. An open chain may give several, as `step:probability`."),
     SCOPED},
    {LIST(PLACE, "Jobs that are there when a simulation starts, as `step:number`."), SCOPED},
    {NUMBER(PRIORITY, PLAIN, WHOLE,
            "At priority queues 1 goes before 2; a chain without goes last.")},
};

/* Its actions are in the order in which a job takes them. */
static const net_key_spec step_keys[] = {
    {REFERENCE(CHAIN, CHAIN, "Whose step it is; by default the chain that leads to it."), SCOPED},
    {FLAG(FUSION, "The job waits for its relatives, and they become one.")},
    {LIST(ASSIGN, "Sets variables in turn, as `variable:value`."), SCOPED},
    {LIST(ALLOCATE, "Waits for tokens, as `queue:number`; one by default."), SCOPED},
    {REFERENCE(QUEUE, QUEUE, "Where it is served."), SCOPED},
    {DISTRIBUTION(SERVICE, SECONDS, "Time needed for one visit."), SCOPED},
    {LIST(TAKE, "Queues whose tokens a child takes from its parent."), SCOPED},
    {LIST(GIVE, "Queues whose tokens a child gives to its parent."), SCOPED},
    {LIST(RELEASE, "Queues to which the job returns its tokens."), SCOPED},
    {LIST(DESTROY, "Queues whose tokens it destroys."), SCOPED},
    {LIST(CREATE, "Makes tokens, as `queue:number`."), SCOPED},
    {LIST(SPLIT, "Makes unrelated jobs, as `step:number`."), SCOPED},
    {LIST(FISSION, "Makes children, likewise."), SCOPED},
    {LIST(NEXT, "Where a job goes next, as `step:probability` or `step:condition`. `exit`, or what "
                "fixed probabilities leave of 1, leaves an open chain."),
     SCOPED},
    {NUMBER(VISITS, PLAIN, NOT_NEGATIVE, "Visits for each job, in place of `next`.")},
    {NUMBER(PRIORITY, PLAIN, WHOLE, "In place of its chain's."), SCOPED},
    {REFERENCE(OVERFLOW, STEP, "Where a job goes that finds no room, in place of being lost."),
     SCOPED},
};

static const net_key_spec medium_keys[] = {
    {NUMBER(BANDWIDTH, BIT_RATE, NOT_NEGATIVE, "What each node can send on it."), REQUIRED},
    {NUMBER(MISS, RATIO, NOT_NEGATIVE, "The part of the messages that it spoils."),
     .fallback = "0"},
};

static const net_key_spec traffic_keys[] = {
    {NUMBER(SIZE, BITS, POSITIVE, "The mean length of a message; lengths are exponential."),
     REQUIRED},
    {NUMBER(ARRIVALS, PER_SECOND, NOT_NEGATIVE, "New messages a second in the whole network."),
     .fallback = "0"},
    {LIST(ENTER, "Where they enter, as `node:probability`; `*` is all other nodes."),
     .fallback = "*"},
    {LIST(MISS, "Its own miss rates, as `medium:ratio`.")},
    {NUMBER(ACK, BITS, NOT_NEGATIVE, "The length of an acknowledgement."), .fallback = "0"},
    {CHOICE(ACK_BAND, "in|out", "Whether acknowledgements use its own channel."), .fallback = "in"},
    {NUMBER(WEIGHT, PLAIN, POSITIVE,
            "For `netsolve --shares`: what its messages' delay counts for."),
     .fallback = "1"},
    {NUMBER(MAX_DELAY, SECONDS, POSITIVE, "Likewise: the limit on its mean time in the network.")},
    {NUMBER(MAX_MISS, RATIO, NOT_NEGATIVE,
            "Likewise: the limit on the miss rate of each of its channels.")},
    {REFERENCE(ACK_VIA, TRAFFIC, "Out of band: the traffic whose channel carries them.")},
};

#define NODE_PATTERNS \
    LIST(NODE, "The nodes that it is for; patterns such as `edge*` are allowed."), .fallback = "*"
#define TRAFFIC_PATTERNS \
    LIST(TRAFFIC, "The traffic types that it is for, likewise."), .fallback = "*"

static const net_key_spec share_keys[] = {
    {NODE_PATTERNS},
    {TRAFFIC_PATTERNS},
    {LIST(MEDIA,
          "The part of each medium that is set aside, as `medium:ratio`; `*` is all others."),
     REQUIRED},
};

static const net_key_spec forward_keys[] = {
    {NODE_PATTERNS},
    {TRAFFIC_PATTERNS},
    {LIST(NEXT, "Where a message goes, as `node:probability`; `*` is all other nodes, or "
                "neighbours where there are links.")},
    {NUMBER(EXIT, RATIO, NOT_NEGATIVE, "The probability of leaving; with `next` it must make 1."),
     .fallback = "0"},
};

static const net_key_spec path_keys[] = {
    {LIST(ROUTE, "Its nodes, from origin to destination."), REQUIRED},
    {TEXT(GROUP, "The set of paths that it is averaged with; by default it stands alone.")},
    {LIST(TRAFFIC, "The traffic types of interest; patterns are allowed."), .fallback = "*"},
};

static const net_key_spec dynamics_keys[] = {
    {NUMBER(STEP, SECONDS, POSITIVE, "The time step, `dt`; for equations, 1 s by default.")},
    {NUMBER(DURATION, SECONDS, POSITIVE, "How long to run, unless `--duration` says.")},
};

static const net_key_spec level_keys[] = {
    {NUMBER(INITIAL, ANY_DIMENSION, FINITE, "Its value at the start."), .fallback = "0", SCOPED},
    {LIST(INFLOW, "The rates that fill it."), SCOPED},
    {LIST(OUTFLOW, "The rates that drain it."), SCOPED},
    {COPIES},
};

static const net_key_spec equation_keys[] = {
    {NUMBER(VALUE, ANY_DIMENSION, FINITE,
            "An expression in levels, auxiliaries and delayed rates."),
     REQUIRED, SCOPED},
    {COPIES},
};

static const net_key_spec table_keys[] = {
    {LIST(POINTS, "As `x:y`, by rising x. It is straight between them, and level beyond."),
     REQUIRED},
};

static const net_key_spec series_keys[] = {
    {TEXT(METRIC, "What the values are, such as `load`."), REQUIRED},
    {TEXT(LINK, "Makes it the measured load of this link.")},
    {TEXT(FROM, "The node at which it was measured; by default the link's `from`.")},
    {CHOICE(DIRECTION, "out|in", "Whether the traffic leaves that node, or enters it."),
     .fallback = "out"},
    {NUMBER(CAPACITY, BIT_RATE, POSITIVE, "For a link that the model lacks.")},
    {LIST(TIMES, "In seconds, rising; for a link, since 1970, at the end of each interval."),
     REQUIRED},
    {LIST(VALUES, "One for each time, in base units; `-` is a gap."), REQUIRED},
};

static const net_key_spec change_keys[] = {
    {TEXT(KEY, "What was changed."), REQUIRED},
    {TEXT(WAS, "From what.")},
    {TEXT(NOW, "To what.")},
    {TEXT(DUE, "The first case that needs it, or its time.")},
    {NUMBER(COST, PLAIN, NOT_NEGATIVE, "Its price.")},
};

static const net_key_spec shard_keys[] = {
    {NUMBER(OF, PLAIN, COUNTING, "How many shards there are."), REQUIRED},
    {NUMBER(CASES, PLAIN, COUNTING, "How many cases they hold together."), REQUIRED},
    {TEXT(MODEL, "A digest of the model and of its cases' names.")},
};

static const net_key_spec case_keys[] = {
    {TEXT(TIME, "The moment that it stands for.")},
    {NUMBER(REPLICA, PLAIN, COUNTING, "Gives it random numbers of its own.")},
    {NUMBER(REPLICAS, PLAIN, COUNTING, "How many replicas `netgen pool` should find.")},
};

#define KEYS(table) .keys = (table), .key_count = NET_COUNT(table)

static const net_kind_spec kinds[NET_RESULT] = {
    [NET_NETWORK] = {"network", "Names the model in reports.", KEYS(network_keys)},
    [NET_REMARK] = {"remark", "An assumption, listed in reports. Importers add their own.",
                    KEYS(remark_keys)},
    [NET_PARAM] = {"param", "A named value for use in expressions.", KEYS(param_keys)},
    [NET_SAMPLE] = {"sample", "Observed values, for `empirical(NAME)`.", KEYS(sample_keys)},
    [NET_ROUTING] = {"routing", "How traffic is routed. A model has one at most.",
                     KEYS(routing_keys)},
    [NET_CLASS] = {"class", "A kind of message.", KEYS(class_keys)},
    [NET_NODE] = {"node", "A router, switch or site.", KEYS(node_keys)},
    [NET_LINK] = {"link", "A circuit between two nodes.", KEYS(link_keys)},
    [NET_DEMAND] = {"demand",
                    "Traffic from one node to another: messages, which are Poisson unless it has a "
                    "`source`, or calls.",
                    KEYS(demand_keys)},
    [NET_EVENT] = {"event", "A failure or a surge during a simulation.", KEYS(event_keys),
                   .feature = NET_FEATURE_EVENTS},
    [NET_SUBMODEL] = {"submodel",
                      "A pattern, made of the records whose names start with its own and a dot.",
                      KEYS(submodel_keys)},
    [NET_INSTANCE] = {"instance", "A copy of a submodel.", KEYS(instance_keys)},
    [NET_VARIABLE] = {"variable", "A number that steps may set and use.", KEYS(variable_keys)},
    [NET_QUEUE] = {"queue", "A station of a queueing network.", KEYS(queue_keys),
                   .feature = NET_FEATURE_QUEUEING},
    [NET_CHAIN] = {"chain", "A population or stream of jobs.", KEYS(chain_keys),
                   .feature = NET_FEATURE_QUEUEING},
    [NET_STEP] = {"step", "What a job does next: a visit to a queue, or other actions.",
                  KEYS(step_keys), .feature = NET_FEATURE_QUEUEING},
    [NET_MEDIUM] = {"medium", "A means of transmission that every node has.", KEYS(medium_keys)},
    [NET_TRAFFIC] = {"traffic", "A type of traffic in a multimedia network.", KEYS(traffic_keys),
                     .feature = NET_FEATURE_MEDIA},
    [NET_SHARE] = {"share", "The media that form a traffic type's channel at a node.",
                   KEYS(share_keys)},
    [NET_FORWARD] = {"forward", "Where a node sends a traffic type. Without one, it all leaves.",
                     KEYS(forward_keys)},
    [NET_PATH] = {"path", "A path through a multimedia network whose delay is wanted.",
                  KEYS(path_keys)},
    [NET_DYNAMICS] = {"dynamics", "The settings of the dynamics engine. A model has one at most.",
                      KEYS(dynamics_keys)},
    [NET_LEVEL] = {"level", "An amount that accumulates.", KEYS(level_keys),
                   .feature = NET_FEATURE_EQUATIONS},
    [NET_RATE] = {"rate", "A flow into or out of levels, by the second.", KEYS(equation_keys),
                  .feature = NET_FEATURE_EQUATIONS},
    [NET_AUXILIARY] = {"auxiliary", "A step in working out a rate.", KEYS(equation_keys)},
    [NET_TABLE] = {"table", "A function given by points, for `table(NAME,x)`.", KEYS(table_keys)},
    [NET_SERIES] = {"series", "Values over time, from a trace or from measurements.",
                    KEYS(series_keys)},
    [NET_SHARD] = {"shard", "Marks a share of the cases, until all the shares are joined.",
                   KEYS(shard_keys)},
    [NET_CHANGE] = {"change", "What an optimiser did to the model, for reports.",
                    KEYS(change_keys)},
    [NET_CASE] = {"case", "Starts a variant of the model.", KEYS(case_keys)},
};

const net_kind_spec *net_kind_info(net_kind kind)
{
    return kind == NET_RESULT ? &neti_result_kind : &kinds[kind];
}

const char *net_kind_name(net_kind kind)
{
    return net_kind_info(kind)->name;
}

#define KEY_NAME(id, name) #name,
static const char *const key_names[NET_KEY_COUNT] = {NET_KEYS(KEY_NAME)};

const char *net_key_name(net_key key)
{
    return key_names[key];
}

const net_key_spec *net_key_info(net_kind kind, net_key key)
{
    for (size_t i = 0; i < net_kind_info(kind)->key_count; i++)
        if (net_kind_info(kind)->keys[i].key == key)
            return &net_kind_info(kind)->keys[i];
    return NULL;
}

const net_key_spec *net_key_find(net_kind kind, const char *name)
{
    for (size_t i = 0; i < net_kind_info(kind)->key_count; i++) {
        const char *candidate = key_names[net_kind_info(kind)->keys[i].key];
        if (candidate[0] == name[0] && strcmp(candidate, name) == 0)
            return &net_kind_info(kind)->keys[i];
    }
    return NULL;
}

net_kind net_kind_find(const char *name)
{
    net_kind kind = 0;
    while (kind < NET_KIND_COUNT && (net_kind_info(kind)->name[0] != name[0] ||
                                     strcmp(net_kind_info(kind)->name, name) != 0))
        kind++;
    return kind;
}

const char *net_range_violation(net_range range, double value)
{
    const bool whole = value == floor(value);
    if (range == NET_UNRESTRICTED || (range == NET_LIMIT && value == HUGE_VAL))
        return NULL;
    if (!isfinite(value))
        return "must be finite";
    switch (range) {
    case NET_NOT_NEGATIVE:
        return value >= 0 ? NULL : "must not be negative";
    case NET_POSITIVE:
        return value > 0 ? NULL : "must be positive, not zero or negative";
    case NET_WHOLE:
        return whole && value >= 0 ? NULL : "must be a whole number, and not negative";
    case NET_COUNTING:
    case NET_LIMIT:
        return whole && value >= 1 ? NULL
               : value < 0         ? "must not be negative"
                                   : "must be a whole number, at least 1";
    case NET_LATITUDE:
        return fabs(value) <= 90 ? NULL : "must be between -90 and 90";
    case NET_LONGITUDE:
        return fabs(value) <= 360 ? NULL : "must be between -360 and 360";
    default:
        return NULL;
    }
}
