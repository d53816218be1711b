#include "vulkan/shield/graveyard.h"

#include "vulkan/data/work.h"
#include "vulkan/data/wrapper.h"

#include <stdlib.h>

struct grave
{
    struct list_node node;
    grave_function destroy;
    uint64_t handle;
};

/* Makes sure that the queue's last submission has a marker. Having had the queue's lock also shows
 * that no submit which began before the removal is still under way. */
static VkResult mark_end(struct queue *queue)
{
    VkResult vr = VK_SUCCESS;

    if (!lock_try(&queue->lock))
        return VK_NOT_READY;
    if (work_get_state(queue).has_unmarked)
        vr = queue->is_shared ? VK_NOT_READY : work_submit_own(queue, NULL);
    lock_release(&queue->lock);
    return vr;
}

/* Backends wait for idle before they tear down, and we have answered that ourselves. Mesa's queue
 * thread still touches a submit's semaphores after it has signalled them, so the wait is made up
 * for here, when it can no longer block. */
static VkResult confirm_idle(struct queue *queue)
{
    VkResult vr = VK_SUCCESS;

    if (work_get_state(queue).submissions || !lock_try(&queue->lock))
        return VK_NOT_READY;
    if (!queue->is_shared)
        vr = queue->gpu->vk.QueueWaitIdle(queue->handle);
    lock_release(&queue->lock);
    return vr;
}

static bool has_drained(struct gpu *gpu)
{
    VkResult vr = VK_SUCCESS;
    const char *call;

    for (uint32_t q = 0; q < gpu->queue_count && vr == VK_SUCCESS; ++q)
        vr = mark_end(&gpu->queues[q]);
    if (vr == VK_SUCCESS)
        vr = work_poll(gpu, &call);
    for (uint32_t q = 0; q < gpu->queue_count && vr == VK_SUCCESS; ++q)
        vr = confirm_idle(&gpu->queues[q]);
    return vr == VK_SUCCESS || vr == VK_ERROR_DEVICE_LOST;
}

bool graveyard_is_needed(struct gpu *gpu)
{
    /* Vulkan counts the work of a lost device as ended. */
    if (!gpu_is_removed(gpu) || gpu->is_lost || gpu->is_drained)
        return false;
    if (!has_drained(gpu))
        return true;
    gpu->is_drained = true;
    return false;
}

void graveyard_empty(struct gpu *gpu)
{
    /* Held throughout, so that no later object overtakes these. Only Vulkan is called. */
    lock_acquire(&gpu->graveyard_lock);
    LIST_FOR_EACH(grave, &gpu->graves, struct grave, node)
    {
        grave->destroy(gpu, grave->handle);
        free(grave);
    }
    gpu->graves = (struct list){0};
    lock_release(&gpu->graveyard_lock);
}

/* Without memory the object is leaked, which is safe. */
static void bury(struct gpu *gpu, grave_function destroy, uint64_t handle)
{
    struct grave *grave = calloc(1, sizeof(*grave));

    if (!grave)
        return;
    *grave = (struct grave){.destroy = destroy, .handle = handle};
    lock_acquire(&gpu->graveyard_lock);
    list_append(&gpu->graves, &grave->node);
    lock_release(&gpu->graveyard_lock);
}

void graveyard_destroy(struct gpu *gpu, grave_function destroy, uint64_t handle)
{
    if (!handle)
        return;
    if (graveyard_is_needed(gpu))
    {
        bury(gpu, destroy, handle);
        return;
    }
    if (gpu_is_removed(gpu))
        graveyard_empty(gpu);
    destroy(gpu, handle);
}

#define DEFINE(name)                                                           \
    static void really_##name(struct gpu *gpu, uint64_t handle)                \
    {                                                                          \
        gpu->vk.name(gpu->handle, handle, NULL);                               \
    }                                                                          \
    static void VKAPI_CALL wrap_##name(VkDevice device, uint64_t handle,       \
                                       const VkAllocationCallbacks *allocator) \
    {                                                                          \
        graveyard_destroy(gpu_find(device), really_##name, handle);            \
    }
PLAIN_DESTRUCTORS(DEFINE)

#define ENTRY(name) {"vk" #name, (PFN_vkVoidFunction)wrap_##name},
const struct wrapper graveyard_wrappers[] = {PLAIN_DESTRUCTORS(ENTRY){0}};
