/* The watcher's round for a healthy VkDevice. It times the work, and looks for a loss that the
 * program is too idle to meet. */
#pragma once

#include "vulkan/data/gpu.h"

/* Both return the milliseconds until the next round is due, and need the monitor lock. The second
 * is for a thread of the program's, while the watcher rests. */
uint32_t monitor_round(struct gpu *gpu);
uint32_t monitor_look(struct gpu *gpu);
/* The backend has asked for a result in vain, so the program may be waiting for it. */
void monitor_note_poll(struct gpu *gpu);
void monitor_cleanup(struct gpu *gpu);
