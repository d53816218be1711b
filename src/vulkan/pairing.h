/* Pairs a VkDevice with the Direct3D device whose creation made it: backends call vkCreateDevice
 * on the program's own thread. */
#pragma once

#include "core/device.h"

#include <vulkan/vulkan_core.h>

/* A VkDevice that this thread creates between these two calls backs the Direct3D device that it
 * is creating. Any other, as of Direct3D 9, is left alone. */
struct pairing
{
    const char *api;
    bool wants_addresses;  /* see addresses.h */
    struct device *device; /* null if no VkDevice was created */
    struct pairing *outer;
};

bool pairing_start(void);
struct pairing *pairing_current(void);
bool pairing_wants_addresses(void);
void pairing_begin(struct pairing *pairing, const char *api);
/* Drops the pairing's reference to its device. */
void pairing_end(struct pairing *pairing);

/* The device that a live VkDevice backs, or null. */
struct device *pairing_find_device(VkDevice handle);
/* Whether the backend has enabled VK_AMD_buffer_marker. */
bool pairing_has_buffer_markers(const struct device *device);
/* The queue goes to code that submits past the tap, so we can no longer submit to it safely. */
void pairing_share_queue(VkQueue handle);
