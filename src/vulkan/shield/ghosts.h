/* What a backend gets from a pulled card.
 *
 * There every allocation fails, which neither Mesa nor the backends survive. So the device is
 * muted: it hands out a ghost in the place of each object that would need the kernel, and no call
 * that could take a ghost reaches the driver any more. See allocation.c and commands.h. */
#pragma once

#include "vulkan/data/gpu.h"

/* Vulkan lets objects share a handle. This one is no address. */
#define GHOST UINT64_C(0xd3d1055000000000)

/* Bytes that stand for any memory of the device, and mean nothing. Null if there are none. */
void *ghosts_map(struct gpu *gpu);
/* For each allocation of memory, a ghost's too. */
void ghosts_note_size(struct gpu *gpu, VkDeviceSize size);
/* For a buffer that may have no memory. vkd3d-proton needs each to be apart, and none zero. */
VkDeviceAddress ghosts_new_address(void);
void ghosts_cleanup(struct gpu *gpu);

static inline bool is_ghost(const struct gpu *gpu, uint64_t handle)
{
    return handle == GHOST && gpu->is_muted;
}
