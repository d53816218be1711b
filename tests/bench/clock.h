#pragma once

#include "harness/test.h"

static inline double now_ns(void)
{
    LARGE_INTEGER counter;

    QueryPerformanceCounter(&counter);
    return (double)counter.QuadPart * 100;
}

static inline void print_sample(const char *name, double value)
{
    print_message("SAMPLE %s %f\n", name, value);
}

#define MOST_BATCHES 201

/* With SIDE=N, the process is one of three that run their batches in turn, so that a change in the
 * machine's speed meets them all alike. */
static inline HANDLE turn_of(unsigned int later)
{
    static HANDLE turns[3];
    const unsigned int side = (setting_number("SIDE", 0) + later) % ARRAY_SIZE(turns);
    char name[64];

    snprintf(name, sizeof(name), "bench-%s-%u", getenv("ROUND"), side);
    if (!turns[side])
        turns[side] = CreateEventA(NULL, FALSE, side == 0, name);
    return turns[side];
}

/* Prints, for each batch, the time of one call. */
static inline void measure(const char *name, void (*body)(void), int calls, int batch_count)
{
    double batches[MOST_BATCHES];

    for (int i = -batch_count / 10; i < batch_count; ++i)
    {
        double start;

        if (getenv("SIDE"))
            WaitForSingleObject(turn_of(0), INFINITE);
        /* Wakes the backend's threads, and fills their queues and the caches. */
        for (int call = 0; call < (calls + 1) / 2; ++call)
            body();
        start = now_ns();
        for (int call = 0; call < calls; ++call)
            body();
        batches[i < 0 ? 0 : i] = (now_ns() - start) / calls;
        if (getenv("SIDE"))
            SetEvent(turn_of(1));
    }
    for (int i = 0; i < batch_count; ++i)
        print_sample(name, batches[i]);
}
