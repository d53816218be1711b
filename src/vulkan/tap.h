/* The Vulkan tap, as the rest of the DLL sees it. It stands between a backend and Vulkan, turns
 * VK_ERROR_DEVICE_LOST into a removal, and from then on lets the backend believe that all its work
 * completes at once. */
#pragma once

/* Call once, under the loader's lock. */
void tap_start(void);
