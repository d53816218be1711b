/* The watcher's round for one VkDevice: the probe and the heartbeat, which find a loss that the
 * program is too idle to meet. */
#pragma once

#include "vulkan/gpu.h"

/* From here on the watcher owns the gpu's memory, and frees it when the gpu is destroyed. */
void monitor_start(struct gpu *gpu);
void monitor_cleanup(struct gpu *gpu);
