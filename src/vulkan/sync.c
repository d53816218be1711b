/* The end of the backend's fences and semaphores, so that a marker is never asked for its state
 * after the backend has reset or destroyed it. */
#include "vulkan/data/work.h"
#include "vulkan/data/wrapper.h"
#include "vulkan/detect/loss.h"
#include "vulkan/shield/graveyard.h"

static void really_destroy_semaphore(struct gpu *gpu, uint64_t semaphore)
{
    work_forget_semaphore(gpu, (VkSemaphore)semaphore);
    gpu->vk.DestroySemaphore(gpu->handle, semaphore, NULL);
}

static void VKAPI_CALL destroy_semaphore(VkDevice handle, VkSemaphore semaphore,
                                         const VkAllocationCallbacks *allocator)
{
    graveyard_destroy_sync(gpu_find(handle), really_destroy_semaphore, (uint64_t)semaphore);
}

static void really_destroy_fence(struct gpu *gpu, uint64_t fence)
{
    work_saw_fences(gpu, 1, &(VkFence){(VkFence)fence});
    gpu->vk.DestroyFence(gpu->handle, fence, NULL);
}

static void VKAPI_CALL destroy_fence(VkDevice handle, VkFence fence,
                                     const VkAllocationCallbacks *allocator)
{
    graveyard_destroy_sync(gpu_find(handle), really_destroy_fence, (uint64_t)fence);
}

static VkResult VKAPI_CALL reset_fences(VkDevice handle, uint32_t count, const VkFence *fences)
{
    struct gpu *gpu = gpu_find(handle);

    if (gpu_is_removed(gpu))
        return VK_SUCCESS;
    work_saw_fences(gpu, count, fences);
    return gpu_check(gpu, gpu->vk.ResetFences(handle, count, fences), "vkResetFences");
}

const struct wrapper sync_wrappers[] = {
    WRAPPER(DestroySemaphore, destroy_semaphore),
    WRAPPER(DestroyFence, destroy_fence),
    WRAPPER(ResetFences, reset_fences),
    {0},
};
