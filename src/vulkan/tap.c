/* Hands a backend our wrappers in the place of Vulkan's functions. */
#include "vulkan/tap.h"

#include "base/log.h"
#include "loader/modules.h"
#include "vulkan/allocation.h"
#include "vulkan/data/gpu.h"
#include "vulkan/data/wrapper.h"
#include "vulkan/pairing.h"
#include "vulkan/shield/thunks.h"

#include <string.h>

/* A process can have two Vulkan libraries: winevulkan.dll, and a vulkan-1.dll of the game's. */
struct library
{
    _Atomic PFN_vkGetInstanceProcAddr get_instance_proc;
    _Atomic PFN_vkGetDeviceProcAddr get_device_proc;
    PFN_vkGetInstanceProcAddr our_get_instance_proc;
    PFN_vkGetDeviceProcAddr our_get_device_proc;
    PFN_vkCreateInstance our_create_instance;
};

/* A backend asks for hundreds of names at start-up, and most differ in their first letters. */
static bool is_named(const char *name, const char *stem)
{
    for (; *stem; ++name, ++stem)
    {
        if (*name != *stem)
            return false;
    }
    return !*name || !strcmp(name, "KHR") || !strcmp(name, "EXT");
}

static PFN_vkVoidFunction wrap(const char *name, PFN_vkVoidFunction real)
{
    static const struct wrapper *const tables[] = {
        instance_wrappers,  gpu_wrappers,       queue_wrappers,    wait_wrappers,
        swapchain_wrappers, graveyard_wrappers, sync_wrappers,     reuse_wrappers,
        command_wrappers,   surface_wrappers,   stand_in_wrappers, allocation_wrappers,
    };
    PFN_vkVoidFunction thunk;

    if (!strcmp(name, "vkEndCommandBuffer"))
        real = (PFN_vkVoidFunction)allocation_wrap_end((PFN_vkEndCommandBuffer)real);
    if ((thunk = thunk_for(name, real)))
        return thunk;
    for (size_t i = 0; i < ARRAY_SIZE(tables); ++i)
    {
        for (const struct wrapper *wrapper = tables[i]; wrapper->name; ++wrapper)
        {
            if (is_named(name, wrapper->name))
                return wrapper->function;
        }
    }
    return real;
}

static PFN_vkVoidFunction get_instance_proc(struct library *library, VkInstance instance,
                                            const char *name)
{
    const PFN_vkVoidFunction real = library->get_instance_proc(instance, name);

    if (!real)
        return NULL;
    if (!strcmp(name, "vkGetInstanceProcAddr"))
        return (PFN_vkVoidFunction)library->our_get_instance_proc;
    if (!strcmp(name, "vkCreateInstance"))
        return (PFN_vkVoidFunction)library->our_create_instance;
    if (!strcmp(name, "vkGetDeviceProcAddr"))
    {
        library->get_device_proc = (PFN_vkGetDeviceProcAddr)real;
        return (PFN_vkVoidFunction)library->our_get_device_proc;
    }
    /* Device functions too: wined3d calls the ones that it gets here, for all its devices. */
    return instance_find(instance) ? wrap(name, real) : real;
}

static PFN_vkVoidFunction get_device_proc(const struct library *library, VkDevice device,
                                          const char *name)
{
    const PFN_vkVoidFunction real = library->get_device_proc(device, name);

    if (!real || !gpu_find(device))
        return real;
    if (!strcmp(name, "vkGetDeviceProcAddr"))
        return (PFN_vkVoidFunction)library->our_get_device_proc;
    /* Of a device that is not paired we need to see only the end. */
    return pairing_find_device(device) || !strcmp(name, "vkDestroyDevice") ? wrap(name, real)
                                                                           : real;
}

static struct library libraries[2];

#define DEFINE_LIBRARY_ENTRIES(n)                                                               \
    static PFN_vkVoidFunction VKAPI_CALL get_instance_proc_##n(VkInstance instance,             \
                                                               const char *name)                \
    {                                                                                           \
        return get_instance_proc(&libraries[n], instance, name);                                \
    }                                                                                           \
    static PFN_vkVoidFunction VKAPI_CALL get_device_proc_##n(VkDevice device, const char *name) \
    {                                                                                           \
        return get_device_proc(&libraries[n], device, name);                                    \
    }                                                                                           \
    static VkResult VKAPI_CALL create_instance_##n(const VkInstanceCreateInfo *info,            \
                                                   const VkAllocationCallbacks *allocator,      \
                                                   VkInstance *handle)                          \
    {                                                                                           \
        return instance_create(libraries[n].get_instance_proc, info, pairing_wants_addresses(), \
                               allocator, handle);                                              \
    }

DEFINE_LIBRARY_ENTRIES(0)
DEFINE_LIBRARY_ENTRIES(1)

static struct library libraries[2] = {
    {.our_get_instance_proc = get_instance_proc_0, get_device_proc_0, create_instance_0},
    {.our_get_instance_proc = get_instance_proc_1, get_device_proc_1, create_instance_1},
};

static bool is_ready;

static PFN_vkGetInstanceProcAddr tap_library(PFN_vkGetInstanceProcAddr real)
{
    for (size_t i = 0; i < ARRAY_SIZE(libraries); ++i)
    {
        PFN_vkGetInstanceProcAddr known = NULL;

        if (atomic_compare_exchange_strong(&libraries[i].get_instance_proc, &known, real) ||
            known == real)
        {
            module_pin((const void *)(uintptr_t)real);
            return libraries[i].our_get_instance_proc;
        }
    }
    LOG_ONCE(LOG_WARN, "Cannot tap a third Vulkan library; a loss met through it will go unseen.");
    return real;
}

PFN_vkGetInstanceProcAddr tap_entry(PFN_vkGetInstanceProcAddr real)
{
    return is_ready ? tap_library(real) : real;
}

void tap_start(void)
{
    is_ready = pairing_start();
}
