#include "vulkan/data/instance.h"

#include "vulkan/data/adapter.h"
#include "vulkan/data/wrapper.h"

#include <stdlib.h>
#include <string.h>

/* Guards "instances". vkEnumeratePhysicalDevices runs under it, which keeps the instance alive
 * and never comes back to us. */
static struct lock lock;
static struct list instances;

bool names_include(const char *const *names, uint32_t count, const char *name)
{
    for (uint32_t i = 0; i < count; ++i)
    {
        if (!strcmp(names[i], name))
            return true;
    }
    return false;
}

const char **names_add(const char *const *names, uint32_t *count, const char *const *more,
                       uint32_t more_count)
{
    const char **all = calloc(*count + more_count, sizeof(*all));

    for (uint32_t i = 0; all && i < *count; ++i)
        all[i] = names[i];
    for (uint32_t i = 0; all && i < more_count; ++i)
    {
        if (!names_include(all, *count, more[i]))
            all[(*count)++] = more[i];
    }
    return all;
}

static void load_functions(struct instance *instance, PFN_vkGetInstanceProcAddr get_proc,
                           const VkInstanceCreateInfo *info)
{
#define LOAD(name, suffix) \
    instance->name = (PFN_vk##name)get_proc(instance->handle, "vk" #name suffix)
    LOAD(GetDeviceProcAddr, "");
    LOAD(CreateDevice, "");
    LOAD(DestroyInstance, "");
    LOAD(DestroySurfaceKHR, "");
    LOAD(EnumeratePhysicalDevices, "");
    LOAD(EnumerateDeviceExtensionProperties, "");
    LOAD(GetPhysicalDeviceProperties, "");
    LOAD(GetPhysicalDeviceQueueFamilyProperties, "");
    if (names_include(info->ppEnabledExtensionNames, info->enabledExtensionCount,
                      VK_KHR_GET_PHYSICAL_DEVICE_PROPERTIES_2_EXTENSION_NAME))
    {
        LOAD(GetPhysicalDeviceProperties2, "KHR");
        LOAD(GetPhysicalDeviceFeatures2, "KHR");
    }
    else if (info->pApplicationInfo && info->pApplicationInfo->apiVersion >= VK_API_VERSION_1_1)
    {
        LOAD(GetPhysicalDeviceProperties2, "");
        LOAD(GetPhysicalDeviceFeatures2, "");
    }
    if (names_include(info->ppEnabledExtensionNames, info->enabledExtensionCount,
                      VK_EXT_DEBUG_UTILS_EXTENSION_NAME))
    {
        LOAD(CreateDebugUtilsMessengerEXT, "");
        LOAD(DestroyDebugUtilsMessengerEXT, "");
    }
#undef LOAD
}

/* Only a card that was seen in its slot can later be missed there. */
static void meet_cards(struct instance *instance)
{
    instance->physical_count = MAX_PHYSICAL_DEVICES;
    if (instance->EnumeratePhysicalDevices(instance->handle, &instance->physical_count,
                                           instance->physical) < 0)
        instance->physical_count = 0;
    for (uint32_t i = 0; i < instance->physical_count; ++i)
    {
        struct card_name name;

        adapter_name(instance, instance->physical[i], &name);
        instance->stays[i] = cards_meet(&name);
    }
}

static VkResult create(PFN_vkGetInstanceProcAddr get_proc, const VkInstanceCreateInfo *info,
                       const VkAllocationCallbacks *allocator, VkInstance *handle)
{
    const VkResult vr =
        ((PFN_vkCreateInstance)get_proc(NULL, "vkCreateInstance"))(info, allocator, handle);
    struct instance *instance;

    /* Without a record the instance is not tapped, which its devices will say. */
    if (vr != VK_SUCCESS || !(instance = calloc(1, sizeof(*instance))))
        return vr;
    instance->handle = *handle;
    instance->references = 1;
    load_functions(instance, get_proc, info);
    meet_cards(instance);

    lock_acquire(&lock);
    list_append(&instances, &instance->node);
    lock_release(&lock);
    return vr;
}

VkResult instance_create(PFN_vkGetInstanceProcAddr get_proc, const VkInstanceCreateInfo *info,
                         bool wants_messengers, const VkAllocationCallbacks *allocator,
                         VkInstance *handle)
{
    VkInstanceCreateInfo extended = *info;
    const char **names = NULL;
    VkResult vr = VK_ERROR_EXTENSION_NOT_PRESENT;

    if (wants_messengers &&
        (names = names_add(info->ppEnabledExtensionNames, &extended.enabledExtensionCount,
                           &(const char *){VK_EXT_DEBUG_UTILS_EXTENSION_NAME}, 1)))
    {
        extended.ppEnabledExtensionNames = names;
        vr = create(get_proc, &extended, allocator, handle);
    }
    free(names);
    return vr < 0 ? create(get_proc, info, allocator, handle) : vr;
}

struct instance *instance_find(VkInstance handle)
{
    struct instance *found = NULL;

    lock_acquire(&lock);
    LIST_FOR_EACH(instance, &instances, struct instance, node)
    {
        if (instance->handle == handle)
            found = instance;
    }
    lock_release(&lock);
    return found;
}

static bool owns(const struct instance *instance, VkPhysicalDevice physical)
{
    VkPhysicalDevice devices[MAX_PHYSICAL_DEVICES];
    uint32_t count = ARRAY_SIZE(devices);

    if (instance->EnumeratePhysicalDevices(instance->handle, &count, devices) < 0)
        return false;
    while (count && devices[count - 1] != physical)
        --count;
    return count;
}

struct instance *instance_ref_owner(VkPhysicalDevice physical)
{
    struct instance *found = NULL;

    lock_acquire(&lock);
    LIST_FOR_EACH(instance, &instances, struct instance, node)
    {
        if (!found && owns(instance, physical))
            found = instance;
    }
    if (found)
        ++found->references;
    lock_release(&lock);
    return found;
}

struct stay instance_stay_of(const struct instance *instance, VkPhysicalDevice physical)
{
    for (uint32_t i = 0; instance && i < instance->physical_count; ++i)
    {
        if (instance->physical[i] == physical)
            return instance->stays[i];
    }
    return (struct stay){0};
}

/* Wine ignores Vulkan's allocation callbacks, so no deferred call keeps them. */
void instance_unref(struct instance *instance)
{
    if (--instance->references)
        return;
    instance->DestroyInstance(instance->handle, NULL);
    free(instance);
}

static void VKAPI_CALL destroy_instance(VkInstance handle, const VkAllocationCallbacks *allocator)
{
    struct instance *instance = instance_find(handle);

    if (!instance)
        return;
    lock_acquire(&lock);
    list_remove(&instances, &instance->node);
    lock_release(&lock);
    instance_unref(instance);
}

/* Leaves out the cards that have gone. */
static VkResult VKAPI_CALL enumerate_devices(VkInstance handle, uint32_t *count,
                                             VkPhysicalDevice *devices)
{
    const struct instance *instance = instance_find(handle);
    uint32_t found = 0;

    if (!instance)
        return VK_ERROR_INITIALIZATION_FAILED;
    if (!cards_changes)
        return instance->EnumeratePhysicalDevices(handle, count, devices);
    for (uint32_t i = 0; i < instance->physical_count; ++i)
    {
        if (stay_end(&instance->stays[i]))
            continue;
        if (devices && found == *count)
            return VK_INCOMPLETE;
        if (devices)
            devices[found] = instance->physical[i];
        ++found;
    }
    *count = found;
    return VK_SUCCESS;
}

const struct wrapper instance_wrappers[] = {
    WRAPPER(EnumeratePhysicalDevices, enumerate_devices),
    WRAPPER(DestroyInstance, destroy_instance),
    {0},
};
