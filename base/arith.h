#ifndef BASE_ARITH_H
#define BASE_ARITH_H

#include <stddef.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

static inline int min_int(int a, int b)
{
	return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
	return a > b ? a : b;
}

static inline int clamp_int(int value, int low, int high)
{
	return max_int(low, min_int(value, high));
}

/* The struct of which that is a member. */
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

#endif
