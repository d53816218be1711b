/* Keeps a backend from recording into a command buffer that may still be running.
 *
 * Every function that records gets a thunk (commands.S) which jumps to the real one. For a guarded
 * device, the thunk first swaps the command buffer for a stand-in, if it has one. That needs no
 * prototypes, so it also covers commands that are newer than our headers.
 *
 * For a muted device the thunk returns zero at once. The functions of the device that only use an
 * object which may be a ghost get one too. */
#pragma once

#define COMMAND_THUNK_COUNT 1024
#define COMMAND_THUNK_SIZE 64
#define GUARD_BUCKETS 16384

#ifndef __ASSEMBLER__
#include "vulkan/data/gpu.h"

/* Null for a function that needs none. */
PFN_vkVoidFunction commands_thunk_for(const char *name, PFN_vkVoidFunction real);
/* Called at removal if work may still run, before the backend can hear that anything has finished.
 */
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

/* Shared with commands.S. */
/* The command buffers of guarded devices, and muted devices, by bits 4 and up of their handles.
 * This spares the other devices a call and a lock in every command. */
extern atomic_uint guarded_buffer_counts[GUARD_BUCKETS];
extern PFN_vkVoidFunction command_targets[COMMAND_THUNK_COUNT];
extern const char command_thunks[];
/* "handle" may be a device, too. Null means that the call is to do nothing. */
VkCommandBuffer commands_redirect(VkCommandBuffer handle, uint32_t thunk);
#endif
