/* The tables through which each file here offers its stand-ins for Vulkan functions. */
#pragma once

#include "base/macros.h"

#include <vulkan/vulkan_core.h>

struct wrapper
{
    const char *name; /* also stands for the name with KHR or EXT after it; null ends a table */
    PFN_vkVoidFunction function;
};

/* The comparison is there to check the function's prototype. */
#define WRAPPER(name, function)                                                                  \
    {                                                                                            \
        &("vk" #name)[0 * sizeof((PFN_vk##name)0 == (function))], (PFN_vkVoidFunction)(function) \
    }

extern const struct wrapper instance_wrappers[];
extern const struct wrapper gpu_wrappers[];
extern const struct wrapper allocation_wrappers[];
extern const struct wrapper queue_wrappers[];
extern const struct wrapper wait_wrappers[];
extern const struct wrapper swapchain_wrappers[];
extern const struct wrapper surface_wrappers[];
extern const struct wrapper stand_in_wrappers[];
extern const struct wrapper graveyard_wrappers[];
extern const struct wrapper sync_wrappers[];
extern const struct wrapper reuse_wrappers[];
extern const struct wrapper command_wrappers[];
