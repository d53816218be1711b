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
