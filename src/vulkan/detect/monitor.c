#include "vulkan/detect/monitor.h"

#include "base/settings.h"
#include "vulkan/data/work.h"
#include "vulkan/detect/hang.h"
#include "vulkan/detect/loss.h"

#define HEARTBEAT_PERIOD (1000 * NS_PER_MS)
/* A driver may block a submit when its ring is full, and the watcher must not block. */
#define MAX_QUEUE_DEPTH 16

/* Most drivers report a loss from any wait, even one without a timeout. It must be on the
 * program's own VkDevice, since a reset often hits the guilty context alone. */
static void probe(struct gpu *gpu)
{
    static const VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    const char *call = "vkWaitForFences";
    VkFence fence;

    if (!gpu->probe_fence && gpu->vk.CreateFence(gpu->handle, &info, NULL, &fence) == VK_SUCCESS)
        gpu->probe_fence = fence;
    if ((gpu->probe_fence && gpu->vk.WaitForFences(gpu->handle, 1, &gpu->probe_fence, VK_TRUE, 0) ==
                                 VK_ERROR_DEVICE_LOST) ||
        work_poll(gpu, &call) == VK_ERROR_DEVICE_LOST)
        gpu_lose(gpu, CAUSE_PROBE, call);
}

static bool record_heartbeat(struct queue *queue)
{
    const struct gpu *gpu = queue->gpu;
    const VkCommandPoolCreateInfo pool_info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
        .queueFamilyIndex = queue->family,
    };
    const VkCommandBufferBeginInfo begin_info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
        .flags = VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT,
    };
    VkCommandBufferAllocateInfo buffer_info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandBufferCount = 1,
    };
    VkCommandBuffer buffer;

    if (gpu->vk.CreateCommandPool(gpu->handle, &pool_info, NULL, &buffer_info.commandPool) !=
        VK_SUCCESS)
        return false;
    if (gpu->vk.AllocateCommandBuffers(gpu->handle, &buffer_info, &buffer) != VK_SUCCESS ||
        gpu->vk.BeginCommandBuffer(buffer, &begin_info) != VK_SUCCESS ||
        gpu->vk.EndCommandBuffer(buffer) != VK_SUCCESS)
    {
        gpu->vk.DestroyCommandPool(gpu->handle, (uint64_t)buffer_info.commandPool, NULL);
        return false;
    }
    queue->heartbeat_pool = buffer_info.commandPool;
    queue->heartbeat = buffer;
    return true;
}

/* Submits a marker of ours, and with it an empty command buffer if this is to be a heartbeat. */
static bool try_submit(struct queue *queue, bool is_heartbeat)
{
    VkResult vr = VK_NOT_READY;

    if ((is_heartbeat && !queue->takes_heartbeat) || !lock_try(&queue->lock))
        return false;
    if (!queue->is_shared && !gpu_is_removed(queue->gpu) &&
        work_get_state(queue).submissions < MAX_QUEUE_DEPTH &&
        (!is_heartbeat || queue->heartbeat || record_heartbeat(queue)))
        vr = work_submit_own(queue, is_heartbeat ? queue->heartbeat : NULL);
    lock_release(&queue->lock);
    if (vr == VK_ERROR_DEVICE_LOST)
        gpu_lose(queue->gpu, is_heartbeat ? CAUSE_HEARTBEAT : CAUSE_PROBE, "vkQueueSubmit");
    return vr == VK_SUCCESS;
}

/* Without a marker, a quiet queue's last work would count as in flight for ever. */
static void mark_quiet_queues(struct gpu *gpu, uint64_t now)
{
    for (uint32_t q = 0; q < gpu->queue_count; ++q)
    {
        const struct queue_state state = work_get_state(&gpu->queues[q]);

        if (state.has_unmarked && state.newest + WATCHER_TICK_MS * NS_PER_MS < now)
            try_submit(&gpu->queues[q], false);
    }
}

/* radv and NVK learn of a loss only from a submit with a command buffer. */
static void beat(struct gpu *gpu, uint64_t now)
{
    const uint64_t last = MAX(gpu->last_heartbeat, work_last_job_time(gpu));

    if (last + HEARTBEAT_PERIOD / 2 > now)
        gpu->is_polled = false;
    if (last + HEARTBEAT_PERIOD > now)
        return;
    /* A program that still polls a query is waiting too: such a driver signals the fences of lost
     * work, but never writes its results. So is one whose work has been in flight for this long,
     * and asking the backend is unwise then, as the waiter may hold its locks. */
    if (!gpu->is_polled && !work_is_in_flight(gpu) && !device_has_listener(gpu->device))
    {
        gpu->last_heartbeat = now;
        return;
    }
    /* An idle queue is best: a submit behind a wait may never reach the kernel. */
    for (int pass = 0; pass < 2; ++pass)
    {
        for (uint32_t q = 0; q < gpu->queue_count; ++q)
        {
            if ((pass || !work_get_state(&gpu->queues[q]).submissions) &&
                try_submit(&gpu->queues[q], true))
            {
                gpu->last_heartbeat = now;
                return;
            }
        }
    }
}

void monitor_round(struct gpu *gpu)
{
    const uint64_t now = os_now();

    probe(gpu);
    if (settings.hang_timeout_ms && hang_detect(gpu, now))
        device_remove(gpu->device, REASON_HUNG, CAUSE_TIMEOUT, NULL);
    if (settings.heartbeat && gpu->state == GPU_IN_USE && !gpu_is_removed(gpu))
    {
        mark_quiet_queues(gpu, now);
        beat(gpu, now);
    }
}

void monitor_cleanup(struct gpu *gpu)
{
    gpu->vk.DestroyFence(gpu->handle, (uint64_t)gpu->probe_fence, NULL);
    for (uint32_t q = 0; q < gpu->queue_count; ++q)
        gpu->vk.DestroyCommandPool(gpu->handle, (uint64_t)gpu->queues[q].heartbeat_pool, NULL);
}
