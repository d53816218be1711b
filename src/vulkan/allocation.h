#pragma once

#include <vulkan/vulkan_core.h>

/* What is to be called in the place of this. Only one Vulkan library's gets a wrapper. */
PFN_vkEndCommandBuffer allocation_wrap_end(PFN_vkEndCommandBuffer real);
