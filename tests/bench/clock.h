#pragma once

#include "harness/test.h"

static inline double now_ns(void)
{
    LARGE_INTEGER counter;

    QueryPerformanceCounter(&counter);
    return (double)counter.QuadPart * 100;
}

/* run.py takes the median of all samples of a name. */
static inline void print_sample(const char *name, double value)
{
    print_message("SAMPLE %s %f\n", name, value);
}

#define MOST_BATCHES 201

static inline int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Prints the median, over batches, of the time of one call. */
static inline void measure(const char *name, void (*body)(void), int calls, int batch_count)
{
    double batches[MOST_BATCHES];

    for (int i = -batch_count / 10; i < batch_count; ++i)
    {
        const double start = now_ns();

        for (int call = 0; call < calls; ++call)
            body();
        batches[i < 0 ? 0 : i] = (now_ns() - start) / calls;
    }
    qsort(batches, (size_t)batch_count, sizeof(batches[0]), compare);
    print_sample(name, batches[batch_count / 2]);
}
