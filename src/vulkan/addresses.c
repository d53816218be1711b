/* The messenger exists only while somebody watches. Wine crashes if it is called on a thread of the
 * driver's own, and every other report would be a needless trip through Wine. */
#include "vulkan/addresses.h"

#include "vulkan/data/gpu.h"

/* Guards "watches". The driver may call us under its own lock, so nothing is called under it. */
static struct lock lock;
static struct list watches;

static VkBool32 VKAPI_CALL on_report(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                     VkDebugUtilsMessageTypeFlagsEXT types,
                                     const VkDebugUtilsMessengerCallbackDataEXT *data, void *unused)
{
    const VkDeviceAddressBindingCallbackDataEXT *binding =
        find_in_chain(data->pNext, VK_STRUCTURE_TYPE_DEVICE_ADDRESS_BINDING_CALLBACK_DATA_EXT);

    if (!binding || binding->bindingType != VK_DEVICE_ADDRESS_BINDING_TYPE_BIND_EXT ||
        !data->objectCount)
        return VK_FALSE;
    lock_acquire(&lock);
    LIST_FOR_EACH(watch, &watches, struct address_watch, node)
    {
        const struct address_range range = {binding->baseAddress, binding->size};

        if (watch->thread == GetCurrentThreadId() &&
            data->pObjects->objectType == VK_OBJECT_TYPE_BUFFER)
            watch->buffer = range;
        if (watch->thread == GetCurrentThreadId() &&
            data->pObjects->objectType == VK_OBJECT_TYPE_IMAGE)
            watch->image = range;
    }
    lock_release(&lock);
    return VK_FALSE;
}

void address_watch_begin(struct address_watch *watch, struct device *device)
{
    static const VkDebugUtilsMessengerCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_DEVICE_ADDRESS_BINDING_BIT_EXT,
        .pfnUserCallback = on_report,
    };
    struct gpu *gpu = gpu_of_device(device);
    struct instance *instance;

    *watch = (struct address_watch){.thread = GetCurrentThreadId()};
    if (!gpu || !gpu->has_address_reports)
        return;
    watch->gpu = gpu;
    instance = gpu->instance;
    lock_acquire(&instance->messenger_lock);
    if (!instance->watch_count++ && !instance->has_sparse_binds &&
        instance->CreateDebugUtilsMessengerEXT(instance->handle, &info, NULL,
                                               &instance->messenger) < 0)
        instance->messenger = VK_NULL_HANDLE;
    lock_release(&instance->messenger_lock);
    lock_acquire(&lock);
    list_append(&watches, &watch->node);
    lock_release(&lock);
}

static void destroy_messenger(struct instance *instance)
{
    if (instance->messenger)
        instance->DestroyDebugUtilsMessengerEXT(instance->handle, instance->messenger, NULL);
    instance->messenger = VK_NULL_HANDLE;
}

void address_watch_end(struct address_watch *watch)
{
    struct instance *instance = watch->gpu ? watch->gpu->instance : NULL;

    if (!instance)
        return;
    lock_acquire(&lock);
    list_remove(&watches, &watch->node);
    lock_release(&lock);
    lock_acquire(&instance->messenger_lock);
    if (!--instance->watch_count)
        destroy_messenger(instance);
    lock_release(&instance->messenger_lock);
}

void address_watch_forbid(struct instance *instance)
{
    lock_acquire(&instance->messenger_lock);
    instance->has_sparse_binds = true;
    destroy_messenger(instance);
    lock_release(&instance->messenger_lock);
}
