#include "vulkan/shield/graveyard.h"

#include "vulkan/data/wrapper.h"
#include "vulkan/shield/drain.h"
#include "vulkan/shield/ghosts.h"

#include <stdlib.h>

struct grave
{
    struct list_node node;
    grave_function destroy;
    uint64_t handle;
};

static void empty(struct gpu *gpu, struct list *graves)
{
    /* Held throughout, so that no later object overtakes these. Only Vulkan is called. */
    lock_acquire(&gpu->graveyard_lock);
    LIST_FOR_EACH(grave, graves, struct grave, node)
    {
        grave->destroy(gpu, grave->handle);
        free(grave);
    }
    *graves = (struct list){0};
    lock_release(&gpu->graveyard_lock);
}

void graveyard_cleanup(struct gpu *gpu)
{
    empty(gpu, &gpu->graves);
    empty(gpu, &gpu->last_graves);
}

/* Without memory the object is leaked, which is safe. */
static void bury(struct gpu *gpu, struct list *graves, grave_function destroy, uint64_t handle)
{
    struct grave *grave = calloc(1, sizeof(*grave));

    if (!grave)
        return;
    *grave = (struct grave){.destroy = destroy, .handle = handle};
    lock_acquire(&gpu->graveyard_lock);
    list_append(graves, &grave->node);
    lock_release(&gpu->graveyard_lock);
}

void graveyard_destroy(struct gpu *gpu, grave_function destroy, uint64_t handle)
{
    if (!handle || is_ghost(gpu, handle))
        return;
    if (drain_is_pending(gpu))
    {
        bury(gpu, &gpu->graves, destroy, handle);
        return;
    }
    if (gpu_is_removed(gpu))
        empty(gpu, &gpu->graves);
    destroy(gpu, handle);
}

static void note_presented(struct gpu *gpu, uint64_t handle)
{
    gpu->presented[gpu->presented_count++ % ARRAY_SIZE(gpu->presented)] = handle;
}

void graveyard_note_present(struct gpu *gpu, const VkPresentInfoKHR *info)
{
    const VkSwapchainPresentFenceInfoEXT *fences =
        find_in_chain(info->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT);

    for (uint32_t i = 0; i < info->waitSemaphoreCount; ++i)
        note_presented(gpu, (uint64_t)info->pWaitSemaphores[i]);
    for (uint32_t i = 0; fences && i < fences->swapchainCount; ++i)
        note_presented(gpu, (uint64_t)fences->pFences[i]);
}

static bool was_presented(const struct gpu *gpu, uint64_t handle)
{
    for (size_t i = 0; i < ARRAY_SIZE(gpu->presented); ++i)
    {
        if (atomic_load(&gpu->presented[i]) == handle)
            return true;
    }
    return false;
}

void graveyard_destroy_sync(struct gpu *gpu, grave_function destroy, uint64_t handle)
{
    if (handle && gpu_is_removed(gpu) && gpu->is_lost && was_presented(gpu, handle))
        bury(gpu, &gpu->last_graves, destroy, handle);
    else
        graveyard_destroy(gpu, destroy, handle);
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
