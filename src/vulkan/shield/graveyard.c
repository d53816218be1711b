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
    if (!handle || is_ghost(gpu, handle))
        return;
    if (drain_is_pending(gpu))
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
