#include "vulkan/wait.h"

#include "base/settings.h"
#include "vulkan/data/work.h"
#include "vulkan/data/wrapper.h"
#include "vulkan/detect/heartbeat.h"
#include "vulkan/detect/loss.h"
#include "vulkan/detect/monitor.h"

#include <string.h>

/* Mesa's MESA_VK_MAX_TIMEOUT finds a hang by the length of one wait, so slices are long unless we
 * look for hangs ourselves. */
static uint64_t slice_length(const struct slices *slices)
{
    if (!slices->gpu->device)
        return UINT64_MAX;
    if (slices->length)
        return slices->length;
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
    slices->timeout = MIN(slices->left, slice_length(slices));
    if (slices->left != UINT64_MAX)
        slices->left -= slices->timeout;
    return true;
}

/* Whether a result is Vulkan's own word that something has ended. */
static bool has_ended(const struct gpu *gpu, VkResult vr)
{
    return vr == VK_SUCCESS && gpu->device && !gpu_is_removed(gpu);
}

/* A backend passes the news straight on to the fences of a program that has any. */
static void confirm(struct gpu *gpu)
{
    heartbeat_confirm(gpu, gpu->device->fence_count ? STAKES_HIGH : STAKES_LOW);
}

/* After a wait that does not say which of its objects ended it. */
static void poll_queues(struct gpu *gpu)
{
    FOR_EACH_QUEUE(queue, gpu)
        loss_poll(queue);
}

static VkResult wait_in_slices(struct gpu *gpu, uint32_t count, const VkFence *fences,
                               VkBool32 wait_all, uint64_t timeout)
{
    struct slices slices = {.gpu = gpu, .call = "vkWaitForFences", .left = timeout};

    while (slices_next(&slices))
        slices.vr = gpu->vk.WaitForFences(gpu->handle, count, fences, wait_all, slices.timeout);
    return slices.vr;
}

static VkResult VKAPI_CALL wait_for_fences(VkDevice handle, uint32_t count, const VkFence *fences,
                                           VkBool32 wait_all, uint64_t timeout)
{
    struct gpu *gpu = gpu_find(handle);
    const VkResult vr = wait_in_slices(gpu, count, fences, wait_all, timeout);

    if (!has_ended(gpu, vr))
        return vr;
    if (wait_all || count == 1)
        work_saw_fences(gpu, count, fences);
    else
        poll_queues(gpu);
    confirm(gpu);
    return vr;
}

static VkResult VKAPI_CALL wait_semaphores(VkDevice handle, const VkSemaphoreWaitInfo *info,
                                           uint64_t timeout)
{
    struct gpu *gpu = gpu_find(handle);
    struct slices slices = {.gpu = gpu, .call = "vkWaitSemaphores", .left = timeout};

    while (slices_next(&slices))
        slices.vr = gpu->vk.WaitSemaphores(handle, info, slices.timeout);
    if (!has_ended(gpu, slices.vr))
        return slices.vr;
    if (!(info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) || info->semaphoreCount == 1)
        work_saw_values(gpu, info->semaphoreCount, info->pSemaphores, info->pValues);
    else
        poll_queues(gpu);
    confirm(gpu);
    return slices.vr;
}

void wait_for_queue(struct queue *queue)
{
    struct gpu *gpu = queue->gpu;
    VkFence fence;

    if (!gpu->device || gpu_is_removed(gpu) ||
        !has_ended(gpu, gpu_check(gpu, work_submit_own(queue, NULL, &fence), "vkQueueSubmit")))
        return;
    device_stir(gpu->device);
    if (has_ended(gpu, wait_in_slices(gpu, 1, &fence, VK_TRUE, UINT64_MAX)))
        work_saw_fences(gpu, 1, &fence);
}

static VkResult end_idle_wait(struct gpu *gpu, VkResult vr, const char *call)
{
    if (has_ended(gpu, vr))
        confirm(gpu);
    return gpu_check(gpu, vr, call);
}

/* A wait for idle has no timeout, so it is begun only when a fence shows that it will not block.
 * It follows even so, since it alone also waits for presents. */
static VkResult VKAPI_CALL queue_wait_idle(VkQueue handle)
{
    struct queue *queue = queue_find(handle);
    VkResult vr = VK_SUCCESS;

    queue_lock_for_wait(queue);
    wait_for_queue(queue);
    if (!gpu_is_removed(queue->gpu))
        vr = queue->gpu->vk.QueueWaitIdle(handle);
    queue_unlock_after_wait(queue);
    return end_idle_wait(queue->gpu, vr, "vkQueueWaitIdle");
}

VkResult wait_until_idle(struct gpu *gpu)
{
    VkResult vr = VK_SUCCESS;

    FOR_EACH_QUEUE(queue, gpu)
    {
        queue_lock_for_wait(queue);
        wait_for_queue(queue);
    }
    if (!gpu_is_removed(gpu))
        vr = gpu->vk.DeviceWaitIdle(gpu->handle);
    FOR_EACH_QUEUE(queue, gpu)
        queue_unlock_after_wait(queue);
    return end_idle_wait(gpu, vr, "vkDeviceWaitIdle");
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
    if (!has_ended(gpu, vr))
        return vr;
    work_saw_fences(gpu, 1, &fence);
    confirm(gpu);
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
    if (has_ended(gpu, vr))
    {
        monitor_note_poll(gpu);
        work_saw_values(gpu, 1, &semaphore, value);
        confirm(gpu);
    }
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
        monitor_note_poll(gpu);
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
        monitor_note_poll(gpu);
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
