/* The layer's place in the loader's chain, and the extension that it offers. */
#include "layer.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define MAX_OBJECTS 256

struct instance
{
    PFN_vkGetInstanceProcAddr GetInstanceProcAddr;
    PFN_vkDestroyInstance DestroyInstance;
    PFN_vkDestroySurfaceKHR DestroySurfaceKHR;
    PFN_vkEnumerateDeviceExtensionProperties EnumerateDeviceExtensionProperties;
    PFN_vkGetPhysicalDeviceFeatures2 GetPhysicalDeviceFeatures2;
    PFN_vkGetPhysicalDeviceProperties2 GetPhysicalDeviceProperties2;
    PFN_vkGetPhysicalDeviceProperties GetPhysicalDeviceProperties;
    PFN_vkEnumeratePhysicalDevices EnumeratePhysicalDevices;
    struct cards cards;
    VkInstance handle;
    atomic_bool has_had_device;
};

struct fault_control *control;
bool has_kernel;

/* By the loader's dispatch pointer, which an object shares with its children. */
static struct
{
    _Atomic(const void *) key;
    void *_Atomic record;
} objects[MAX_OBJECTS];

static void remember(const void *dispatchable, void *record)
{
    for (size_t i = 0; i < MAX_OBJECTS; ++i)
    {
        void *none = NULL;

        if (atomic_compare_exchange_strong(&objects[i].record, &none, record))
        {
            objects[i].key = *(const void *const *)dispatchable;
            return;
        }
    }
    abort();
}

static size_t index_of(const void *dispatchable)
{
    for (size_t i = 0; i < MAX_OBJECTS; ++i)
    {
        if (objects[i].key == *(const void *const *)dispatchable)
            return i;
    }
    abort();
}

static void *forget(const void *dispatchable)
{
    const size_t i = index_of(dispatchable);

    objects[i].key = NULL;
    return atomic_exchange(&objects[i].record, NULL);
}

struct device *device_of(const void *dispatchable)
{
    return objects[index_of(dispatchable)].record;
}

static struct instance *instance_of(const void *dispatchable)
{
    return objects[index_of(dispatchable)].record;
}

__attribute__((constructor)) static void map_control(void)
{
    const char *path = getenv("FAULT_LAYER_FILE");
    const int file = path ? open(path, O_RDWR) : -1;

    control = mmap(NULL, FAULT_FILE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (control == MAP_FAILED)
    {
        perror("fault layer: FAULT_LAYER_FILE");
        abort();
    }
    close(file);
    has_kernel = getenv("FAULT_KERNEL");
}

static void *find_link(const void *chain, VkStructureType type)
{
    const VkLayerInstanceCreateInfo *link = chain;

    while (link->sType != type || link->function != VK_LAYER_LINK_INFO)
        link = link->pNext;
    return (void *)link;
}

static VkResult VKAPI_CALL create_instance(const VkInstanceCreateInfo *info,
                                           const VkAllocationCallbacks *allocator,
                                           VkInstance *handle)
{
    VkLayerInstanceCreateInfo *link =
        find_link(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
    const PFN_vkGetInstanceProcAddr next = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    struct instance *instance;
    VkResult vr;

    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    if ((vr = ((PFN_vkCreateInstance)next(NULL, "vkCreateInstance"))(info, allocator, handle)) < 0)
        return vr;
    instance = calloc(1, sizeof(*instance));
    instance->handle = *handle;
    instance->GetInstanceProcAddr = next;
#define LOAD(name) instance->name = (PFN_vk##name)next(*handle, "vk" #name)
    LOAD(DestroyInstance);
    LOAD(DestroySurfaceKHR);
    LOAD(EnumerateDeviceExtensionProperties);
    LOAD(GetPhysicalDeviceFeatures2);
    LOAD(GetPhysicalDeviceProperties2);
    LOAD(GetPhysicalDeviceProperties);
    LOAD(EnumeratePhysicalDevices);
#undef LOAD
    cards_begin(&instance->cards, *handle, instance->EnumeratePhysicalDevices);
    remember(*handle, instance);
    return vr;
}

static void VKAPI_CALL destroy_instance(VkInstance handle, const VkAllocationCallbacks *allocator)
{
    struct instance *instance = forget(handle);

    instance->DestroyInstance(handle, allocator);
    control->live_instances -= instance->has_had_device;
    free(instance);
}

static void VKAPI_CALL destroy_surface(VkInstance handle, VkSurfaceKHR surface,
                                       const VkAllocationCallbacks *allocator)
{
    ++control->surface_frees;
    instance_of(handle)->DestroySurfaceKHR(handle, surface, allocator);
}

static int card_of(VkPhysicalDevice physical)
{
    return cards_find(&instance_of(physical)->cards, physical);
}

static VkResult VKAPI_CALL enumerate_devices(VkInstance handle, uint32_t *count,
                                             VkPhysicalDevice *physical)
{
    const struct instance *instance = instance_of(handle);

    return instance->cards.physical[0]
               ? cards_enumerate(&instance->cards, count, physical)
               : instance->EnumeratePhysicalDevices(handle, count, physical);
}

static VkResult VKAPI_CALL enumerate_extensions(VkPhysicalDevice physical, const char *layer,
                                                uint32_t *count, VkExtensionProperties *extensions)
{
    const uint32_t room = *count;
    const VkResult vr = instance_of(physical)->EnumerateDeviceExtensionProperties(
        physical, layer, count, extensions);

    if (vr != VK_SUCCESS || layer || (!control->offer_fault_extension && card_of(physical) < 0))
        return vr;
    if (extensions && room == *count)
        return VK_INCOMPLETE;
    if (extensions)
        extensions[*count] = card_of(physical) < 0
                                 ? (VkExtensionProperties){VK_EXT_DEVICE_FAULT_EXTENSION_NAME, 1}
                                 : (VkExtensionProperties){VK_EXT_PCI_BUS_INFO_EXTENSION_NAME, 2};
    ++*count;
    return vr;
}

static VkPhysicalDeviceFaultFeaturesEXT *find_fault_features(const void *chain)
{
    const VkBaseInStructure *link = chain;

    while (link && link->sType != VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FAULT_FEATURES_EXT)
        link = link->pNext;
    return (void *)link;
}

static void VKAPI_CALL get_features(VkPhysicalDevice physical, VkPhysicalDeviceFeatures2 *features)
{
    VkPhysicalDeviceFaultFeaturesEXT *fault = find_fault_features(features);

    instance_of(physical)->GetPhysicalDeviceFeatures2(physical, features);
    if (fault && !has_kernel)
        fault->deviceFault = control->offer_fault_extension;
}

static void VKAPI_CALL get_plain_properties(VkPhysicalDevice physical,
                                            VkPhysicalDeviceProperties *properties)
{
    instance_of(physical)->GetPhysicalDeviceProperties(physical, properties);
    cards_describe(card_of(physical), properties, NULL);
}

/* Under this layer it does not behave as lavapipe, so it must not be taken for that. */
static void VKAPI_CALL get_properties(VkPhysicalDevice physical,
                                      VkPhysicalDeviceProperties2 *properties)
{
    instance_of(physical)->GetPhysicalDeviceProperties2(physical, properties);
    cards_describe(card_of(physical), &properties->properties, properties->pNext);
    for (VkBaseOutStructure *link = properties->pNext; link && !has_kernel; link = link->pNext)
    {
        if (link->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES)
            ((VkPhysicalDeviceDriverProperties *)link)->driverID = control->driver_id;
    }
}

static bool asks_for_fault_info(const VkDeviceCreateInfo *info)
{
    const VkPhysicalDeviceFaultFeaturesEXT *fault = find_fault_features(info);

    for (uint32_t i = 0; i < info->enabledExtensionCount; ++i)
    {
        if (!strcmp(info->ppEnabledExtensionNames[i], VK_EXT_DEVICE_FAULT_EXTENSION_NAME))
            return fault && fault->deviceFault;
    }
    return false;
}

VkResult VKAPI_CALL get_fault_info(VkDevice handle, VkDeviceFaultCountsEXT *counts,
                                   VkDeviceFaultInfoEXT *info)
{
    const struct device *device = device_of(handle);
    const uint32_t count = 1 + control->more_fault_items;

    if (has_kernel)
        return ((PFN_vkGetDeviceFaultInfoEXT)device->GetDeviceProcAddr(
            handle, "vkGetDeviceFaultInfoEXT"))(handle, counts, info);
    /* Either would be invalid usage. */
    if (!device->state->has_fault_extension || !is_lost(device))
        abort();
    if (!info)
    {
        counts->addressInfoCount = counts->vendorInfoCount = count;
        counts->vendorBinarySize = 0;
        return VK_SUCCESS;
    }
    /* With all that could break a log line or a JSON string. */
    strcpy(info->description, "page \"fault\"\nin C:\\shader \xc3\xa9 \xff\x1b");
    for (uint32_t i = 0; i < MIN(count, counts->addressInfoCount); ++i)
        info->pAddressInfos[i] = (VkDeviceFaultAddressInfoEXT){
            VK_DEVICE_FAULT_ADDRESS_TYPE_WRITE_INVALID_EXT, 0xffff8000deadb000 + i, 0x1000};
    for (uint32_t i = 0; i < MIN(count, counts->vendorInfoCount); ++i)
        info->pVendorInfos[i] =
            (VkDeviceFaultVendorInfoEXT){"ring\ttimeout", 0x2a + i, 0xfedcba9876543210};
    return counts->addressInfoCount < count ? VK_INCOMPLETE : VK_SUCCESS;
}

static VkResult VKAPI_CALL create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                                         const VkAllocationCallbacks *allocator, VkDevice *handle)
{
    VkLayerDeviceCreateInfo *link =
        find_link(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    const PFN_vkGetDeviceProcAddr next = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    const PFN_vkCreateDevice create =
        (PFN_vkCreateDevice)link->u.pLayerInfo->pfnNextGetInstanceProcAddr(
            instance_of(physical)->handle, "vkCreateDevice");
    const bool is_asked = asks_for_fault_info(info);
    struct device *device;
    VkResult vr;

    if (count_call() || control->refuse_devices)
        return VK_ERROR_DEVICE_LOST;
    if (control->refuse_fault_extension && is_asked)
        return VK_ERROR_FEATURE_NOT_PRESENT;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    /* The kernel takes this for the state of the contexts that the driver is about to make. */
    if (has_kernel)
        control->devices[control->device_count % FAULT_DEVICE_SLOTS] = (struct fault_device){0};
    /* lavapipe would refuse the feature, which is ours. */
    if (is_asked && !has_kernel)
        find_fault_features(info)->deviceFault = VK_FALSE;
    vr = create(physical, info, allocator, handle);
    if (is_asked)
        find_fault_features(info)->deviceFault = VK_TRUE;
    if (vr < 0)
        return vr;

    device = calloc(1, sizeof(*device));
    pthread_mutex_init(&device->mutex, NULL);
    device->list_mutex = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    device->handle = *handle;
    device->number = control->device_count++;
    device->state = &control->devices[device->number % FAULT_DEVICE_SLOTS];
    *device->state = (struct fault_device){.has_fault_extension = is_asked};
    if ((device->card = card_of(physical)) >= 0)
        device->card_moves = instance_of(physical)->cards.moves[device->card];
    control->newest_card = device->state->card = (uint32_t)device->card;
    control->process = (uint32_t)getpid();
    control->live_instances += !atomic_exchange(&instance_of(physical)->has_had_device, true);
    device->GetDeviceProcAddr = next;
#define LOAD(name)                                                       \
    if (!(device->name = (PFN_vk##name)next(*handle, "vk" #name "KHR"))) \
        device->name = (PFN_vk##name)next(*handle, "vk" #name);
    LOAD(DestroyDevice)
    FAULT_FUNCTIONS(LOAD)
    MISUSE_FUNCTIONS(LOAD)
#undef LOAD
    remember(*handle, device);
    return vr;
}

static void VKAPI_CALL destroy_device(VkDevice handle, const VkAllocationCallbacks *allocator)
{
    struct device *device = forget(handle);

    if (prepare_destruction(device))
        device->DestroyDevice(handle, allocator);
    device->state->is_destroyed = true;
    free(device);
}

static PFN_vkVoidFunction VKAPI_CALL get_device_proc(VkDevice handle, const char *name)
{
    const struct device *device = device_of(handle);
    const PFN_vkVoidFunction next = device->GetDeviceProcAddr(handle, name);

    if (!strcmp(name, "vkGetDeviceProcAddr"))
        return (PFN_vkVoidFunction)get_device_proc;
    if (!strcmp(name, "vkDestroyDevice"))
        return (PFN_vkVoidFunction)destroy_device;
    if (!strcmp(name, "vkGetDeviceFaultInfoEXT"))
        return device->state->has_fault_extension ? (PFN_vkVoidFunction)get_fault_info : NULL;
    return next && find_fault_function(name) ? find_fault_function(name) : next;
}

static PFN_vkVoidFunction VKAPI_CALL get_instance_proc(VkInstance handle, const char *name)
{
    static const struct
    {
        const char *name;
        PFN_vkVoidFunction function;
    } own[] = {
        {"vkGetInstanceProcAddr", (PFN_vkVoidFunction)get_instance_proc},
        {"vkGetDeviceProcAddr", (PFN_vkVoidFunction)get_device_proc},
        {"vkCreateInstance", (PFN_vkVoidFunction)create_instance},
        {"vkDestroyInstance", (PFN_vkVoidFunction)destroy_instance},
        {"vkDestroySurfaceKHR", (PFN_vkVoidFunction)destroy_surface},
        {"vkEnumeratePhysicalDevices", (PFN_vkVoidFunction)enumerate_devices},
        {"vkGetPhysicalDeviceProperties", (PFN_vkVoidFunction)get_plain_properties},
        {"vkCreateDevice", (PFN_vkVoidFunction)create_device},
        {"vkEnumerateDeviceExtensionProperties", (PFN_vkVoidFunction)enumerate_extensions},
        {"vkGetPhysicalDeviceFeatures2", (PFN_vkVoidFunction)get_features},
        {"vkGetPhysicalDeviceFeatures2KHR", (PFN_vkVoidFunction)get_features},
        {"vkGetPhysicalDeviceProperties2", (PFN_vkVoidFunction)get_properties},
        {"vkGetPhysicalDeviceProperties2KHR", (PFN_vkVoidFunction)get_properties},
        {"vkGetDeviceFaultInfoEXT", (PFN_vkVoidFunction)get_fault_info},
    };

    for (size_t i = 0; i < sizeof(own) / sizeof(own[0]); ++i)
    {
        if (!strcmp(name, own[i].name))
            return own[i].function;
    }
    return handle ? instance_of(handle)->GetInstanceProcAddr(handle, name) : NULL;
}

VkResult VKAPI_CALL vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *interface)
{
    interface->loaderLayerInterfaceVersion = 2;
    interface->pfnGetInstanceProcAddr = get_instance_proc;
    interface->pfnGetDeviceProcAddr = get_device_proc;
    return VK_SUCCESS;
}
