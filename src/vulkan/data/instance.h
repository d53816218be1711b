/* A backend's VkInstance. It outlives the backend's vkDestroyInstance while a hung device of it
 * cannot be destroyed. */
#pragma once

#include "base/list.h"
#include "base/os.h"
#include "vulkan/data/cards.h"

#include <stdatomic.h>
#include <vulkan/vulkan_core.h>

#define MAX_PHYSICAL_DEVICES 64

struct instance
{
    VkInstance handle;
    atomic_uint references;
    struct list_node node;
    /* Those that it had at its creation. */
    uint32_t physical_count;
    VkPhysicalDevice physical[MAX_PHYSICAL_DEVICES];
    struct stay stays[MAX_PHYSICAL_DEVICES];

    PFN_vkGetDeviceProcAddr GetDeviceProcAddr;
    PFN_vkCreateDevice CreateDevice;
    PFN_vkDestroyInstance DestroyInstance;
    PFN_vkDestroySurfaceKHR DestroySurfaceKHR;
    PFN_vkEnumeratePhysicalDevices EnumeratePhysicalDevices;
    PFN_vkEnumerateDeviceExtensionProperties EnumerateDeviceExtensionProperties;
    PFN_vkGetPhysicalDeviceProperties GetPhysicalDeviceProperties;
    PFN_vkGetPhysicalDeviceQueueFamilyProperties GetPhysicalDeviceQueueFamilyProperties;
    /* These two are null on a plain Vulkan 1.0 instance. */
    PFN_vkGetPhysicalDeviceProperties2 GetPhysicalDeviceProperties2;
    PFN_vkGetPhysicalDeviceFeatures2 GetPhysicalDeviceFeatures2;
    /* And these two without VK_EXT_debug_utils. */
    PFN_vkCreateDebugUtilsMessengerEXT CreateDebugUtilsMessengerEXT;
    PFN_vkDestroyDebugUtilsMessengerEXT DestroyDebugUtilsMessengerEXT;

    struct lock messenger_lock; /* guards the next three fields; see addresses.c */
    VkDebugUtilsMessengerEXT messenger;
    unsigned int watch_count;
    bool has_sparse_binds;

    struct lock swapchain_lock; /* guards "swapchains"; see shield/surfaces.c */
    struct list swapchains;
};

VkResult instance_create(PFN_vkGetInstanceProcAddr get_proc, const VkInstanceCreateInfo *info,
                         bool wants_messengers, const VkAllocationCallbacks *allocator,
                         VkInstance *handle);
struct instance *instance_find(VkInstance handle);
/* The instance that a physical device is of, with a new reference; or null. */
struct instance *instance_ref_owner(VkPhysicalDevice physical);
void instance_unref(struct instance *instance);
/* The instance may be null. */
struct stay instance_stay_of(const struct instance *instance, VkPhysicalDevice physical);

bool names_include(const char *const *names, uint32_t count, const char *name);
/* A new array of the names and those of "more" that they lack; null without memory. */
const char **names_add(const char *const *names, uint32_t *count, const char *const *more,
                       uint32_t more_count);
