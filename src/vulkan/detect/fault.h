/* VK_EXT_device_fault: the driver's own account of a loss. */
#pragma once

#include "vulkan/data/gpu.h"

/* Creates gpu->handle as "info" asks, with the extension on top. False if that fails. */
bool fault_create_device(struct gpu *gpu, VkPhysicalDevice physical,
                         const VkDeviceCreateInfo *info);
/* For a lost device only. */
void fault_read(const struct gpu *gpu, struct fault_report *fault);
