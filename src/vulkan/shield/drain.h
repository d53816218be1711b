/* Finds out when the work of a stopped device has really ended.
 *
 * A loss ends nothing by itself: Vulkan counts VK_ERROR_DEVICE_LOST as success only for what that
 * very call waited on. So each submission is waited for, with a timeout of zero, because some
 * drivers never end a wait. */
#pragma once

#include "vulkan/data/gpu.h"

/* Gives the work this long to end, and returns whether it has. Call it before anyone hears that it
 * has: backends and programs also rewrite mapped memory, which nothing else here can prevent. */
bool drain_wait(struct gpu *gpu, uint32_t patience_ms);
/* Whether the device is removed and its work may still be running. Never blocks on the GPU. */
bool drain_is_pending(struct gpu *gpu);
