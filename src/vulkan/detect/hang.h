/* D3DLOSS_HANG_TIMEOUT: tells a hung GPU from one that is busy, waiting or suspended. */
#pragma once

#include "vulkan/data/gpu.h"

/* Call on each of the watcher's rounds, after work_poll. True once a queue has had work that could
 * run, and has finished nothing, for the whole timeout. */
bool hang_detect(struct gpu *gpu, uint64_t now);
