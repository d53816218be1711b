/* Presentation. A removed device acquires and presents nothing, and hears that it succeeded. */
#include "base/settings.h"
#include "vulkan/data/wrapper.h"
#include "vulkan/detect/loss.h"
#include "vulkan/shield/graveyard.h"
#include "vulkan/shield/stand_in.h"
#include "vulkan/shield/surfaces.h"
#include "vulkan/wait.h"

/* On Wayland a hidden window's present never completes. Mesa then ends the wait itself, after 100
 * ms for each outstanding present and one more, but only if the timeout is longer than that. */
#define PRESENT_SLICE (2000 * NS_PER_MS)

static bool gets_stand_in(const struct gpu *gpu)
{
    return gpu_is_removed(gpu) && gpu->has_plain_swapchains;
}

static VkResult VKAPI_CALL create_swapchain(VkDevice handle, const VkSwapchainCreateInfoKHR *info,
                                            const VkAllocationCallbacks *allocator,
                                            VkSwapchainKHR *result)
{
    struct gpu *gpu = gpu_find(handle);
    VkResult vr = VK_ERROR_DEVICE_LOST;

    if (!gets_stand_in(gpu))
        gpu_check(gpu, vr = gpu->vk.CreateSwapchainKHR(handle, info, allocator, result),
                  "vkCreateSwapchainKHR");
    if (vr == VK_SUCCESS && gpu->device)
        surfaces_add_swapchain(gpu, *result, info->surface);
    return vr != VK_SUCCESS && gets_stand_in(gpu) && stand_in_create(gpu, info, result) ? VK_SUCCESS
                                                                                        : vr;
}

static VkResult acquire_in_slices(VkDevice handle, VkAcquireNextImageInfoKHR info, uint32_t *index)
{
    const bool is_second = info.sType == VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR;
    struct gpu *gpu = gpu_find(handle);
    struct slices slices = {
        .gpu = gpu,
        .call = is_second ? "vkAcquireNextImage2KHR" : "vkAcquireNextImageKHR",
        .left = info.timeout,
    };

    while (slices_next(&slices))
    {
        const uint64_t start = os_now();

        info.timeout = slices.timeout;
        slices.vr = is_second ? gpu->vk.AcquireNextImage2KHR(handle, &info, index)
                              : gpu->vk.AcquireNextImageKHR(handle, info.swapchain, info.timeout,
                                                            info.semaphore, info.fence, index);
        /* Mesa has reported an expired timeout in this way too. */
        if (slices.vr == VK_NOT_READY && slices.left && os_now() - start >= slices.timeout / 2)
            slices.vr = VK_TIMEOUT;
    }
    if (!gpu_is_removed(gpu))
        return slices.vr;
    *index = 0;
    return VK_SUCCESS;
}

static VkResult VKAPI_CALL acquire(VkDevice handle, VkSwapchainKHR swapchain, uint64_t timeout,
                                   VkSemaphore semaphore, VkFence fence, uint32_t *index)
{
    const VkAcquireNextImageInfoKHR info = {
        .swapchain = swapchain, .timeout = timeout, .semaphore = semaphore, .fence = fence};

    return acquire_in_slices(handle, info, index);
}

static VkResult VKAPI_CALL acquire2(VkDevice handle, const VkAcquireNextImageInfoKHR *info,
                                    uint32_t *index)
{
    return acquire_in_slices(handle, *info, index);
}

static VkResult VKAPI_CALL present(VkQueue handle, const VkPresentInfoKHR *info)
{
    struct queue *queue = queue_find(handle);
    struct gpu *gpu = queue->gpu;
    VkResult vr = VK_SUCCESS;

    queue_lock_for_wait(queue);
    /* A software driver waits for the frame inside this call, where no hang timeout can end it. */
    if (gpu->adapter.is_software && settings.hang_timeout_ms)
        wait_for_queue(queue);
    if (!gpu_is_removed(gpu))
    {
        graveyard_note_present(gpu, info);
        vr = gpu->vk.QueuePresentKHR(handle, info);
    }
    queue_unlock_after_wait(queue);

    vr = gpu_check(gpu, vr, "vkQueuePresentKHR");
    for (uint32_t i = 0; gpu_is_removed(gpu) && info->pResults && i < info->swapchainCount; ++i)
        info->pResults[i] = VK_SUCCESS;
    return vr;
}

static VkResult VKAPI_CALL wait_for_present(VkDevice handle, VkSwapchainKHR swapchain, uint64_t id,
                                            uint64_t timeout)
{
    struct gpu *gpu = gpu_find(handle);
    struct slices slices = {
        .gpu = gpu, .call = "vkWaitForPresentKHR", .length = PRESENT_SLICE, .left = timeout};

    while (slices_next(&slices))
        slices.vr = gpu->vk.WaitForPresentKHR(handle, swapchain, id, slices.timeout);
    return slices.vr;
}

static VkResult VKAPI_CALL wait_for_present2(VkDevice handle, VkSwapchainKHR swapchain,
                                             const struct present_wait_info *info)
{
    struct gpu *gpu = gpu_find(handle);
    struct slices slices = {
        .gpu = gpu, .call = "vkWaitForPresent2KHR", .length = PRESENT_SLICE, .left = info->timeout};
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
    WRAPPER(AcquireNextImage2KHR, acquire2),
    WRAPPER(QueuePresentKHR, present),
    WRAPPER(WaitForPresentKHR, wait_for_present),
    {"vkWaitForPresent2KHR", (PFN_vkVoidFunction)wait_for_present2},
    {0},
};
