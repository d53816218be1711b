/* The life of a VkDevice: its creation, its removal and its destruction. */
#include "loader/modules.h"
#include "vulkan/data/adapter.h"
#include "vulkan/data/work.h"
#include "vulkan/data/wrapper.h"
#include "vulkan/detect/fault.h"
#include "vulkan/detect/monitor.h"
#include "vulkan/pairing.h"
#include "vulkan/shield/commands.h"
#include "vulkan/shield/graveyard.h"
#include "vulkan/wait.h"

#include <stdlib.h>

static void stop(struct driver *driver, struct report *report)
{
    struct gpu *gpu = CONTAINER_OF(driver, struct gpu, driver);

    commands_guard(gpu);
    work_describe(gpu, report);
    if (gpu->is_lost && gpu->has_fault_info)
        fault_read(gpu, &report->fault);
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
        graveyard_empty(gpu);
        monitor_cleanup(gpu);
        wait_cleanup(gpu);
        work_cleanup(gpu);
        commands_cleanup(gpu);
    }
    for (uint32_t i = 0; i < gpu->queue_count; ++i)
        directory_remove(&gpu_queues, &gpu->queues[i]);
    directory_remove(&gpus, gpu);
    gpu->vk.DestroyDevice(gpu->handle, NULL);
    instance_unref(gpu->instance);
    gpu->state = GPU_DESTROYED;
}

static void watch_removed(struct gpu *gpu)
{
    ULONG_PTR cookie;

    /* Until then, the backend's own next destruction empties the graveyard. */
    if (gpu->state != GPU_ABANDONED || graveyard_is_needed(gpu))
        return;
    /* ExitProcess takes this lock before it kills other threads. Killed in the middle of unloading
     * a driver, we would make the process crash on its way out. */
    if ((cookie = loader_try_lock()))
    {
        gpu_destroy(gpu);
        loader_unlock(cookie);
    }
}

static bool run(struct task *task)
{
    struct gpu *gpu = CONTAINER_OF(task, struct gpu, task);
    bool goes_on;

    /* Destroying a device can take long, and other devices must not wait for their probe. */
    if (!lock_try(&gpu->monitor_lock))
        return true;
    if (gpu->state != GPU_DESTROYED)
        (gpu_is_removed(gpu) ? watch_removed : monitor_round)(gpu);
    goes_on = gpu->state != GPU_DESTROYED;
    lock_release(&gpu->monitor_lock);
    return goes_on;
}

static void finish(struct task *task)
{
    struct gpu *gpu = CONTAINER_OF(task, struct gpu, task);

    device_unref(gpu->device);
    free(gpu);
}

static bool pair(struct gpu *gpu, struct pairing *pairing, const struct adapter *adapter)
{
    struct identity identity = adapter->identity;

    identity.api = pairing->api;
    if (!(gpu->device = device_create(&identity)))
        return false;
    gpu->is_software = adapter->is_software;
    for (struct queue *queue = gpu->queues; queue < gpu->queues + gpu->queue_count; ++queue)
        queue->takes_heartbeat =
            queue->family < 32 && adapter->command_families >> queue->family & 1;
    gpu->driver.stop = stop;
    device_set_driver(gpu->device, &gpu->driver);
    gpu->last_tick = gpu->last_heartbeat = os_now();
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
    struct adapter adapter = {0};
    VkResult vr;

    if (!gpu)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    if (!(gpu->instance = instance_ref_owner(physical)))
    {
        free(gpu);
        return VK_ERROR_INITIALIZATION_FAILED;
    }
    if (pairing)
        adapter_describe(gpu->instance, physical, &adapter);
    gpu->has_fault_info = adapter.has_fault_info && fault_create_device(gpu, physical, info);
    if (!gpu->has_fault_info &&
        (vr = gpu->instance->CreateDevice(physical, info, NULL, &gpu->handle)) < 0)
    {
        instance_unref(gpu->instance);
        free(gpu);
        return vr;
    }

    if (!init(gpu, info) || (pairing && !pair(gpu, pairing, &adapter)))
    {
        gpu_destroy(gpu);
        free(gpu);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    *handle = gpu->handle;
    return VK_SUCCESS;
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
    if (work_uses_own_fence(gpu))
        wait_until_idle(gpu);

    /* The watcher frees the record, and destroys an abandoned device once its work has ended. */
    lock_acquire(&gpu->monitor_lock);
    if (graveyard_is_needed(gpu))
        gpu->state = GPU_ABANDONED;
    else
        gpu_destroy(gpu);
    lock_release(&gpu->monitor_lock);
}

const struct wrapper gpu_wrappers[] = {
    WRAPPER(CreateDevice, create_device),
    WRAPPER(DestroyDevice, destroy_device),
    {0},
};
