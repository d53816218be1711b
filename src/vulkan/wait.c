#include "vulkan/wait.h"

#include "base/settings.h"
#include "vulkan/data/work.h"
#include "vulkan/data/wrapper.h"
#include "vulkan/detect/loss.h"

#include <string.h>

/* Mesa's MESA_VK_MAX_TIMEOUT finds a hang by the length of one wait, so slices are long unless we
 * look for hangs ourselves. */
static uint64_t slice_length(const struct gpu *gpu)
{
    if (!gpu->device)
        return UINT64_MAX;
    return (settings.hang_timeout_ms ? 100 : 1000) * NS_PER_MS;
}

bool slices_next(struct slices *slices)
{
    slices->vr = gpu_check(slices->gpu, slices->vr, slices->call);
    if (gpu_is_removed(slices->gpu))
    {
        slices->vr = VK_SUCCESS;
        return false;
    }
    if (slices->has_begun && (slices->vr != VK_TIMEOUT || !slices->left))
        return false;
    slices->has_begun = true;
    slices->timeout = MIN(slices->left, slice_length(slices->gpu));
    if (slices->left != UINT64_MAX)
        slices->left -= slices->timeout;
    return true;
}

/* Whether a result is Vulkan's own word that something has finished. */
static bool has_finished(const struct gpu *gpu, VkResult vr)
{
    return vr == VK_SUCCESS && gpu->device && !gpu_is_removed(gpu);
}

static VkResult VKAPI_CALL wait_for_fences(VkDevice handle, uint32_t count, const VkFence *fences,
                                           VkBool32 wait_all, uint64_t timeout)
{
    struct gpu *gpu = gpu_find(handle);
    struct slices slices = {.gpu = gpu, .call = "vkWaitForFences", .left = timeout};

    while (slices_next(&slices))
        slices.vr = gpu->vk.WaitForFences(handle, count, fences, wait_all, slices.timeout);
    if (has_finished(gpu, slices.vr) && (wait_all || count == 1))
        work_saw_fences(gpu, count, fences);
    return slices.vr;
}

static VkResult VKAPI_CALL wait_semaphores(VkDevice handle, const VkSemaphoreWaitInfo *info,
                                           uint64_t timeout)
{
    struct gpu *gpu = gpu_find(handle);
    struct slices slices = {.gpu = gpu, .call = "vkWaitSemaphores", .left = timeout};

    while (slices_next(&slices))
        slices.vr = gpu->vk.WaitSemaphores(handle, info, slices.timeout);
    if (has_finished(gpu, slices.vr) &&
        (!(info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) || info->semaphoreCount == 1))
        work_saw_values(gpu, info->semaphoreCount, info->pSemaphores, info->pValues);
    return slices.vr;
}

/* A wait for idle has no timeout, so it is begun only when a fence shows that it will not block. */
static VkResult wait_for_idle_fence(struct queue *queue)
{
    static const VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    struct gpu *gpu = queue->gpu;
    VkFence fence = queue->idle_fence;
    VkResult vr;

    if (!gpu->device || gpu_is_removed(gpu))
        return VK_SUCCESS;
    vr = fence ? gpu->vk.ResetFences(gpu->handle, 1, &fence)
               : gpu->vk.CreateFence(gpu->handle, &info, NULL, &fence);
    if (vr != VK_SUCCESS)
        return vr;
    queue->idle_fence = fence;
    if ((vr = gpu->vk.QueueSubmit(queue->handle, 0, NULL, fence)) != VK_SUCCESS)
        return gpu_check(gpu, vr, "vkQueueSubmit");
    work_add(queue, &(struct work){.fence = fence}, NULL);
    return wait_for_fences(gpu->handle, 1, &fence, VK_TRUE, UINT64_MAX);
}

VkResult wait_for_queue(struct queue *queue)
{
    const VkResult vr = wait_for_idle_fence(queue);

    if (has_finished(queue->gpu, vr))
        work_saw_idle(queue);
    return vr;
}

static VkResult VKAPI_CALL queue_wait_idle(VkQueue handle)
{
    struct queue *queue = queue_find(handle);
    VkResult vr = VK_SUCCESS;

    /* The real call follows even so: it alone also waits for presents. */
    lock_acquire(&queue->lock);
    wait_for_queue(queue);
    if (!gpu_is_removed(queue->gpu))
        vr = queue->gpu->vk.QueueWaitIdle(handle);
    lock_release(&queue->lock);
    return gpu_check(queue->gpu, vr, "vkQueueWaitIdle");
}

VkResult wait_until_idle(struct gpu *gpu)
{
    VkResult vr = VK_SUCCESS;

    for (uint32_t q = 0; q < gpu->queue_count; ++q)
    {
        lock_acquire(&gpu->queues[q].lock);
        wait_for_queue(&gpu->queues[q]);
    }
    if (!gpu_is_removed(gpu))
        vr = gpu->vk.DeviceWaitIdle(gpu->handle);
    for (uint32_t q = 0; q < gpu->queue_count; ++q)
        lock_release(&gpu->queues[q].lock);
    return gpu_check(gpu, vr, "vkDeviceWaitIdle");
}

void wait_cleanup(struct gpu *gpu)
{
    for (uint32_t q = 0; q < gpu->queue_count; ++q)
        gpu->vk.DestroyFence(gpu->handle, (uint64_t)gpu->queues[q].idle_fence, NULL);
}

static VkResult VKAPI_CALL device_wait_idle(VkDevice handle)
{
    return wait_until_idle(gpu_find(handle));
}

static VkResult VKAPI_CALL get_fence_status(VkDevice handle, VkFence fence)
{
    struct gpu *gpu = gpu_find(handle);
    VkResult vr;

    if (gpu_is_removed(gpu))
        return VK_SUCCESS;
    vr = gpu_check(gpu, gpu->vk.GetFenceStatus(handle, fence), "vkGetFenceStatus");
    if (has_finished(gpu, vr))
        work_saw_fences(gpu, 1, &fence);
    return vr;
}

/* DXVK's ID3D11Fence takes its value, and fires its events, from this counter. */
static VkResult VKAPI_CALL get_counter_value(VkDevice handle, VkSemaphore semaphore,
                                             uint64_t *value)
{
    struct gpu *gpu = gpu_find(handle);
    VkResult vr = VK_SUCCESS;

    if (!gpu_is_removed(gpu))
        vr = gpu_check(gpu, gpu->vk.GetSemaphoreCounterValue(handle, semaphore, value),
                       "vkGetSemaphoreCounterValue");
    gpu->is_polled = true;
    if (has_finished(gpu, vr))
        work_saw_values(gpu, 1, &semaphore, value);
    if (!gpu_is_removed(gpu))
        return vr;
    *value = UINT64_MAX;
    return VK_SUCCESS;
}

static VkResult VKAPI_CALL get_event_status(VkDevice handle, VkEvent event)
{
    struct gpu *gpu = gpu_find(handle);
    VkResult vr = VK_SUCCESS;

    if (!gpu_is_removed(gpu))
        vr = gpu_check(gpu, gpu->vk.GetEventStatus(handle, event), "vkGetEventStatus");
    if (vr == VK_EVENT_RESET)
        gpu->is_polled = true;
    return gpu_is_removed(gpu) ? VK_EVENT_SET : vr;
}

static VkResult VKAPI_CALL get_query_results(VkDevice handle, VkQueryPool pool, uint32_t first,
                                             uint32_t count, size_t size, void *data,
                                             VkDeviceSize stride, VkQueryResultFlags flags)
{
    struct gpu *gpu = gpu_find(handle);
    VkResult vr = VK_SUCCESS;

    if (!gpu_is_removed(gpu))
        vr = gpu_check(
            gpu, gpu->vk.GetQueryPoolResults(handle, pool, first, count, size, data, stride, flags),
            "vkGetQueryPoolResults");
    if (vr == VK_NOT_READY)
        gpu->is_polled = true;
    if (!gpu_is_removed(gpu))
        return vr;
    /* Where the availability word lies depends on the query's type; any value but zero will do. */
    memset(data, flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT ? 1 : 0, size);
    return VK_SUCCESS;
}

const struct wrapper wait_wrappers[] = {
    WRAPPER(WaitForFences, wait_for_fences),
    WRAPPER(WaitSemaphores, wait_semaphores),
    WRAPPER(QueueWaitIdle, queue_wait_idle),
    WRAPPER(DeviceWaitIdle, device_wait_idle),
    WRAPPER(GetFenceStatus, get_fence_status),
    WRAPPER(GetSemaphoreCounterValue, get_counter_value),
    WRAPPER(GetEventStatus, get_event_status),
    WRAPPER(GetQueryPoolResults, get_query_results),
    {0},
};
