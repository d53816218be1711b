#include "vulkan/data/drivers.h"

#include "base/macros.h"

/* The oldest headers that we build with lack it. */
#define DRIVER_ID_MESA_NVK ((VkDriverId)24)
/* What the rings that were not reset need for ordinary work. The kernel keeps the memory of work
 * that takes longer. */
#define OTHER_RINGS_MS 500

static const struct driver_traits drivers[] = {
    {VK_DRIVER_ID_MESA_RADV, .needs_heartbeat = true, .hides_kills = true, .repeats_faults = true,
     .binds_in_caller = true, .fragile_call = FRAGILE_COMMAND_BUFFERS, .linger_ms = OTHER_RINGS_MS},
    {DRIVER_ID_MESA_NVK, .needs_heartbeat = true, .hides_kills = true,
     .fragile_call = FRAGILE_DESCRIPTOR_POOLS, .linger_ms = OTHER_RINGS_MS},
    {VK_DRIVER_ID_INTEL_OPEN_SOURCE_MESA, .answers_waits = true, .linger_ms = OTHER_RINGS_MS},
    {VK_DRIVER_ID_MESA_TURNIP, .answers_waits = true, .joins_passes = true,
     .linger_ms = OTHER_RINGS_MS},
    /* Nothing stops its work, and no kernel stands between that and freed memory. */
    {VK_DRIVER_ID_MESA_LLVMPIPE, .answers_waits = true, .linger_ms = LINGERS_FOREVER},
};

static const struct driver_traits unknown = {.answers_waits = true, .needs_heartbeat = true};

const struct driver_traits *drivers_find(VkDriverId id)
{
    for (size_t i = 0; i < ARRAY_SIZE(drivers); ++i)
    {
        if (drivers[i].id == id)
            return &drivers[i];
    }
    return &unknown;
}
