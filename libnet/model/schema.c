#include <trunkline/schema.h>

#include <math.h>
#include <string.h>

#define KEY(name, kind_of_value, text) \
    .key = NET_KEY_##name, .type = (kind_of_value), .meaning = (text)
#define NUMBER(name, unit, limits, text) \
    KEY(name, NET_TYPE_NUMBER, text), .dimension = NET_##unit, .range = NET_##limits
#define DISTRIBUTION(name, unit, text) \
    KEY(name, NET_TYPE_DISTRIBUTION, text), .dimension = NET_##unit
#define FLAG(name, text) \
    KEY(name, NET_TYPE_FLAG, text), .choices = "false|true", .fallback = "false"
#define CHOICE(name, words, text) KEY(name, NET_TYPE_CHOICE, text), .choices = (words)
#define REFERENCE(name, kind, text) KEY(name, NET_TYPE_REFERENCE, text), .target = NET_##kind
#define LIST(name, text) KEY(name, NET_TYPE_LIST, text)
#define TEXT(name, text) KEY(name, NET_TYPE_TEXT, text)
#define METRIC(name, unit, text) KEY(name, NET_TYPE_METRIC, text), .dimension = NET_##unit
#define REQUIRED .required = true
#define SCOPED .scoped = true
#define FLOW_CONTROL .feature = NET_FEATURE_FLOW_CONTROL
#define CIRCUITS .feature = NET_FEATURE_CIRCUITS
#define CELLS .feature = NET_FEATURE_CELLS
#define SOURCES .feature = NET_FEATURE_SOURCES
#define FEEDBACK .feature = NET_FEATURE_FEEDBACK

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

/* Keys are sought in order, so those of the most numerous results come first. */
static const net_key_spec result_keys[] = {
    {TEXT(BY, "The command that computed it."), REQUIRED},
    {TEXT(METHOD, "How it was computed."), REQUIRED},
    {TEXT(OF, "What kind of thing it is about."), REQUIRED},
    {TEXT(FROM, "Where the link, demand or path starts.")},
    {TEXT(TO, "Where it ends.")},
    {TEXT(CLASS, "The class, chain or traffic type of a breakdown; absent from the total.")},
    {TEXT(MODEL, "A digest of the model that the method's results belong to.")},
    {METRIC(LOAD, BIT_RATE, "Traffic that the link accepts, or that a demand delivers.")},
    {METRIC(UTILIZATION, RATIO, "Work accepted over capacity, for each server; may exceed 1.")},
    {METRIC(THROUGHPUT, PER_SECOND, "Messages or jobs carried, served or delivered.")},
    {METRIC(LENGTH, PLAIN, "Mean number waiting or in service.")},
    {METRIC(RESPONSE, SECONDS,
            "Mean time waiting and in service; for a chain, over all its visits.")},
    {METRIC(DELAY, SECONDS, "Mean time to cross, propagation included, of messages not lost.")},
    {METRIC(DELAY_P95, SECONDS, "The delay that 95% of delivered messages stay within.")},
    {METRIC(LOSS, RATIO, "The part of the messages that full buffers drop, or failed links.")},
    {METRIC(RESIDENCE, SECONDS, "Time at the queue over all of a job's visits.")},
    {METRIC(VISITS, PLAIN, "Visits for each job, or for each cycle through `start`.")},
    {METRIC(JITTER, SECONDS, "The standard deviation of the delay.")},
    {METRIC(PEAK_LOAD, BIT_RATE, "The most traffic that was offered to the link at any time.")},
    {METRIC(BACKLOG, BITS, "The mean amount that waits.")},
    {METRIC(PEAK_BACKLOG, BITS, "The most that did.")},
    {METRIC(LOAD_P95, BIT_RATE, "The measured load that 95% of the values stay within.")},
    {METRIC(UTILIZATION_P95, RATIO, "That over the capacity.")},
    {METRIC(PEAK_UTILIZATION, RATIO, "The highest measured load over the capacity.")},
    {METRIC(BUSY_HOUR, PLAIN, "The hour of the day, in UTC, whose mean load is highest.")},
    {METRIC(BUSY_HOUR_LOAD, BIT_RATE, "The mean load in the busy hour.")},
    {METRIC(TIME_ABOVE, SECONDS, "How long the load was over the threshold.")},
    {METRIC(COVERAGE, RATIO, "The part of the time that has a measurement.")},
    {METRIC(GROWTH, BIT_RATE, "The yearly rise in the daily 95th percentile.")},
    {METRIC(DAYS_LEFT, PLAIN, "From the last measured day until the trend reaches the threshold.")},
    {TEXT(METRIC, "What an optimiser lowers.")},
    {METRIC(BEFORE, PLAIN, "Its value in the model that was given.")},
    {METRIC(AFTER, PLAIN, "Its value now.")},
    {METRIC(BOUND, PLAIN, "A value that nothing can be under.")},
    {METRIC(GAP, RATIO, "How far it is over that.")},
    {METRIC(HEADROOM, PLAIN, "The factor by which all traffic can grow before a target breaks.")},
    {TEXT(DEMAND, "The demand whose delay target does so first.")},
    {METRIC(OFFERED, BIT_RATE, "The sum of all demands.")},
    {METRIC(UNROUTED, BIT_RATE, "Traffic that has no path.")},
    {METRIC(UNSTABLE, PLAIN, "1 if a queue grows without limit.")},
    {METRIC(UNSETTLED, PLAIN, "1 if the simulation was too short for these figures.")},
    {METRIC(MAX_UTILIZATION, RATIO, "The highest utilization of any link.")},
    {METRIC(MAX_LOAD, BIT_RATE, "The highest load of any link.")},
    {LIST(BUSIEST, "The busiest link, and the nodes that it runs from and to.")},
    {METRIC(WORST_LOAD, BIT_RATE, "The highest load, intact or after any failure.")},
    {METRIC(WORST_UTILIZATION, RATIO, "The highest utilization, intact or after any failure.")},
    {TEXT(WORST_FAILURE, "The failure that causes it; absent if none is worse than intact.")},
    {METRIC(FAILURES, PLAIN, "How many failures were tried.")},
    {METRIC(BLOCKING, RATIO, "The part of the calls, or of the new messages, that is refused.")},
    {METRIC(ADMISSION_DELAY, SECONDS, "Mean wait outside the network, which `delay` leaves out.")},
    {METRIC(TRANSIT_BLOCKING, RATIO,
            "The probability that the node refuses a neighbour's message.")},
    {METRIC(INPUT_BLOCKING, RATIO, "The probability that it has no buffer for a new message.")},
    {METRIC(POWER, PLAIN, "Throughput over delay, the wait for admission included.")},
    {METRIC(DEADLOCK_RISK, PLAIN, "1 if the network may deadlock with this setting.")},
    {METRIC(BEST_WINDOW, PLAIN, "The window for all demands that gives the most power.")},
    {METRIC(BEST_INPUT_LIMIT, PLAIN,
            "The input limit for all nodes that gives the most throughput.")},
    {METRIC(INPUT_LIMIT, PLAIN,
            "A policy admits a new message while the node holds fewer of them.")},
    {METRIC(GAIN, PER_SECOND, "A policy's throughput, less its costs.")},
    {METRIC(TRANSIT_THROUGHPUT, PER_SECOND, "Transit messages that a policy carries.")},
    {METRIC(EXTERNAL_THROUGHPUT, PER_SECOND, "New messages that it carries.")},
    {METRIC(TRANSIT_DELAY, SECONDS, "A transit message's mean time at the node.")},
    {METRIC(EXTERNAL_DELAY, SECONDS, "A new message's.")},
    {METRIC(CIRCUIT_BANDWIDTH, BIT_RATE, "Needed if every source has a circuit of its peak rate.")},
    {METRIC(CELL_BANDWIDTH, BIT_RATE, "Needed in cells, if bursts average out perfectly.")},
    {METRIC(EFFECTIVE_BANDWIDTH, BIT_RATE, "Needed in cells, to lose no more than `--max-loss`.")},
    {METRIC(SAVING, RATIO, "Of `cell_bandwidth` over `circuit_bandwidth`; may be negative.")},
    {METRIC(EFFECTIVE_SAVING, RATIO, "Of `effective_bandwidth`, likewise.")},
    {LIST(DEADLOCK, "The nodes that deadlocked first.")},
    {METRIC(DEADLOCK_TIME, SECONDS, "When they did.")},
    {METRIC(ERLANGS, PLAIN,
            "Calls offered; to a link, those that the rest of their route lets through.")},
    {METRIC(CARRIED, PLAIN, "Erlangs that are not blocked or abandoned.")},
    {METRIC(CHANNELS, PLAIN, "In the group.")},
    {METRIC(CHANNELS_NEEDED, PLAIN, "So that every demand meets `--blocking`.")},
    {METRIC(WAIT_PROBABILITY, RATIO, "That a call finds every server busy.")},
    {METRIC(WAIT, SECONDS, "Mean wait of all calls.")},
    {METRIC(SERVICE_LEVEL, RATIO, "The part of the calls that is answered `--within` the time.")},
    {METRIC(ABANDONMENT, RATIO, "The part of the callers that gives up.")},
    {METRIC(RESPONSE_SD, SECONDS, "The standard deviation of the response.")},
    {METRIC(RESPONSE_P50, SECONDS, "Its median.")},
    {METRIC(RESPONSE_P95, SECONDS, "Its 95th percentile.")},
    {METRIC(RESPONSE_P99, SECONDS, "Its 99th.")},
    {METRIC(RESPONSE_MAX, SECONDS, "The longest that was seen.")},
    {METRIC(LENGTH_SD, PLAIN, "The standard deviation of the length, over time.")},
    {METRIC(LENGTH_P95, PLAIN, "The length that holds, or a lower one, 95% of the time.")},
    {METRIC(LENGTH_MAX, PLAIN, "The greatest that was seen.")},
    {METRIC(UNFINISHED, PLAIN, "Jobs still there when a run ended, as a mean over the runs.")},
    {METRIC(TOKENS, PLAIN, "The mean number that a passive queue has, free or in use.")},
    {METRIC(TOKENS_IN_USE, PLAIN, "The mean number that jobs hold.")},
    {METRIC(MEAN, PLAIN, "A variable's mean over time.")},
    {METRIC(FINAL, PLAIN, "Its value when a run ended, as a mean over the runs.")},
    {METRIC(MIN, PLAIN, "Its least value.")},
    {METRIC(MAX, PLAIN, "Its greatest.")},
    {METRIC(SWING, PLAIN,
            "Its range, or that of a link's utilization, in the last quarter of the run.")},
    {TEXT(POLARITY, "Of a feedback loop: `reinforcing`, `balancing` or `unknown`.")},
    {TEXT(BOTTLENECK, "The queue or link that fills first.")},
    {METRIC(SATURATION, PLAIN,
            "The population at which a closed chain alone meets its bottleneck.")},
    {METRIC(MIN_THROUGHPUT, PER_SECOND, "Asymptotic lower bound.")},
    {METRIC(MAX_THROUGHPUT, PER_SECOND,
            "Asymptotic upper bound; for an open chain, the arrivals that saturate it.")},
    {METRIC(MIN_RESPONSE, SECONDS, "Asymptotic lower bound.")},
    {METRIC(MAX_RESPONSE, SECONDS, "Asymptotic upper bound.")},
    {METRIC(PROBABILITY, RATIO,
            "Of a queue's having `from` jobs, or of a message's taking these paths.")},
    {METRIC(AT_LEAST, RATIO, "The probability of `from` jobs or more.")},
    {METRIC(BANDWIDTH, BIT_RATE, "Of a composite channel, or of a medium at a node.")},
    {METRIC(MISS_RATE, RATIO, "Of a composite channel.")},
    {METRIC(ACK_LOAD, BIT_RATE, "The acknowledgements that the node sends for this traffic.")},
    {METRIC(DELAY_VARIANCE, PLAIN, "The variance of the delay, in square seconds.")},
    {METRIC(PATHS, PLAIN, "How many paths there are.")},
    {METRIC(
        SHARE, RATIO,
        "The part of two nodes' traffic that goes this way, or of a medium that is set aside.")},
    {METRIC(COST, PLAIN, "A path's length in the routing metric.")},
    {METRIC(HOPS, PLAIN, "Links crossed; for the network, per message offered, lost or not.")},
    {METRIC(PROPAGATION, SECONDS, "The sum of a path's link delays.")},
    {LIST(ROUTE, "A path's nodes, or a loop's variables.")},
    {LIST(VIA, "A path's links.")},
    {METRIC(NODES, PLAIN, "Number of node records.")},
    {METRIC(LINKS, PLAIN, "Number of link records; a directed pair is two.")},
    {METRIC(DEMANDS, PLAIN, "Number of demand records.")},
    {METRIC(DEGREE, PLAIN, "Links at a node; a directed pair is one.")},
    {METRIC(MIN_DEGREE, PLAIN, "The lowest degree.")},
    {METRIC(MEAN_DEGREE, PLAIN, "The mean degree.")},
    {METRIC(MAX_DEGREE, PLAIN, "The highest degree.")},
    {METRIC(DIAMETER, PLAIN, "The most hops needed between two connected nodes.")},
    {METRIC(COMPONENTS, PLAIN, "Number of separate parts, directions aside.")},
    {METRIC(BRIDGES, PLAIN, "Number of links whose loss splits a part.")},
    {METRIC(BRIDGE, PLAIN, "1 if the link is one of them.")},
    {METRIC(CUT_NODES, PLAIN, "Number of nodes whose loss splits a part.")},
    {METRIC(CUT_NODE, PLAIN, "1 if the node is one of them.")},
    /* From here on they describe a run, and not the network. */
    {METRIC(SEED, PLAIN, "The simulation's seed.")},
    {LIST(REPLICATES, "Each replication's own mean delay, response or blocking, for pairing.")},
    {METRIC(REPLICATIONS, PLAIN, "Independent runs.")},
    {TEXT(INTERVALS, "How the intervals were found, if from a single run.")},
    {METRIC(SECTIONS, PLAIN, "The batches, or groups of cycles, that it was cut into.")},
    {METRIC(PARTIAL, PLAIN, "1 if the simulation was interrupted.")},
    {METRIC(DURATION, SECONDS, "Simulated time of each, warm-up included.")},
    {METRIC(WARMUP, SECONDS, "Simulated time left out at the start of each.")},
    {METRIC(CONFIDENCE, RATIO, "The level of the intervals.")},
    {METRIC(PRECISION, RATIO, "Relative half-width reached for the mean delay.")},
    {METRIC(EVENTS, PLAIN, "Events simulated, trial runs included.")},
    {METRIC(MESSAGES_OFFERED, PLAIN, "Messages created in all replications, warm-up included.")},
    {METRIC(MESSAGES_DELIVERED, PLAIN, "Those that arrived.")},
    {METRIC(MESSAGES_DROPPED, PLAIN, "Those that met a full buffer.")},
    {METRIC(MESSAGES_IN_FLIGHT, PLAIN, "Those still queued or travelling at the end.")},
    {METRIC(RESOLUTION, SECONDS, "The time step, or the time over which rates may be averaged.")},
    {METRIC(BITS_OFFERED, BITS,
            "Fluid that the sources sent in all replications, warm-up included.")},
    {METRIC(BITS_DELIVERED, BITS, "What arrived.")},
    {METRIC(BITS_LOST, BITS, "What was lost or refused.")},
    {METRIC(BITS_IN_FLIGHT, BITS, "What was still queued or travelling at the end.")},
    {TEXT(WARNING, "A caveat on the method's results.")},
};

#define KEYS(table) .keys = (table), .key_count = NET_COUNT(table)

static const net_kind_spec kinds[NET_KIND_COUNT] = {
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
    [NET_DEMAND] = {"demand", "A Poisson stream of messages.", KEYS(demand_keys)},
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
    [NET_RESULT] = {"result", "What a command found.", KEYS(result_keys)},
};

const net_kind_spec *net_kind_info(net_kind kind)
{
    return &kinds[kind];
}

const char *net_kind_name(net_kind kind)
{
    return kinds[kind].name;
}

#define KEY_NAME(id, name) #name,
static const char *const key_names[NET_KEY_COUNT] = {NET_KEYS(KEY_NAME)};

const char *net_key_name(net_key key)
{
    return key_names[key];
}

const net_key_spec *net_key_info(net_kind kind, net_key key)
{
    for (size_t i = 0; i < kinds[kind].key_count; i++)
        if (kinds[kind].keys[i].key == key)
            return &kinds[kind].keys[i];
    return NULL;
}

const net_key_spec *net_key_find(net_kind kind, const char *name)
{
    for (size_t i = 0; i < kinds[kind].key_count; i++) {
        const char *candidate = key_names[kinds[kind].keys[i].key];
        if (candidate[0] == name[0] && strcmp(candidate, name) == 0)
            return &kinds[kind].keys[i];
    }
    return NULL;
}

net_kind net_kind_find(const char *name)
{
    net_kind kind = 0;
    while (kind < NET_KIND_COUNT &&
           (kinds[kind].name[0] != name[0] || strcmp(kinds[kind].name, name) != 0))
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
