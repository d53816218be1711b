/* The watcher's round for one VkDevice: the probe and the heartbeat, which find a loss that the
 * program is too idle to meet. */
#pragma once

#include "vulkan/data/gpu.h"

/* The caller holds the monitor lock. */
void monitor_round(struct gpu *gpu);
void monitor_cleanup(struct gpu *gpu);
