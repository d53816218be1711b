/* VK_EXT_device_fault: the driver's own account of a loss. */
#pragma once

#include "vulkan/data/gpu.h"

/* Creates gpu->handle as "info" asks, with the extension on top. False if that fails. */
bool fault_create_device(struct gpu *gpu, VkPhysicalDevice physical,
                         const VkDeviceCreateInfo *info);
/* Returns whether the fault shows this device's work to be guilty. For a lost device only, and
 * under the report's lock. */
bool fault_read(const struct gpu *gpu, struct fault_report *fault);
