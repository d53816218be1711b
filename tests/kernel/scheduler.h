/* Contexts, their rings and the jobs on them. Nothing runs by itself: each ioctl first works out
 * what has happened since the last. */
#pragma once

#include "packets.h"

#define MAX_FENCE_RINGS 12

/* A place in each of some rings. All zeroes is a fence that has signalled. */
struct fence
{
    uint32_t count;
    struct place
    {
        struct ring *ring;
        uint64_t sequence;
    } places[MAX_FENCE_RINGS];
};

bool fence_has_signalled(const struct fence *fence);
void fence_merge(struct fence *fence, const struct fence *other);

enum engine
{
    ENGINE_GRAPHICS,
    ENGINE_COMPUTE,
    ENGINE_CHANNEL, /* nouveau's, where a page fault kills at once */
};

enum refusal
{
    REFUSAL_NONE,
    REFUSAL_GUILTY,
    REFUSAL_INNOCENT,
};

/* Contexts and rings are never freed, since fences point to them. */
uint32_t context_create(void);
struct ring *context_ring(uint32_t context, enum engine engine, uint32_t index);
/* Queues a job behind "fence", which then becomes the job's own. */
enum refusal ring_submit(struct ring *ring, bool has_commands, struct fence *fence);
/* For the job that was queued last. They run as it ends. */
void ring_set_packets(struct ring *ring, struct packets packets);

/* Returns when it has to be called again, if anyone waits. */
int64_t scheduler_advance(void);
/* Whether this process has ever had a page fault. */
bool scheduler_has_faulted(void);
