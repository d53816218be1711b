/* The Vulkan tap, as the rest of the DLL sees it. It stands between a backend and Vulkan, turns
 * VK_ERROR_DEVICE_LOST into a removal, and from then on lets the backend believe that all its work
 * completes at once. */
#pragma once

#include "core/device.h"

#include <vulkan/vulkan_core.h>

/* Call once, under the loader's lock. */
void tap_start(void);

/* A VkDevice that this thread creates between these two calls backs the Direct3D device that it
 * is creating. Any other, as of Direct3D 9, is left alone. */
struct pairing
{
    const char *api;
    struct device *device; /* null if no VkDevice was created */
    struct pairing *outer;
};

void tap_begin_pairing(struct pairing *pairing, const char *api);
/* Drops the pairing's reference to its device. */
void tap_end_pairing(struct pairing *pairing);

/* The device that a live VkDevice backs, or null. */
struct device *tap_find_device(VkDevice handle);
/* The queue goes to code that submits past the tap, so we can no longer submit to it safely. */
void tap_share_queue(VkQueue handle);
