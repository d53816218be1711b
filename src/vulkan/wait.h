/* Waits and status calls. On some drivers a wait that began before a loss never returns, and none
 * returns for a removal of our making, so long waits are cut into slices. */
#pragma once

#include "vulkan/data/gpu.h"

struct slices
{
    struct gpu *gpu;
    const char *call;
    uint64_t length;  /* of a slice; 0 for the usual one */
    uint64_t left;    /* of the backend's timeout */
    uint64_t timeout; /* for the next real call */
    bool has_begun;
    VkResult vr;
};

/* Use: while (slices_next(&slices)) slices.vr = real_call(..., slices.timeout);
 * Afterwards "vr" is the result for the backend. */
bool slices_next(struct slices *slices);

/* Waits for all that was submitted to the queue. The caller holds its lock. */
void wait_for_queue(struct queue *queue);
/* As vkDeviceWaitIdle. */
VkResult wait_until_idle(struct gpu *gpu);
