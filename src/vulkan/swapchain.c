/* Presentation. A removed device acquires and presents nothing, and hears that it succeeded. */
#include "base/settings.h"
#include "vulkan/data/wrapper.h"
#include "vulkan/detect/loss.h"
#include "vulkan/shield/surfaces.h"
#include "vulkan/wait.h"

static VkResult VKAPI_CALL create_swapchain(VkDevice handle, const VkSwapchainCreateInfoKHR *info,
                                            const VkAllocationCallbacks *allocator,
                                            VkSwapchainKHR *result)
{
    struct gpu *gpu = gpu_find(handle);
    const VkResult vr = gpu->vk.CreateSwapchainKHR(handle, info, allocator, result);

    /* There is no swap chain to pretend with, so this is the one loss that the backend hears of. */
    gpu_check(gpu, vr, "vkCreateSwapchainKHR");
    if (vr == VK_SUCCESS && gpu->device)
        surfaces_add_swapchain(gpu, *result, info->surface);
    return vr;
}

static VkResult VKAPI_CALL acquire(VkDevice handle, VkSwapchainKHR swapchain, uint64_t timeout,
                                   VkSemaphore semaphore, VkFence fence, uint32_t *index)
{
    struct gpu *gpu = gpu_find(handle);
    struct slices slices = {.gpu = gpu, .call = "vkAcquireNextImageKHR", .left = timeout};

    while (slices_next(&slices))
    {
        const uint64_t start = os_now();

        slices.vr =
            gpu->vk.AcquireNextImageKHR(handle, swapchain, slices.timeout, semaphore, fence, index);
        /* Mesa has reported an expired timeout in this way too. */
        if (slices.vr == VK_NOT_READY && slices.left && os_now() - start >= slices.timeout / 2)
            slices.vr = VK_TIMEOUT;
    }
    if (!gpu_is_removed(gpu))
        return slices.vr;
    *index = 0;
    return VK_SUCCESS;
}

static VkResult VKAPI_CALL present(VkQueue handle, const VkPresentInfoKHR *info)
{
    struct queue *queue = queue_find(handle);
    struct gpu *gpu = queue->gpu;
    VkResult vr = VK_SUCCESS;

    lock_acquire(&queue->lock);
    /* A software driver waits for the frame inside this call, where no hang timeout can end it. */
    if (gpu->is_software && settings.hang_timeout_ms)
        wait_for_queue(queue);
    if (!gpu_is_removed(gpu))
        vr = gpu->vk.QueuePresentKHR(handle, info);
    lock_release(&queue->lock);

    vr = gpu_check(gpu, vr, "vkQueuePresentKHR");
    for (uint32_t i = 0; gpu_is_removed(gpu) && info->pResults && i < info->swapchainCount; ++i)
        info->pResults[i] = VK_SUCCESS;
    return vr;
}

static VkResult VKAPI_CALL wait_for_present(VkDevice handle, VkSwapchainKHR swapchain, uint64_t id,
                                            uint64_t timeout)
{
    struct gpu *gpu = gpu_find(handle);
    struct slices slices = {.gpu = gpu, .call = "vkWaitForPresentKHR", .left = timeout};

    while (slices_next(&slices))
        slices.vr = gpu->vk.WaitForPresentKHR(handle, swapchain, id, slices.timeout);
    return slices.vr;
}

static VkResult VKAPI_CALL wait_for_present2(VkDevice handle, VkSwapchainKHR swapchain,
                                             const struct present_wait_info *info)
{
    struct gpu *gpu = gpu_find(handle);
    struct slices slices = {.gpu = gpu, .call = "vkWaitForPresent2KHR", .left = info->timeout};
    struct present_wait_info sliced = *info;

    while (slices_next(&slices))
    {
        sliced.timeout = slices.timeout;
        slices.vr = gpu->vk.WaitForPresent2KHR(handle, swapchain, &sliced);
    }
    return slices.vr;
}

const struct wrapper swapchain_wrappers[] = {
    WRAPPER(CreateSwapchainKHR, create_swapchain),
    WRAPPER(AcquireNextImageKHR, acquire),
    WRAPPER(QueuePresentKHR, present),
    WRAPPER(WaitForPresentKHR, wait_for_present),
    {"vkWaitForPresent2KHR", (PFN_vkVoidFunction)wait_for_present2},
    {0},
};
