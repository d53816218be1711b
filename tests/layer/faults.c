/* What each device function does while the device is healthy, hung or lost. */
#include "layer.h"

#include <string.h>
#include <time.h>

/* A real wait is cut this short, to notice a loss that comes in the middle of it. */
#define POLL_NS 5000000

/* Wine's performance counter is this clock in units of 100 ns. */
static uint64_t now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC_RAW, &time);
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

static void sleep_ms(uint32_t ms)
{
    nanosleep(&(struct timespec){.tv_sec = ms / 1000, .tv_nsec = ms % 1000 * 1000000L}, NULL);
}

bool is_lost(const struct device *device)
{
    return device->state->is_lost || device->number < control->lose_all;
}

static enum fault_work work_of(const struct device *device)
{
    const enum fault_work work = device->state->work;

    return work == WORK_RUNS && device->number < control->hang_all ? WORK_HANGS : work;
}

/* A lost GPU touches no memory any more, so lavapipe must have stopped before anyone is told. */
static void quieten(struct device *device)
{
    pthread_mutex_lock(&device->mutex);
    if (!device->is_quiet && work_of(device) != WORK_BLOCKED)
        device->DeviceWaitIdle(device->handle);
    device->is_quiet = true;
    pthread_mutex_unlock(&device->mutex);
}

static VkResult answer_lost(struct device *device, bool is_real_submit)
{
    quieten(device);
    if (!is_real_submit && (control->driver == DRIVER_SILENT ||
                            (control->driver == DRIVER_SUBMIT_ONLY && !device->has_told)))
        return VK_SUCCESS;
    if (!atomic_exchange(&device->has_told, true))
        control->error_time = now() / 100;
    return VK_ERROR_DEVICE_LOST;
}

static struct device *enter(const void *dispatchable)
{
    struct device *device = device_of(dispatchable);

    if (++control->calls == control->lose_at_call)
        device->state->is_lost = true;
    return device;
}

/* Whether a call is not for lavapipe, because all work counts as over. */
static bool is_over(struct device *device, VkResult *vr)
{
    if (is_lost(device))
        *vr = answer_lost(device, false);
    else if (work_of(device) == WORK_FINISHED)
        *vr = VK_SUCCESS;
    else
        return false;
    return true;
}

struct wait
{
    struct device *device;
    uint64_t deadline, slice;
    bool has_begun, is_counted, is_faked;
    VkResult vr;
};

static struct wait begin_wait(const void *dispatchable, uint64_t timeout)
{
    const uint64_t start = now();

    return (struct wait){
        .device = enter(dispatchable),
        .deadline = timeout > UINT64_MAX - start ? UINT64_MAX : start + timeout,
        .vr = VK_TIMEOUT,
    };
}

/* Whether to make a real call of "slice" nanoseconds, and store its result in "vr". */
static bool keep_waiting(struct wait *wait)
{
    struct device *device = wait->device;
    const uint64_t time = now();

    if (wait->vr == VK_TIMEOUT && wait->has_begun && is_lost(device) &&
        control->driver == DRIVER_STUCK)
    {
        while (now() < wait->deadline)
            sleep_ms(1);
    }
    else if (wait->vr == VK_TIMEOUT && !(wait->is_faked = is_over(device, &wait->vr)) &&
             (!wait->has_begun || time < wait->deadline))
    {
        const uint64_t left = time < wait->deadline ? wait->deadline - time : 0;

        if (wait->has_begun && !wait->is_counted && work_of(device) != WORK_RUNS)
        {
            wait->is_counted = true;
            ++device->state->waiters;
        }
        wait->has_begun = true;
        wait->slice = left < POLL_NS ? left : POLL_NS;
        return true;
    }
    device->state->waiters -= wait->is_counted;
    return false;
}

static VkResult stall(void)
{
    sleep_ms(1);
    return VK_TIMEOUT;
}

static VkResult VKAPI_CALL fault_WaitForFences(VkDevice handle, uint32_t count,
                                               const VkFence *fences, VkBool32 all,
                                               uint64_t timeout)
{
    struct wait wait = begin_wait(handle, timeout);

    while (keep_waiting(&wait))
        wait.vr = wait.device->WaitForFences(handle, count, fences, all, wait.slice);
    return wait.vr;
}

static VkResult VKAPI_CALL fault_WaitSemaphores(VkDevice handle, const VkSemaphoreWaitInfo *info,
                                                uint64_t timeout)
{
    struct wait wait = begin_wait(handle, timeout);

    while (keep_waiting(&wait))
        wait.vr = wait.device->WaitSemaphores(handle, info, wait.slice);
    return wait.vr;
}

static VkResult VKAPI_CALL fault_WaitForPresentKHR(VkDevice handle, VkSwapchainKHR swapchain,
                                                   uint64_t id, uint64_t timeout)
{
    struct wait wait = begin_wait(handle, timeout);

    while (keep_waiting(&wait))
        wait.vr = wait.device->WaitForPresentKHR(handle, swapchain, id, wait.slice);
    return wait.vr;
}

static VkResult VKAPI_CALL fault_AcquireNextImageKHR(VkDevice handle, VkSwapchainKHR swapchain,
                                                     uint64_t timeout, VkSemaphore semaphore,
                                                     VkFence fence, uint32_t *index)
{
    struct wait wait = begin_wait(handle, timeout);

    while (keep_waiting(&wait))
        wait.vr = wait.device->has_swallowed_present
                      ? stall()
                      : wait.device->AcquireNextImageKHR(handle, swapchain, timeout, semaphore,
                                                         fence, index);
    if (wait.is_faked)
        *index = 0;
    return wait.vr;
}

static VkResult wait_idle(const void *dispatchable, VkQueue queue)
{
    struct wait wait = begin_wait(dispatchable, UINT64_MAX);
    struct device *device = wait.device;

    while (keep_waiting(&wait))
    {
        if (device->has_swallowed_submit || work_of(device) == WORK_BLOCKED)
        {
            wait.vr = stall();
            continue;
        }
        pthread_mutex_lock(&device->mutex);
        wait.vr = queue ? device->QueueWaitIdle(queue) : device->DeviceWaitIdle(device->handle);
        pthread_mutex_unlock(&device->mutex);
    }
    return wait.vr;
}

static VkResult VKAPI_CALL fault_QueueWaitIdle(VkQueue queue)
{
    return wait_idle(queue, queue);
}

static VkResult VKAPI_CALL fault_DeviceWaitIdle(VkDevice handle)
{
    return wait_idle(handle, NULL);
}

static VkResult VKAPI_CALL fault_GetFenceStatus(VkDevice handle, VkFence fence)
{
    struct device *device = enter(handle);
    VkResult vr;

    return is_over(device, &vr) ? vr : device->GetFenceStatus(handle, fence);
}

static VkResult VKAPI_CALL fault_GetEventStatus(VkDevice handle, VkEvent event)
{
    struct device *device = enter(handle);
    VkResult vr;

    return is_over(device, &vr) && vr ? vr : device->GetEventStatus(handle, event);
}

static VkResult VKAPI_CALL fault_GetSemaphoreCounterValue(VkDevice handle, VkSemaphore semaphore,
                                                          uint64_t *value)
{
    struct device *device = enter(handle);
    VkResult vr;

    if (is_over(device, &vr) && vr)
        return vr;
    vr = device->GetSemaphoreCounterValue(handle, semaphore, value);
    if (work_of(device) == WORK_FINISHED)
        *value = UINT64_MAX;
    return vr;
}

static VkResult VKAPI_CALL fault_GetQueryPoolResults(VkDevice handle, VkQueryPool pool,
                                                     uint32_t first, uint32_t count, size_t size,
                                                     void *data, VkDeviceSize stride,
                                                     VkQueryResultFlags flags)
{
    struct device *device = enter(handle);
    VkResult vr;

    return is_over(device, &vr) && vr
               ? vr
               : device->GetQueryPoolResults(handle, pool, first, count, size, data, stride, flags);
}

/* Takes the mutex, and says whether a call on a queue is to reach lavapipe. */
static bool begin_queue_call(struct device *device)
{
    const enum fault_work work = work_of(device);

    pthread_mutex_lock(&device->mutex);
    return !is_lost(device) && (work == WORK_RUNS || work == WORK_BLOCKED);
}

static void swallow(struct device *device, VkCommandBuffer buffer)
{
    if (device->hung_count < MAX_HUNG_BUFFERS)
        device->hung[device->hung_count++] = buffer;
}

static VkResult end_submit(struct device *device, bool was_real, uint32_t buffer_count, VkResult vr)
{
    pthread_mutex_unlock(&device->mutex);
    if (!was_real && is_lost(device))
        return answer_lost(device, buffer_count);
    device->state->submits += buffer_count != 0;
    if (!was_real)
        device->has_swallowed_submit = true;
    device->state->hung_jobs += !was_real && buffer_count;
    return vr;
}

static VkResult VKAPI_CALL fault_QueueSubmit(VkQueue queue, uint32_t count,
                                             const VkSubmitInfo *batches, VkFence fence)
{
    struct device *device = enter(queue);
    const bool is_real = begin_queue_call(device);
    uint32_t buffer_count = 0;

    for (uint32_t i = 0; i < count; ++i)
    {
        buffer_count += batches[i].commandBufferCount;
        for (uint32_t j = 0; !is_real && j < batches[i].commandBufferCount; ++j)
            swallow(device, batches[i].pCommandBuffers[j]);
    }
    return end_submit(device, is_real, buffer_count,
                      is_real ? device->QueueSubmit(queue, count, batches, fence) : VK_SUCCESS);
}

static VkResult VKAPI_CALL fault_QueueSubmit2(VkQueue queue, uint32_t count,
                                              const VkSubmitInfo2 *batches, VkFence fence)
{
    struct device *device = enter(queue);
    const bool is_real = begin_queue_call(device);
    uint32_t buffer_count = 0;

    for (uint32_t i = 0; i < count; ++i)
    {
        buffer_count += batches[i].commandBufferInfoCount;
        for (uint32_t j = 0; !is_real && j < batches[i].commandBufferInfoCount; ++j)
            swallow(device, batches[i].pCommandBufferInfos[j].commandBuffer);
    }
    return end_submit(device, is_real, buffer_count,
                      is_real ? device->QueueSubmit2(queue, count, batches, fence) : VK_SUCCESS);
}

static VkResult VKAPI_CALL fault_QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info)
{
    struct device *device = enter(queue);
    /* A present hangs only behind work that does. */
    const bool is_real =
        begin_queue_call(device) || (!is_lost(device) && !device->has_swallowed_submit);
    VkResult vr = is_real ? device->QueuePresentKHR(queue, info) : VK_SUCCESS;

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

static void check_not_running(struct device *device, VkCommandBuffer buffer)
{
    if (work_of(device) != WORK_HANGS || is_lost(device))
        return;
    pthread_mutex_lock(&device->mutex);
    for (uint32_t i = 0; i < device->hung_count; ++i)
        device->state->misuses += device->hung[i] == buffer;
    pthread_mutex_unlock(&device->mutex);
}

static VkResult VKAPI_CALL fault_BeginCommandBuffer(VkCommandBuffer buffer,
                                                    const VkCommandBufferBeginInfo *info)
{
    check_not_running(device_of(buffer), buffer);
    return device_of(buffer)->BeginCommandBuffer(buffer, info);
}

static void VKAPI_CALL fault_FreeCommandBuffers(VkDevice handle, VkCommandPool pool, uint32_t count,
                                                const VkCommandBuffer *buffers)
{
    for (uint32_t i = 0; i < count; ++i)
        check_not_running(device_of(handle), buffers[i]);
    device_of(handle)->FreeCommandBuffers(handle, pool, count, buffers);
}

static VkResult VKAPI_CALL fault_ResetCommandPool(VkDevice handle, VkCommandPool pool,
                                                  VkCommandPoolResetFlags flags)
{
    ++device_of(handle)->state->frees;
    return device_of(handle)->ResetCommandPool(handle, pool, flags);
}

#define COUNT_FREES(name, type)                                                 \
    static void VKAPI_CALL fault_##name(VkDevice handle, type object,           \
                                        const VkAllocationCallbacks *allocator) \
    {                                                                           \
        ++device_of(handle)->state->frees;                                      \
        device_of(handle)->name(handle, object, allocator);                     \
    }
COUNT_FREES(DestroyBuffer, VkBuffer)
COUNT_FREES(DestroyCommandPool, VkCommandPool)
COUNT_FREES(DestroyDescriptorPool, VkDescriptorPool)
COUNT_FREES(DestroyImage, VkImage)
COUNT_FREES(FreeMemory, VkDeviceMemory)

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
    return work_of(device) != WORK_BLOCKED;
}

PFN_vkVoidFunction find_fault_function(const char *name)
{
#define MATCH(stem)                                                   \
    if (!strcmp(name, "vk" #stem) || !strcmp(name, "vk" #stem "KHR")) \
        return (PFN_vkVoidFunction)fault_##stem;
    FAULT_FUNCTIONS(MATCH)
    return NULL;
}
