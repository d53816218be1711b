/* Turns VK_ERROR_DEVICE_LOST into a removal, and finds its reason. */
#pragma once

#include "vulkan/data/gpu.h"

/* Removes the device for a VK_ERROR_DEVICE_LOST that "call" returned. */
void gpu_lose(struct gpu *gpu, enum cause cause, const char *call);

/* False once the card is pulled. A reset leaves the kernel answering. */
bool gpu_reaches_kernel(const struct gpu *gpu);

/* For any other error. A pulled card's driver gives those for whatever it is asked, and this then
 * removes the device. */
void gpu_suspect(struct gpu *gpu, const char *call);

/* Takes the result of a backend's call, and gives the one that the backend is to see. */
static inline VkResult gpu_check(struct gpu *gpu, VkResult vr, const char *call)
{
    if (UNLIKELY(vr == VK_ERROR_DEVICE_LOST) && gpu->device)
        gpu_lose(gpu, CAUSE_VULKAN_CALL, call);
    else if (UNLIKELY(vr < 0) && gpu->device)
        gpu_suspect(gpu, call);
    return gpu_is_removed(gpu) ? VK_SUCCESS : vr;
}

/* As work_poll, and a loss that it meets removes the device. Returns whether a job runs. */
bool loss_poll(struct queue *queue);
/* Unless the removal was asked for, fills in the report's reason, evidence and fault. */
void loss_explain(struct gpu *gpu, struct report *report);
