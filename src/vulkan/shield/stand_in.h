/* A swap chain for a removed device: images that are never shown. Wine's backends do not survive a
 * vkCreateSwapchainKHR that fails, as it may for a lost device. */
#pragma once

#include "vulkan/data/gpu.h"

/* Whether a device made like this passes its swap chains only to functions that we wrap. Only such
 * a one may get a stand-in. DXVK and vkd3d-proton, which enable more, survive the failure. */
bool stand_in_suits(const VkDeviceCreateInfo *info);
bool stand_in_create(struct gpu *gpu, const VkSwapchainCreateInfoKHR *info, VkSwapchainKHR *handle);
/* False if the swap chain is a real one. */
bool stand_in_destroy(struct gpu *gpu, VkSwapchainKHR handle);
