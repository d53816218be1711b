/* The life of a VkDevice: its creation, its loss and its destruction. */
#include "vulkan/gpu.h"

#include "vulkan/adapter.h"
#include "vulkan/commands.h"
#include "vulkan/fault.h"
#include "vulkan/graveyard.h"
#include "vulkan/monitor.h"
#include "vulkan/wait.h"
#include "vulkan/work.h"
#include "vulkan/wrapper.h"

#include <stdlib.h>

struct directory gpus, gpu_queues;

const void *find_in_chain(const void *chain, VkStructureType type)
{
    const VkBaseInStructure *link = chain;

    while (link && link->sType != type)
        link = link->pNext;
    return link;
}

void gpu_lose(struct gpu *gpu, enum cause cause, const char *call)
{
    const bool had_work = work_is_in_flight(gpu);

    /* Lost work counts as finished, yet lavapipe goes on running it. */
    if (had_work)
        gpu->has_stale_commands = true;
    gpu->is_lost = true;
    device_remove(gpu->device, had_work ? REASON_HUNG : REASON_RESET, cause, call);
}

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

void gpu_destroy(struct gpu *gpu)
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
    monitor_start(gpu);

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
