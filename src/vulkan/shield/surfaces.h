/* A surface must outlive its swap chains, and those may lie in a graveyard. */
#pragma once

#include "vulkan/data/gpu.h"

void surfaces_add_swapchain(const struct gpu *gpu, VkSwapchainKHR handle, VkSurfaceKHR surface);
