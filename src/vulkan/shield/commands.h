/* Keeps a backend from recording into a command buffer that may still be running.
 *
 * Every function that records gets a thunk (commands.S) which jumps to the real one. For a guarded
 * device, the thunk first swaps the command buffer for a stand-in, if it has one. That needs no
 * prototypes, so it also covers commands that are newer than our headers. */
#pragma once

#define COMMAND_THUNK_COUNT 1024
#define COMMAND_THUNK_SIZE 64
#define GUARD_BUCKETS 16384

#ifndef __ASSEMBLER__
#include "vulkan/data/gpu.h"

/* The thunk for a function that records, or null for any other. */
PFN_vkVoidFunction commands_thunk_for(const char *name, PFN_vkVoidFunction real);
/* Called at removal if work may still run, before the backend can hear that anything has finished.
 */
void commands_guard(struct gpu *gpu);
void commands_cleanup(struct gpu *gpu);

/* Shared with commands.S. */
/* The command buffers of guarded devices, by bits 4 and up of their handles. This spares the other
 * devices a call and a lock in every command. */
extern atomic_uint guarded_buffer_counts[GUARD_BUCKETS];
extern PFN_vkVoidFunction command_targets[COMMAND_THUNK_COUNT];
extern const char command_thunks[];
VkCommandBuffer commands_redirect(VkCommandBuffer handle, uint32_t thunk);
#endif
