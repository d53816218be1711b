/* How each Vulkan driver behaves when it loses a device. docs/backends.md has the same table. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

#define LINGERS_FOREVER UINT32_MAX

/* A call that crashes, and does not fail, when the kernel gives it no memory. */
enum fragile_call
{
    FRAGILE_NONE,
    FRAGILE_COMMAND_BUFFERS,
    FRAGILE_DESCRIPTOR_POOLS,
};

struct driver_traits
{
    VkDriverId id;
    /* Any wait may be the first to report a loss, so the probe can find one. */
    bool answers_waits;
    /* It may take a submit with a command buffer, to the very queue: the heartbeat. */
    bool needs_heartbeat;
    /* It is known to signal work that was killed as if it had finished. */
    bool hides_kills;
    /* Its account of a fault belongs to the process, and so comes again with each later loss. */
    bool repeats_faults;
    /* It reports GPU addresses on the thread that called it, which is the only kind Wine bears. */
    bool binds_in_caller;
    /* vkd3d-proton carries a render pass on into the next command buffer there, so that no marker
     * may come first in one. */
    bool joins_passes;
    enum fragile_call fragile_call;
    /* Once it knows of the loss its waits return at once, while work may run on for this long. */
    uint32_t linger_ms;
};

/* Never null. */
const struct driver_traits *drivers_find(VkDriverId id);
