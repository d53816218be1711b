/* The life of the backend's fences and semaphores, so that a marker is never asked for its state
 * after the backend has reset or destroyed it. */
#include "vulkan/data/work.h"
#include "vulkan/data/wrapper.h"
#include "vulkan/detect/loss.h"
#include "vulkan/shield/graveyard.h"

/* A pulled card makes no semaphore, and Wine's vkd3d goes on as if it had. A removed device only
 * ever passes one to us, so a single spare serves for all. */
static void make_spare(struct gpu *gpu)
{
    static const VkSemaphoreTypeCreateInfo type = {
        .sType = VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
        .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE,
    };
    static const VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO,
                                               .pNext = &type};
    VkSemaphore spare;

    if (stay_is_watched(&gpu->adapter.stay) && !atomic_flag_test_and_set(&gpu->has_tried_spare) &&
        gpu->vk.CreateSemaphore(gpu->handle, &info, NULL, &spare) == VK_SUCCESS)
        gpu->spare_semaphore = (uint64_t)spare;
}

static VkResult VKAPI_CALL create_semaphore(VkDevice handle, const VkSemaphoreCreateInfo *info,
                                            const VkAllocationCallbacks *allocator,
                                            VkSemaphore *semaphore)
{
    const VkSemaphoreTypeCreateInfo *type =
        find_in_chain(info->pNext, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    struct gpu *gpu = gpu_find(handle);
    const VkResult vr = gpu->vk.CreateSemaphore(handle, info, allocator, semaphore);

    if (vr < 0 && gpu_check(gpu, vr, "vkCreateSemaphore") == VK_SUCCESS && gpu->spare_semaphore)
    {
        *semaphore = (VkSemaphore)gpu->spare_semaphore;
        return VK_SUCCESS;
    }
    if (vr == VK_SUCCESS && gpu->device && type &&
        type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE)
    {
        work_add_timeline(gpu, *semaphore);
        make_spare(gpu);
    }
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
    struct gpu *gpu = gpu_find(handle);

    if ((uint64_t)semaphore != gpu->spare_semaphore)
        graveyard_destroy(gpu, really_destroy_semaphore, (uint64_t)semaphore);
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
    return gpu_check(gpu, gpu->vk.ResetFences(handle, count, fences), "vkResetFences");
}

const struct wrapper sync_wrappers[] = {
    WRAPPER(CreateSemaphore, create_semaphore),
    WRAPPER(DestroySemaphore, destroy_semaphore),
    WRAPPER(DestroyFence, destroy_fence),
    WRAPPER(ResetFences, reset_fences),
    {0},
};
