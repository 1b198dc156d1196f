/* Shorthand for the tables of keys. */
#ifndef LIBNET_KEYS_H
#define LIBNET_KEYS_H

#include <trunkline/schema.h>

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

extern const net_kind_spec neti_result_kind;

#endif
