/* The life of a VkDevice: its creation, its removal and its destruction. */
#include "loader/modules.h"
#include "vulkan/data/work.h"
#include "vulkan/data/wrapper.h"
#include "vulkan/detect/fault.h"
#include "vulkan/detect/heartbeat.h"
#include "vulkan/detect/loss.h"
#include "vulkan/detect/monitor.h"
#include "vulkan/pairing.h"
#include "vulkan/shield/commands.h"
#include "vulkan/shield/drain.h"
#include "vulkan/shield/ghosts.h"
#include "vulkan/shield/graveyard.h"
#include "vulkan/shield/stand_in.h"
#include "vulkan/wait.h"

#include <stdlib.h>

/* How long running work may delay a removal. After a timeout, some of it is known not to end. */
#define DRAIN_MS 1000
#define DRAIN_AFTER_TIMEOUT_MS 100
/* How often an abandoned device is asked whether its work has ended. */
#define ABANDONED_PERIOD_MS 200

static struct gpu *gpu_from_driver(struct driver *driver)
{
    return CONTAINER_OF(driver, struct gpu, driver);
}

static void describe(struct driver *driver, struct report *report)
{
    struct gpu *gpu = gpu_from_driver(driver);

    gpu->is_stopped = true;
    work_describe(gpu, report);
    loss_explain(gpu, report);
    if (report->evidence == EVIDENCE_UNPLUGGED)
        commands_mute(gpu);
}

static void stop(struct driver *driver, enum cause cause)
{
    struct gpu *gpu = gpu_from_driver(driver);

    if (!drain_wait(gpu, cause == CAUSE_TIMEOUT ? DRAIN_AFTER_TIMEOUT_MS : DRAIN_MS))
        commands_guard(gpu);
}

static void look(struct driver *driver)
{
    struct gpu *gpu = gpu_from_driver(driver);

    if (!lock_try(&gpu->monitor_lock))
        return;
    monitor_look(gpu);
    lock_release(&gpu->monitor_lock);
}

static void confirm(struct driver *driver)
{
    heartbeat_confirm(gpu_from_driver(driver), STAKES_HIGH);
}

/* A core function may be handed out although the device's Vulkan version is too old to call it.
 * One of an extension is there only if it is enabled. */
static PFN_vkVoidFunction load(const struct gpu *gpu, const char *extension_name, const char *name)
{
    const PFN_vkVoidFunction function =
        gpu->instance->GetDeviceProcAddr(gpu->handle, extension_name);

    return function ? function : gpu->instance->GetDeviceProcAddr(gpu->handle, name);
}

static void load_functions(struct gpu *gpu)
{
    const PFN_vkGetDeviceProcAddr get_proc = gpu->instance->GetDeviceProcAddr;

#define LOAD(name, suffix) gpu->vk.name = (PFN_vk##name)load(gpu, "vk" #name suffix, "vk" #name);
    DEVICE_FUNCTIONS(LOAD)
#undef LOAD
#define LOAD(name) gpu->vk.name = (destructor)get_proc(gpu->handle, "vk" #name);
    DESTRUCTORS(LOAD)
#undef LOAD
    gpu->vk.WaitForPresent2KHR = (present_waiter)get_proc(gpu->handle, "vkWaitForPresent2KHR");
}

static bool add_queues(struct gpu *gpu, const VkDeviceQueueCreateInfo *family)
{
    for (uint32_t i = 0; i < family->queueCount; ++i)
    {
        struct queue *queue = &gpu->queues[gpu->queue_count++];
        const VkDeviceQueueInfo2 info = {
            .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_INFO_2,
            .flags = family->flags,
            .queueFamilyIndex = family->queueFamilyIndex,
            .queueIndex = i,
        };

        queue->gpu = gpu;
        queue->family = family->queueFamilyIndex;
        queue->index = i;
        if (family->flags)
            gpu->vk.GetDeviceQueue2(gpu->handle, &info, &queue->handle);
        else
            gpu->vk.GetDeviceQueue(gpu->handle, queue->family, i, &queue->handle);
        if (!directory_add(&gpu_queues, queue->handle, queue))
            return false;
    }
    return true;
}

/* Really destroys the VkDevice. The caller holds the monitor lock, if the watcher knows it. */
static void gpu_destroy(struct gpu *gpu)
{
    if (gpu->device)
    {
        device_set_driver(gpu->device, NULL);
        graveyard_cleanup(gpu);
        monitor_cleanup(gpu);
        work_cleanup(gpu);
        commands_cleanup(gpu);
        ghosts_cleanup(gpu);
    }
    for (uint32_t i = 0; i < gpu->queue_count; ++i)
        directory_remove(&gpu_queues, &gpu->queues[i]);
    directory_remove(&gpus, gpu);
    gpu->vk.DestroyDevice(gpu->handle, NULL);
    instance_unref(gpu->instance);
    gpu->state = GPU_DESTROYED;
}

static uint32_t watch_removed(struct gpu *gpu)
{
    ULONG_PTR cookie;

    /* Until then, the backend's own next destruction empties the graveyard. */
    if (gpu->state != GPU_ABANDONED)
        return WAIT_FOREVER;
    if (drain_is_pending(gpu))
        return gpu->busy_until == UINT64_MAX ? WAIT_FOREVER : ABANDONED_PERIOD_MS;
    /* ExitProcess takes this lock before it kills other threads. Killed in the middle of unloading
     * a driver, we would make the process crash on its way out. */
    if (!(cookie = loader_try_lock()))
        return WATCHER_TICK_MS;
    gpu_destroy(gpu);
    loader_unlock(cookie);
    return TASK_ENDED;
}

static uint32_t run(struct task *task)
{
    struct gpu *gpu = CONTAINER_OF(task, struct gpu, task);
    uint32_t delay = TASK_ENDED;

    /* Destroying a device can take long, and other devices must not wait for their probe. */
    if (!lock_try(&gpu->monitor_lock))
        return WATCHER_TICK_MS;
    if (gpu->state != GPU_DESTROYED)
        delay = device_is_removed(gpu->device) ? watch_removed(gpu) : monitor_round(gpu);
    lock_release(&gpu->monitor_lock);
    return delay;
}

static void finish(struct task *task)
{
    struct gpu *gpu = CONTAINER_OF(task, struct gpu, task);

    device_unref(gpu->device);
    free(gpu);
}

static bool pair(struct gpu *gpu, struct pairing *pairing)
{
    struct identity identity = gpu->adapter.identity;

    identity.api = pairing->api;
    if (!(gpu->device = device_create(&identity)))
        return false;
    gpu->driver = (struct driver){describe, stop, look, confirm};
    device_set_driver(gpu->device, &gpu->driver);
    gpu->last_round = gpu->last_look = os_now();
    /* From here on the watcher owns the gpu's memory. */
    gpu->task = (struct task){.run = run, .finish = finish};
    watcher_add(&gpu->task);

    /* A backend may try several devices, and keeps the last. */
    if (pairing->device)
        device_unref(pairing->device);
    pairing->device = device_ref(gpu->device);
    return true;
}

static struct gpu *allocate(const VkDeviceCreateInfo *info)
{
    size_t queue_count = 0;

    for (uint32_t i = 0; i < info->queueCreateInfoCount; ++i)
        queue_count += info->pQueueCreateInfos[i].queueCount;
    return calloc(1, sizeof(struct gpu) + queue_count * sizeof(struct queue));
}

static bool init(struct gpu *gpu, const VkDeviceCreateInfo *info)
{
    load_functions(gpu);
    for (uint32_t i = 0; i < info->queueCreateInfoCount; ++i)
    {
        if (!add_queues(gpu, &info->pQueueCreateInfos[i]))
            return false;
    }
    return directory_add(&gpus, gpu->handle, gpu);
}

static VkResult VKAPI_CALL create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                                         const VkAllocationCallbacks *allocator, VkDevice *handle)
{
    struct pairing *pairing = pairing_current();
    struct gpu *gpu = allocate(info);
    VkResult vr;

    if (!gpu)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    if (!(gpu->instance = instance_ref_owner(physical)))
    {
        free(gpu);
        return VK_ERROR_INITIALIZATION_FAILED;
    }
    gpu->adapter.stay = instance_stay_of(gpu->instance, physical);
    /* The driver may still make a device there, which would be lost at once. */
    if (stay_has_ended(&gpu->adapter.stay))
    {
        instance_unref(gpu->instance);
        free(gpu);
        return VK_ERROR_INITIALIZATION_FAILED;
    }
    if (pairing)
        adapter_describe(gpu->instance, physical, &gpu->adapter);
    gpu->has_plain_swapchains = stand_in_suits(info);
    gpu->has_buffer_markers =
        pairing && !gpu->adapter.traits->joins_passes &&
        names_include(info->ppEnabledExtensionNames, info->enabledExtensionCount,
                      VK_AMD_BUFFER_MARKER_EXTENSION_NAME);
    gpu->has_address_reports =
        pairing_wants_addresses() && adapter_reports_addresses(gpu->instance, &gpu->adapter);
    gpu->has_fault_info = gpu->adapter.has_fault_info && fault_create_device(gpu, physical, info);
    gpu->has_address_reports &= gpu->has_fault_info;
    if (!gpu->has_fault_info &&
        (vr = gpu->instance->CreateDevice(physical, info, NULL, &gpu->handle)) < 0)
    {
        instance_unref(gpu->instance);
        free(gpu);
        return vr;
    }

    if (!init(gpu, info) || (pairing && !pair(gpu, pairing)))
    {
        gpu_destroy(gpu);
        free(gpu);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    *handle = gpu->handle;
    return VK_SUCCESS;
}

static bool has_submissions(struct gpu *gpu)
{
    FOR_EACH_QUEUE(queue, gpu)
    {
        if (work_get_state(queue).submissions)
            return true;
    }
    return false;
}

static void VKAPI_CALL destroy_device(VkDevice handle, const VkAllocationCallbacks *allocator)
{
    struct gpu *gpu = gpu_find(handle);

    if (!gpu)
        return;
    if (!gpu->device)
    {
        gpu_destroy(gpu);
        free(gpu);
        return;
    }

    lock_acquire(&gpu->monitor_lock);
    gpu->state = GPU_CLOSING;
    lock_release(&gpu->monitor_lock);
    /* The backend has waited for its own work, but does not know of ours. */
    if (has_submissions(gpu))
        wait_until_idle(gpu);

    /* The watcher frees the record, and destroys an abandoned device once its work has ended. */
    lock_acquire(&gpu->monitor_lock);
    if (drain_is_pending(gpu))
        gpu->state = GPU_ABANDONED;
    else
        gpu_destroy(gpu);
    lock_release(&gpu->monitor_lock);
    watcher_wake();
}

const struct wrapper gpu_wrappers[] = {
    WRAPPER(CreateDevice, create_device),
    WRAPPER(DestroyDevice, destroy_device),
    {0},
};
