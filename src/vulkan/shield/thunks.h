/* Stands between a backend and the many Vulkan functions that we must be able to divert.
 *
 * Each gets a thunk (thunks.S), which jumps to the real function. If its first argument is a
 * watched handle, it first asks commands_redirect for the one to pass on, and returns zero if there
 * is none. That needs no prototypes, so it also covers commands that are newer than our headers. */
#pragma once

#define THUNK_COUNT 1024
#define THUNK_SIZE 64
#define WATCH_BUCKETS 16384

#ifndef __ASSEMBLER__
#include <stdatomic.h>
#include <stdbool.h>
#include <vulkan/vulkan_core.h>

/* Null for a function that needs none. */
PFN_vkVoidFunction thunk_for(const char *name, PFN_vkVoidFunction real);
/* Whether its function discards what a command buffer held. */
bool thunk_starts_recording(uint32_t thunk);

/* For a command buffer or a device. A few other handles then count as watched too. */
void thunks_watch(uint64_t handle);
void thunks_unwatch(uint64_t handle);

/* Shared with thunks.S. Watched handles are counted in all, and by their bits 4 and up. That spares
 * a healthy device a call and a lock in every command. */
extern atomic_uint watch_total, watch_counts[WATCH_BUCKETS];
extern PFN_vkVoidFunction thunk_targets[THUNK_COUNT];
extern const char thunk_code[];
#endif
