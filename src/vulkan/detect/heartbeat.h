/* Some drivers learn of a loss only from a submit with a command buffer, and only on the queue
 * whose ring was reset. The heartbeat is an empty one. */
#pragma once

#include "vulkan/data/gpu.h"

#define HEARTBEAT_PERIOD_MS 1000

bool heartbeat_is_used(const struct gpu *gpu);
/* Beats on each queue whose work is in flight or in doubt, and which has been left alone for a
 * period. Returns whether there was one. Never waits. */
bool heartbeat_check_quiet_queues(struct gpu *gpu);
/* Beats on one queue, which shows a reset of the whole GPU. Never waits. */
void heartbeat_check_gpu(struct gpu *gpu);

enum stakes
{
    STAKES_LOW,  /* only the backend hears that work has ended */
    STAKES_HIGH, /* the program does */
};

/* Call before passing on that work has ended: if it was killed, this removes the device. The
 * caller holds no queue's lock. */
void heartbeat_confirm(struct gpu *gpu, enum stakes stakes);
void heartbeat_cleanup(struct gpu *gpu);
