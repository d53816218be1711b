/* Keeps a backend from recording into a command buffer that may still be running.
 *
 * The commands of a guarded device go to a stand-in of their buffer, and those of a muted device go
 * nowhere. They come here through thunks.h. */
#pragma once

#include "vulkan/data/gpu.h"

/* For a removal while work may still run. Call it before the backend hears that any has ended. */
void commands_guard(struct gpu *gpu);
/* For a removed device whose card was pulled. It does nothing in a 32-bit program, where a thunk
 * that returns would have to know how many arguments to pop. */
void commands_mute(struct gpu *gpu);
void commands_cleanup(struct gpu *gpu);

/* For command buffers that the driver has made. */
void commands_add(struct gpu *gpu, const VkCommandBufferAllocateInfo *info,
                  const VkCommandBuffer *handles);
/* Makes some that the driver never sees, for a muted device. */
VkResult commands_add_ghosts(struct gpu *gpu, const VkCommandBufferAllocateInfo *info,
                             VkCommandBuffer *handles);
/* Null for a command buffer that was not added. */
struct gpu *commands_find_gpu(VkCommandBuffer handle);

/* Called by thunks.S. "handle" may be a device, too. Null means that the call is to do nothing. */
VkCommandBuffer commands_redirect(VkCommandBuffer handle, uint32_t thunk);
