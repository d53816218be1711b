/* What each device function does while the device is healthy, hung or lost. */
#include "pending.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

/* A real wait is cut this short, to notice a loss that comes in the middle of it. */
#define POLL_NS 5000000
#define PRESENT_PATIENCE_NS 2000000000

/* Wine's performance counter is this clock in units of 100 ns. */
static uint64_t now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC_RAW, &time);
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

static void sleep_ms(uint32_t ms)
{
    nanosleep(&(struct timespec){(time_t)(ms / 1000), (long)(ms % 1000) * 1000000}, NULL);
}

bool is_lost(const struct device *device)
{
    return !has_kernel &&
           (device->state->is_lost || device->number < control->lose_all ||
            (device->card >= 0 && control->card_moves[device->card] != device->card_moves));
}

static enum fault_work work_of(const struct device *device)
{
    const enum fault_work work = device->state->work;

    if (has_kernel)
        return WORK_RUNS;
    return work == WORK_RUNS && device->number < control->hang_all ? WORK_HANGS : work;
}

static bool tells(const struct device *device, bool is_real_submit)
{
    return is_real_submit || (control->driver != DRIVER_SILENT &&
                              (control->driver != DRIVER_SUBMIT_ONLY || device->has_told));
}

static VkResult answer_lost(struct device *device, bool is_real_submit)
{
    if (!tells(device, is_real_submit))
        return VK_SUCCESS;
    if (!atomic_exchange(&device->has_told, true))
        control->error_time = now() / 100;
    return VK_ERROR_DEVICE_LOST;
}

bool count_call(void)
{
    return ++control->calls == control->lose_at_call;
}

static struct device *enter(const void *dispatchable)
{
    struct device *device = device_of(dispatchable);

    if (count_call())
        device->state->is_lost = true;
    /* Every submit has been waited for, but Mesa's queue thread may still touch the last one's
     * semaphores. The loss is not lavapipe's, and must not leave it in the middle of that. */
    if (is_lost(device) && !pthread_mutex_trylock(&device->mutex))
    {
        if (!pending_for_all(device).number)
            device->DeviceWaitIdle(device->handle);
        pthread_mutex_unlock(&device->mutex);
    }
    return device;
}

/* Whether all work counts as over, so that the answer to a call is not lavapipe's. */
static bool is_over(const struct device *device)
{
    return is_lost(device) || work_of(device) == WORK_FINISHED;
}

static VkResult answer_over(struct device *device)
{
    return is_lost(device) ? answer_lost(device, false) : VK_SUCCESS;
}

static VkResult idle_really(struct device *device, VkQueue queue)
{
    VkResult vr;

    pthread_mutex_lock(&device->mutex);
    vr = queue ? device->QueueWaitIdle(queue) : device->DeviceWaitIdle(device->handle);
    pthread_mutex_unlock(&device->mutex);
    return vr;
}

static VkResult stall(uint64_t timeout)
{
    if (timeout)
        sleep_ms(1);
    return VK_TIMEOUT;
}

struct wait
{
    struct device *device;
    struct cover (*find_cover)(const struct wait *wait);
    VkResult (*wait_really)(const struct wait *wait, uint64_t timeout);
    bool is_sliced; /* the real call is made with a short timeout */

    uint32_t count;
    const VkFence *fences;
    VkBool32 wait_all;
    const VkSemaphoreWaitInfo *semaphores;
    VkQueue queue;
    VkAcquireNextImageInfoKHR image;
    uint32_t *index;
    uint64_t present_id;
};

static bool forget_real_present(struct device *device, VkFence fence)
{
    bool was_known = false;

    for (size_t i = 0; i < ARRAY_SIZE(device->real_present_fences); ++i)
    {
        VkFence expected = fence;

        was_known |= atomic_compare_exchange_strong(&device->real_present_fences[i], &expected,
                                                    VK_NULL_HANDLE);
    }
    return was_known;
}

/* The work runs on until it has been waited for, as long as that takes lavapipe. */
static VkResult wait_when_over(const struct wait *wait, struct cover cover, uint64_t slice)
{
    struct device *device = wait->device;

    /* Whoever hears that a present has ended may destroy its fence, so that must be true. */
    if (wait->fences && forget_real_present(device, wait->fences[0]))
        device->WaitForFences(device->handle, 1, wait->fences, VK_TRUE, PRESENT_PATIENCE_NS);
    if (!cover.number)
        return answer_over(device);
    if (control->driver == DRIVER_WEDGED && work_of(device) != WORK_FINISHED)
        return stall(slice);
    if (cover.is_real && wait->wait_really(wait, slice) == VK_TIMEOUT &&
        !device->has_swallowed_submit)
        return VK_TIMEOUT;
    /* Mesa's queue thread touches a submit's semaphores after it has signalled them. */
    if (!cover.is_real || device->has_swallowed_submit ||
        cover.number == pending_for_all(device).number)
        idle_really(device, NULL);
    pending_end(device, cover);
    return answer_over(device);
}

static VkResult wait_once(const struct wait *wait, uint64_t slice)
{
    struct cover cover = wait->find_cover(wait);
    VkResult vr;

    if (is_over(wait->device))
        return wait_when_over(wait, cover, slice);
    if ((vr = wait->wait_really(wait, slice)) != VK_SUCCESS)
        return vr;
    if (wait->fences)
        forget_real_present(wait->device, wait->fences[0]);
    /* A value may have been submitted during the wait. */
    pending_end(wait->device, wait->semaphores ? wait->find_cover(wait) : cover);
    return vr;
}

static VkResult run_wait(const struct wait *wait, uint64_t timeout)
{
    const uint64_t start = now(), deadline = start + MIN(timeout, UINT64_MAX - start);
    struct device *device = wait->device;
    const bool was_lost = is_lost(device);
    bool is_counted = false;
    uint64_t time = start;
    VkResult vr;

    do
    {
        const bool is_hung = work_of(device) != WORK_RUNS || device->state->work != WORK_RUNS;
        const bool is_sliced = wait->is_sliced && (is_hung || !has_kernel);
        const uint64_t slice = MIN(deadline - time, is_sliced ? POLL_NS : UINT64_MAX);

        if (time != start && is_hung && !is_counted)
        {
            is_counted = true;
            ++device->state->waiters;
        }
        if (time != start && !was_lost && is_lost(device) && control->driver == DRIVER_STUCK)
            vr = stall(slice);
        else
            vr = wait_once(wait, slice);
    } while (vr == VK_TIMEOUT && (time = now()) < deadline);
    device->state->waiters -= is_counted;
    return vr;
}

/* To say that a present has ended is to say so of the work before it. */
static struct cover cover_presents(const struct wait *wait)
{
    struct device *device = wait->device;

    if (!is_over(device) || (is_lost(device) && tells(device, false)))
        return (struct cover){0};
    return (struct cover){.number = device->last_presented};
}

static bool is_present_fence(const struct device *device, VkFence fence)
{
    for (size_t i = 0; i < ARRAY_SIZE(device->present_fences); ++i)
    {
        if (device->present_fences[i] == fence)
            return true;
    }
    return false;
}

/* A wait for any of several tells of none. */
static struct cover cover_fences(const struct wait *wait)
{
    if (wait->count && is_present_fence(wait->device, wait->fences[0]))
        return cover_presents(wait);
    return pending_for_fences(wait->device, wait->wait_all || wait->count == 1 ? wait->count : 0,
                              wait->fences);
}

static VkResult wait_for_fences(const struct wait *wait, uint64_t timeout)
{
    return wait->device->WaitForFences(wait->device->handle, wait->count, wait->fences,
                                       wait->wait_all, timeout);
}

static VkResult VKAPI_CALL fault_WaitForFences(VkDevice handle, uint32_t count,
                                               const VkFence *fences, VkBool32 all,
                                               uint64_t timeout)
{
    return run_wait(&(struct wait){enter(handle), cover_fences, wait_for_fences, true,
                                   .count = count, .fences = fences, .wait_all = all},
                    timeout);
}

static VkResult VKAPI_CALL fault_GetFenceStatus(VkDevice handle, VkFence fence)
{
    const VkResult vr = fault_WaitForFences(handle, 1, &fence, VK_TRUE, 0);

    return vr == VK_TIMEOUT ? VK_NOT_READY : vr;
}

static struct cover cover_values(const struct wait *wait)
{
    const VkSemaphoreWaitInfo *info = wait->semaphores;
    const bool is_any = info->flags & VK_SEMAPHORE_WAIT_ANY_BIT && info->semaphoreCount > 1;

    return pending_for_values(wait->device, is_any ? 0 : info->semaphoreCount, info->pSemaphores,
                              info->pValues);
}

static VkResult wait_for_values(const struct wait *wait, uint64_t timeout)
{
    return wait->device->WaitSemaphores(wait->device->handle, wait->semaphores, timeout);
}

static VkResult VKAPI_CALL fault_WaitSemaphores(VkDevice handle, const VkSemaphoreWaitInfo *info,
                                                uint64_t timeout)
{
    return run_wait(
        &(struct wait){enter(handle), cover_values, wait_for_values, true, .semaphores = info},
        timeout);
}

/* As Mesa does on Wayland. */
static VkResult wait_for_hidden_window(uint64_t timeout)
{
    const uint32_t ms = control->hidden_window_ms;

    sleep_ms((uint32_t)MIN(ms, timeout / 1000000));
    if (timeout / 1000000 <= ms)
        return VK_TIMEOUT;
    ++control->hidden_presents;
    return VK_SUCCESS;
}

static VkResult wait_for_present(const struct wait *wait, uint64_t timeout)
{
    return wait->device->WaitForPresentKHR(wait->device->handle, wait->image.swapchain,
                                           wait->present_id, timeout);
}

static VkResult VKAPI_CALL fault_WaitForPresentKHR(VkDevice handle, VkSwapchainKHR swapchain,
                                                   uint64_t id, uint64_t timeout)
{
    if (control->hidden_window_ms)
        return wait_for_hidden_window(timeout);
    return run_wait(&(struct wait){enter(handle), cover_presents, wait_for_present, true,
                                   .image.swapchain = swapchain, .present_id = id},
                    timeout);
}

static VkResult acquire(const struct wait *wait, uint64_t timeout)
{
    const VkAcquireNextImageInfoKHR *image = &wait->image;

    if (wait->device->has_swallowed_present)
        return stall(timeout);
    return wait->device->AcquireNextImageKHR(wait->device->handle, image->swapchain, image->timeout,
                                             image->semaphore, image->fence, wait->index);
}

static VkResult VKAPI_CALL fault_AcquireNextImage2KHR(VkDevice handle,
                                                      const VkAcquireNextImageInfoKHR *info,
                                                      uint32_t *index)
{
    *index = 0;
    return run_wait(
        &(struct wait){enter(handle), cover_presents, acquire, .image = *info, .index = index},
        info->timeout);
}

static VkResult VKAPI_CALL fault_AcquireNextImageKHR(VkDevice handle, VkSwapchainKHR swapchain,
                                                     uint64_t timeout, VkSemaphore semaphore,
                                                     VkFence fence, uint32_t *index)
{
    const VkAcquireNextImageInfoKHR info = {
        .swapchain = swapchain, .timeout = timeout, .semaphore = semaphore, .fence = fence};

    return fault_AcquireNextImage2KHR(handle, &info, index);
}

static struct cover cover_all(const struct wait *wait)
{
    return pending_for_all(wait->device);
}

static VkResult wait_for_idle(const struct wait *wait, uint64_t timeout)
{
    if (wait->device->has_swallowed_submit || work_of(wait->device) == WORK_BLOCKED)
        return stall(timeout);
    return idle_really(wait->device, wait->queue);
}

static VkResult VKAPI_CALL fault_QueueWaitIdle(VkQueue queue)
{
    return run_wait(&(struct wait){enter(queue), cover_all, wait_for_idle, .queue = queue},
                    UINT64_MAX);
}

static VkResult VKAPI_CALL fault_DeviceWaitIdle(VkDevice handle)
{
    return run_wait(&(struct wait){enter(handle), cover_all, wait_for_idle, .queue = NULL},
                    UINT64_MAX);
}

/* For a call that waits for nothing. */
static bool reports_loss(struct device *device)
{
    return is_lost(device) && answer_lost(device, false) != VK_SUCCESS;
}

static VkResult VKAPI_CALL fault_GetEventStatus(VkDevice handle, VkEvent event)
{
    struct device *device = enter(handle);

    return reports_loss(device) ? VK_ERROR_DEVICE_LOST : device->GetEventStatus(handle, event);
}

static VkResult VKAPI_CALL fault_GetSemaphoreCounterValue(VkDevice handle, VkSemaphore semaphore,
                                                          uint64_t *value)
{
    struct device *device = enter(handle);
    VkResult vr;

    if (reports_loss(device))
        return VK_ERROR_DEVICE_LOST;
    vr = device->GetSemaphoreCounterValue(handle, semaphore, value);
    if (work_of(device) == WORK_FINISHED)
        *value = UINT64_MAX;
    pending_end(device, pending_up_to_value(device, semaphore, *value));
    return vr;
}

static VkResult VKAPI_CALL fault_GetQueryPoolResults(VkDevice handle, VkQueryPool pool,
                                                     uint32_t first, uint32_t count, size_t size,
                                                     void *data, VkDeviceSize stride,
                                                     VkQueryResultFlags flags)
{
    struct device *device = enter(handle);

    return reports_loss(device)
               ? VK_ERROR_DEVICE_LOST
               : device->GetQueryPoolResults(handle, pool, first, count, size, data, stride, flags);
}

static VkResult VKAPI_CALL fault_CreateSwapchainKHR(VkDevice handle,
                                                    const VkSwapchainCreateInfoKHR *info,
                                                    const VkAllocationCallbacks *allocator,
                                                    VkSwapchainKHR *swapchain)
{
    struct device *device = enter(handle);

    if (atomic_exchange(&control->lose_at_swapchain, false))
        device->state->is_lost = true;
    return reports_loss(device) ? VK_ERROR_DEVICE_LOST
                                : device->CreateSwapchainKHR(handle, info, allocator, swapchain);
}

static bool takes_work(const struct device *device)
{
    return !is_lost(device) && (work_of(device) == WORK_RUNS || work_of(device) == WORK_BLOCKED);
}

/* Takes the submit over. If it is for lavapipe, this returns true with the mutex held. */
static bool begin_submit(struct device *device, struct pending *pending, VkResult *vr)
{
    const bool has_buffers = pending->buffer_count;
    bool is_real;

    pthread_mutex_lock(&device->mutex);
    is_real = pending->is_real = takes_work(device);
    *vr = !is_real && is_lost(device) ? answer_lost(device, has_buffers) : VK_SUCCESS;
    if (*vr == VK_SUCCESS)
    {
        if (!is_real)
            device->has_swallowed_submit = true;
        pending_add(device, pending);
        device->state->submits += has_buffers;
        device->state->hung_jobs += !is_real && has_buffers;
    }
    else
    {
        free(pending);
    }
    if (!is_real)
        pthread_mutex_unlock(&device->mutex);
    return is_real;
}

static VkResult end_submit(struct device *device, VkResult vr)
{
    pthread_mutex_unlock(&device->mutex);
    return vr;
}

static void add_signals(struct pending *pending, const void *chain, uint32_t count,
                        const VkSemaphore *semaphores)
{
    const VkTimelineSemaphoreSubmitInfo *values = chain;

    while (values && values->sType != VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO)
        values = values->pNext;
    for (uint32_t i = 0; i < count; ++i)
        pending_add_signal(pending, semaphores[i],
                           values && i < values->signalSemaphoreValueCount
                               ? values->pSignalSemaphoreValues[i]
                               : 0);
}

static VkResult VKAPI_CALL fault_QueueSubmit(VkQueue queue, uint32_t count,
                                             const VkSubmitInfo *batches, VkFence fence)
{
    struct device *device = enter(queue);
    uint32_t buffer_count = 0;
    struct pending *pending;
    VkResult vr;

    for (uint32_t i = 0; i < count; ++i)
        buffer_count += batches[i].commandBufferCount;
    pending = pending_create(fence, buffer_count);
    for (const VkSubmitInfo *batch = batches; batch < batches + count; ++batch)
    {
        for (uint32_t i = 0; i < batch->commandBufferCount; ++i)
            pending->buffers[pending->buffer_count++] = batch->pCommandBuffers[i];
        add_signals(pending, batch->pNext, batch->signalSemaphoreCount, batch->pSignalSemaphores);
    }
    return begin_submit(device, pending, &vr)
               ? end_submit(device, device->QueueSubmit(queue, count, batches, fence))
               : vr;
}

static VkResult VKAPI_CALL fault_QueueSubmit2(VkQueue queue, uint32_t count,
                                              const VkSubmitInfo2 *batches, VkFence fence)
{
    struct device *device = enter(queue);
    uint32_t buffer_count = 0;
    struct pending *pending;
    VkResult vr;

    for (uint32_t i = 0; i < count; ++i)
        buffer_count += batches[i].commandBufferInfoCount;
    pending = pending_create(fence, buffer_count);
    for (const VkSubmitInfo2 *batch = batches; batch < batches + count; ++batch)
    {
        for (uint32_t i = 0; i < batch->commandBufferInfoCount; ++i)
            pending->buffers[pending->buffer_count++] = batch->pCommandBufferInfos[i].commandBuffer;
        for (uint32_t i = 0; i < batch->signalSemaphoreInfoCount; ++i)
            pending_add_signal(pending, batch->pSignalSemaphoreInfos[i].semaphore,
                               batch->pSignalSemaphoreInfos[i].value);
    }
    return begin_submit(device, pending, &vr)
               ? end_submit(device, device->QueueSubmit2(queue, count, batches, fence))
               : vr;
}

static VkResult VKAPI_CALL fault_QueueBindSparse(VkQueue queue, uint32_t count,
                                                 const VkBindSparseInfo *batches, VkFence fence)
{
    struct pending *pending = pending_create(fence, 0);
    struct device *device = enter(queue);
    VkResult vr;

    for (const VkBindSparseInfo *batch = batches; batch < batches + count; ++batch)
        add_signals(pending, batch->pNext, batch->signalSemaphoreCount, batch->pSignalSemaphores);
    return begin_submit(device, pending, &vr)
               ? end_submit(device, device->QueueBindSparse(queue, count, batches, fence))
               : vr;
}

static void note_present_fence(struct device *device, const VkPresentInfoKHR *info, bool is_real)
{
    const VkSwapchainPresentFenceInfoEXT *fences = info->pNext;
    const size_t slot = device->state->presents % ARRAY_SIZE(device->present_fences);

    while (fences && fences->sType != VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT)
        fences = fences->pNext;
    if (fences && is_real)
        device->real_present_fences[slot] = fences->pFences[0];
    else if (fences)
        device->present_fences[slot] = fences->pFences[0];
}

static VkResult VKAPI_CALL fault_QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info)
{
    struct device *device = enter(queue);
    VkResult vr = VK_SUCCESS;
    bool is_real;

    pthread_mutex_lock(&device->mutex);
    device->last_presented = pending_for_all(device).number;
    /* A present hangs only behind work that does. Mesa's software path would wait for that inside
     * this call, as a real one does not. A backend may infer from its next image that it has. */
    is_real = !is_lost(device) && !device->has_swallowed_submit &&
              !(has_kernel && device->state->work == WORK_HANGS && device->state->hung_jobs);
    note_present_fence(device, info, is_real);
    if (is_real && info->waitSemaphoreCount)
        device->presented_semaphore = info->pWaitSemaphores[0];
    if (is_real && (vr = device->QueuePresentKHR(queue, info)) >= 0)
        pending_end(device, pending_for_all(device));
    pthread_mutex_unlock(&device->mutex);
    ++device->state->presents;
    if (is_real)
        return vr;
    device->has_swallowed_present = true;
    if (is_lost(device))
        vr = answer_lost(device, false);
    for (uint32_t i = 0; info->pResults && i < info->swapchainCount; ++i)
        info->pResults[i] = vr;
    return vr;
}

static VkResult VKAPI_CALL fault_CreateComputePipelines(VkDevice handle, VkPipelineCache cache,
                                                        uint32_t count,
                                                        const VkComputePipelineCreateInfo *infos,
                                                        const VkAllocationCallbacks *allocator,
                                                        VkPipeline *pipelines)
{
    const uint32_t delay = control->compile_delay_ms;

    if (delay)
    {
        sleep_ms(delay);
        ++control->slow_compiles;
    }
    return device_of(handle)->CreateComputePipelines(handle, cache, count, infos, allocator,
                                                     pipelines);
}

bool prepare_destruction(struct device *device)
{
    check_destruction(device);
    return work_of(device) != WORK_BLOCKED;
}

PFN_vkVoidFunction find_fault_function(const char *name)
{
#define MATCH(stem)                                                   \
    if (!strcmp(name, "vk" #stem) || !strcmp(name, "vk" #stem "KHR")) \
        return (PFN_vkVoidFunction)fault_##stem;
    FAULT_FUNCTIONS(MATCH)
    return find_misuse_function(name);
}
