#include "vulkan/shield/drain.h"

#include "vulkan/data/work.h"

static bool has_ended(struct queue *queue)
{
    struct gpu *gpu = queue->gpu;
    VkFence fence;
    VkResult vr;

    if (work_get_state(queue).has_untracked && !gpu->is_lost && lock_try(&queue->lock))
    {
        if (!queue->is_shared)
            work_submit_own(queue, NULL, &fence);
        lock_release(&queue->lock);
    }
    do
        vr = work_poll(queue).vr;
    while (vr == VK_ERROR_DEVICE_LOST);
    /* Nothing runs on a card that was pulled, and nothing can be submitted to learn that. */
    return vr == VK_SUCCESS &&
           (!work_get_state(queue).has_untracked || (gpu->is_lost && stay_end(&gpu->adapter.stay)));
}

/* Backends wait for idle before they tear down, and we answer that ourselves. It is made up for
 * here, when it can no longer block: it alone covers presents, and Mesa's queue thread still
 * touches a submit's semaphores after it has signalled them. */
static bool is_idle(struct queue *queue)
{
    VkResult vr = VK_SUCCESS;

    if (!lock_try(&queue->lock))
        return false;
    if (!queue->is_shared)
        vr = queue->gpu->vk.QueueWaitIdle(queue->handle);
    lock_release(&queue->lock);
    return vr == VK_SUCCESS || vr == VK_ERROR_DEVICE_LOST;
}

static bool has_all_ended(struct gpu *gpu)
{
    bool is_over = true;

    FOR_EACH_QUEUE(queue, gpu)
        is_over &= has_ended(queue);
    return is_over && gpu->busy_until <= os_now();
}

/* Not for idle: a thread that waits for this very removal may hold a queue's lock. */
bool drain_wait(struct gpu *gpu, uint32_t patience_ms)
{
    const uint64_t deadline = os_now() + patience_ms * NS_PER_MS;

    gpu->is_drain_begun = true;
    while (!os_is_exiting())
    {
        if (has_all_ended(gpu))
            return true;
        if (os_now() >= deadline)
            break;
        os_sleep(1);
    }
    return false;
}

bool drain_is_pending(struct gpu *gpu)
{
    if (!gpu_is_removed(gpu) || gpu->is_drained)
        return false;
    if (!has_all_ended(gpu))
        return true;
    /* A lost driver is not trusted with a call that has no timeout. */
    FOR_EACH_QUEUE(queue, gpu)
    {
        if (!gpu->is_lost && !is_idle(queue))
            return true;
    }
    gpu->is_drained = true;
    return false;
}
