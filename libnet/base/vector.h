/* Arithmetic on four doubles at once. The lanes are the same on every processor, so results are
 * too; only the instructions differ. */
#ifndef LIBNET_VECTOR_H
#define LIBNET_VECTOR_H

#include <stdlib.h> /* for __GLIBC__ */

enum { NETI_LANES = 4 };

typedef double neti_vector
    __attribute__((vector_size(NETI_LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

/* Compiles a function for each of these processors. The loader picks one. */
#if defined(__x86_64__) && defined(__GLIBC__)
#define NETI_FOR_EACH_PROCESSOR __attribute__((target_clones("avx2", "default")))
#else
#define NETI_FOR_EACH_PROCESSOR
#endif

#endif
