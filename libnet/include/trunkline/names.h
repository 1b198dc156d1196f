/* Finding things by name, and guessing what a misspelt name meant. */
#ifndef TRUNKLINE_NAMES_H
#define TRUNKLINE_NAMES_H

#include <trunkline/memory.h>

/* A hash of text, the same on every machine. Chain several texts through `seed`. */
uint64_t net_hash(const char *text, uint64_t seed);

/* Maps hashes to positions in an array that the caller keeps. */
typedef struct net_index {
    struct net_index_slot *slots;
    size_t size; /* a power of two, or 0 */
    size_t count;
    net_arena arena; /* holds the slots, on huge pages if they are many */
} net_index;

bool net_index_add(net_index *index, uint64_t hash, net_id id);
/* The next position stored under `hash`, or NET_NONE. Start with *cursor at 0. */
net_id net_index_next(const net_index *index, uint64_t hash, size_t *cursor);
void net_index_free(net_index *index);

/* A set of strings, numbered in order of arrival. */
typedef struct net_names {
    NET_LIST(const char *) list;
    net_index index;
    net_arena arena;
} net_names;

net_id net_names_find(const net_names *names, const char *name);
/* The name's number, new or old; NET_NONE when memory runs out. */
net_id net_names_add(net_names *names, const char *name);
void net_names_free(net_names *names);

/* Offer it every valid word; `best` is then the one that `word` most likely meant, or NULL. */
typedef struct net_guess {
    const char *word;
    const char *best;
    size_t distance;
} net_guess;

void net_guess_offer(net_guess *guess, const char *candidate);

/* `; did you mean "best"?`, or nothing. */
typedef struct net_hint {
    char text[96];
} net_hint;
net_hint net_guess_hint(const net_guess *guess);

/* The position of `word` among choices written "a|b|c", or NET_NONE. */
net_id net_choice_find(const char *choices, const char *word);

#endif
