/* The Vulkan tap, as the rest of the DLL sees it. It stands between a backend and Vulkan, turns
 * VK_ERROR_DEVICE_LOST into a removal, and from then on lets the backend believe that all its work
 * completes at once. */
#pragma once

#include <vulkan/vulkan_core.h>

/* Call once, before the next. */
void tap_start(void);
/* The vkGetInstanceProcAddr that a backend is to get for this one. */
PFN_vkGetInstanceProcAddr tap_entry(PFN_vkGetInstanceProcAddr real);
