#include "vulkan/detect/hang.h"

#include "base/settings.h"
#include "vulkan/data/work.h"

/* A longer gap between two rounds means that the process was stopped or the machine asleep. */
#define LONGEST_TICK (200 * NS_PER_MS)

bool hang_detect(struct gpu *gpu, uint64_t now)
{
    const uint64_t gap = now - gpu->last_tick;
    bool is_hung = false;

    gpu->last_tick = now;
    for (struct queue *queue = gpu->queues; queue < gpu->queues + gpu->queue_count; ++queue)
    {
        const bool can_run = work_can_run(queue);
        const uint64_t retired = work_get_state(queue).retired;

        /* Only time between two rounds that saw the same work running counts against it. */
        if (!can_run || !queue->is_running || retired != queue->retired_before)
            queue->stalled_ns = 0;
        else
            queue->stalled_ns += gap > LONGEST_TICK ? WATCHER_TICK_MS * NS_PER_MS : gap;
        queue->is_running = can_run;
        queue->retired_before = retired;
        is_hung |= queue->stalled_ns >= settings.hang_timeout_ms * NS_PER_MS;
    }
    return is_hung;
}
