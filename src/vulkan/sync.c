/* The life of the backend's fences and semaphores, so that a marker is never asked for its state
 * after the backend has reset or destroyed it. */
#include "vulkan/data/work.h"
#include "vulkan/data/wrapper.h"
#include "vulkan/shield/graveyard.h"

static VkResult VKAPI_CALL create_semaphore(VkDevice handle, const VkSemaphoreCreateInfo *info,
                                            const VkAllocationCallbacks *allocator,
                                            VkSemaphore *semaphore)
{
    const VkSemaphoreTypeCreateInfo *type =
        find_in_chain(info->pNext, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    struct gpu *gpu = gpu_find(handle);
    const VkResult vr = gpu->vk.CreateSemaphore(handle, info, allocator, semaphore);

    if (vr == VK_SUCCESS && gpu->device && type &&
        type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE)
        work_add_timeline(gpu, *semaphore);
    return vr;
}

static void really_destroy_semaphore(struct gpu *gpu, uint64_t semaphore)
{
    work_forget_semaphore(gpu, (VkSemaphore)semaphore);
    gpu->vk.DestroySemaphore(gpu->handle, semaphore, NULL);
}

static void VKAPI_CALL destroy_semaphore(VkDevice handle, VkSemaphore semaphore,
                                         const VkAllocationCallbacks *allocator)
{
    graveyard_destroy(gpu_find(handle), really_destroy_semaphore, (uint64_t)semaphore);
}

static void really_destroy_fence(struct gpu *gpu, uint64_t fence)
{
    work_saw_fences(gpu, 1, &(VkFence){(VkFence)fence});
    gpu->vk.DestroyFence(gpu->handle, fence, NULL);
}

static void VKAPI_CALL destroy_fence(VkDevice handle, VkFence fence,
                                     const VkAllocationCallbacks *allocator)
{
    graveyard_destroy(gpu_find(handle), really_destroy_fence, (uint64_t)fence);
}

static VkResult VKAPI_CALL reset_fences(VkDevice handle, uint32_t count, const VkFence *fences)
{
    struct gpu *gpu = gpu_find(handle);

    if (gpu_is_removed(gpu))
        return VK_SUCCESS;
    work_saw_fences(gpu, count, fences);
    return gpu->vk.ResetFences(handle, count, fences);
}

const struct wrapper sync_wrappers[] = {
    WRAPPER(CreateSemaphore, create_semaphore),
    WRAPPER(DestroySemaphore, destroy_semaphore),
    WRAPPER(DestroyFence, destroy_fence),
    WRAPPER(ResetFences, reset_fences),
    {0},
};
