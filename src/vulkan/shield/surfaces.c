#include "vulkan/shield/surfaces.h"

#include "vulkan/data/wrapper.h"
#include "vulkan/shield/graveyard.h"
#include "vulkan/shield/stand_in.h"

#include <stdlib.h>

struct swapchain
{
    struct list_node node;
    const struct gpu *gpu;
    VkSwapchainKHR handle;
    VkSurfaceKHR surface;
};

void surfaces_add_swapchain(const struct gpu *gpu, VkSwapchainKHR handle, VkSurfaceKHR surface)
{
    struct swapchain *swapchain = calloc(1, sizeof(*swapchain));

    if (!swapchain)
        return;
    *swapchain = (struct swapchain){.gpu = gpu, .handle = handle, .surface = surface};
    lock_acquire(&gpu->instance->swapchain_lock);
    list_append(&gpu->instance->swapchains, &swapchain->node);
    lock_release(&gpu->instance->swapchain_lock);
}

/* A surface that a buried swap chain still needs is never destroyed. By the time that it could be,
 * its window has a newer one, and Wine 10.0 would then free it without unlinking it. */
static void VKAPI_CALL destroy_surface(VkInstance handle, VkSurfaceKHR surface,
                                       const VkAllocationCallbacks *allocator)
{
    struct instance *instance = instance_find(handle);
    bool is_used = false;

    lock_acquire(&instance->swapchain_lock);
    LIST_FOR_EACH(swapchain, &instance->swapchains, struct swapchain, node)
        is_used |= swapchain->surface == surface;
    lock_release(&instance->swapchain_lock);
    if (!is_used)
        instance->DestroySurfaceKHR(handle, surface, NULL);
}

static void really_destroy_swapchain(struct gpu *gpu, uint64_t handle)
{
    struct instance *instance = gpu->instance;
    struct swapchain *found = NULL;

    gpu->vk.DestroySwapchainKHR(gpu->handle, handle, NULL);

    /* The oldest of this handle: another thread may have got the same value again by now. */
    lock_acquire(&instance->swapchain_lock);
    LIST_FOR_EACH(swapchain, &instance->swapchains, struct swapchain, node)
    {
        if (!found && swapchain->gpu == gpu && (uint64_t)swapchain->handle == handle)
            found = swapchain;
    }
    if (found)
        list_remove(&instance->swapchains, &found->node);
    lock_release(&instance->swapchain_lock);
    free(found);
}

static void VKAPI_CALL destroy_swapchain(VkDevice handle, VkSwapchainKHR swapchain,
                                         const VkAllocationCallbacks *allocator)
{
    struct gpu *gpu = gpu_find(handle);

    if (!stand_in_destroy(gpu, swapchain))
        graveyard_destroy(gpu, really_destroy_swapchain, (uint64_t)swapchain);
}

const struct wrapper surface_wrappers[] = {
    WRAPPER(DestroySwapchainKHR, destroy_swapchain),
    WRAPPER(DestroySurfaceKHR, destroy_surface),
    {0},
};
