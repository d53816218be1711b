/* Counts what is freed, and what is freed, reset or rewritten under work that may still run. */
#include "pending.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct buffer
{
    struct list_node node;
    VkCommandBuffer handle;
    VkCommandPool pool;
};

static void check(bool is_in_use, const char *call)
{
    if (is_in_use && control->misuses++ < 8)
        fprintf(stderr, "fault layer: %s under work that may still run\n", call);
}

/* Forgets the command buffers that match in their handle or their pool. */
static void forget(struct device *device, VkCommandBuffer handle, VkCommandPool pool)
{
    pthread_mutex_lock(&device->list_mutex);
    LIST_FOR_EACH(buffer, &device->buffers, struct buffer, node)
    {
        if (buffer->handle != handle && buffer->pool != pool)
            continue;
        list_remove(&device->buffers, &buffer->node);
        free(buffer);
    }
    pthread_mutex_unlock(&device->list_mutex);
}

static bool is_pool_in_use(struct device *device, VkCommandPool pool)
{
    bool found = false;

    pthread_mutex_lock(&device->list_mutex);
    LIST_FOR_EACH(buffer, &device->buffers, struct buffer, node)
        found |= buffer->pool == pool && pending_has_buffer(device, buffer->handle);
    pthread_mutex_unlock(&device->list_mutex);
    return found;
}

static VkResult VKAPI_CALL checked_AllocateCommandBuffers(VkDevice handle,
                                                          const VkCommandBufferAllocateInfo *info,
                                                          VkCommandBuffer *handles)
{
    struct device *device = device_of(handle);
    const VkResult vr = device->AllocateCommandBuffers(handle, info, handles);

    pthread_mutex_lock(&device->list_mutex);
    for (uint32_t i = 0; vr == VK_SUCCESS && i < info->commandBufferCount; ++i)
    {
        struct buffer *buffer = malloc(sizeof(*buffer));

        *buffer = (struct buffer){.handle = handles[i], .pool = info->commandPool};
        list_append(&device->buffers, &buffer->node);
    }
    pthread_mutex_unlock(&device->list_mutex);
    return vr;
}

static VkResult VKAPI_CALL checked_BeginCommandBuffer(VkCommandBuffer buffer,
                                                      const VkCommandBufferBeginInfo *info)
{
    check(pending_has_buffer(device_of(buffer), buffer), "vkBeginCommandBuffer");
    return device_of(buffer)->BeginCommandBuffer(buffer, info);
}

static VkResult VKAPI_CALL checked_ResetCommandBuffer(VkCommandBuffer buffer,
                                                      VkCommandBufferResetFlags flags)
{
    check(pending_has_buffer(device_of(buffer), buffer), "vkResetCommandBuffer");
    return device_of(buffer)->ResetCommandBuffer(buffer, flags);
}

static void VKAPI_CALL checked_FreeCommandBuffers(VkDevice handle, VkCommandPool pool,
                                                  uint32_t count, const VkCommandBuffer *buffers)
{
    for (uint32_t i = 0; i < count; ++i)
    {
        check(pending_has_buffer(device_of(handle), buffers[i]), "vkFreeCommandBuffers");
        forget(device_of(handle), buffers[i], VK_NULL_HANDLE);
    }
    device_of(handle)->FreeCommandBuffers(handle, pool, count, buffers);
}

static VkResult VKAPI_CALL checked_ResetCommandPool(VkDevice handle, VkCommandPool pool,
                                                    VkCommandPoolResetFlags flags)
{
    check(is_pool_in_use(device_of(handle), pool), "vkResetCommandPool");
    ++device_of(handle)->state->frees;
    return device_of(handle)->ResetCommandPool(handle, pool, flags);
}

static void VKAPI_CALL checked_DestroyCommandPool(VkDevice handle, VkCommandPool pool,
                                                  const VkAllocationCallbacks *allocator)
{
    check(is_pool_in_use(device_of(handle), pool), "vkDestroyCommandPool");
    forget(device_of(handle), NULL, pool);
    ++device_of(handle)->state->frees;
    device_of(handle)->DestroyCommandPool(handle, pool, allocator);
}

static VkResult VKAPI_CALL checked_ResetFences(VkDevice handle, uint32_t count,
                                               const VkFence *fences)
{
    check(pending_for_fences(device_of(handle), count, fences).number, "vkResetFences");
    return device_of(handle)->ResetFences(handle, count, fences);
}

static void VKAPI_CALL checked_DestroyFence(VkDevice handle, VkFence fence,
                                            const VkAllocationCallbacks *allocator)
{
    check(pending_for_fences(device_of(handle), 1, &fence).number, "vkDestroyFence");
    device_of(handle)->DestroyFence(handle, fence, allocator);
}

static void VKAPI_CALL checked_DestroySemaphore(VkDevice handle, VkSemaphore semaphore,
                                                const VkAllocationCallbacks *allocator)
{
    check(pending_has_semaphore(device_of(handle), semaphore), "vkDestroySemaphore");
    control->presented_frees += semaphore && semaphore == device_of(handle)->presented_semaphore;
    device_of(handle)->DestroySemaphore(handle, semaphore, allocator);
}

#define COUNT_FREES(name, type)                                                   \
    static void VKAPI_CALL checked_##name(VkDevice handle, type object,           \
                                          const VkAllocationCallbacks *allocator) \
    {                                                                             \
        ++device_of(handle)->state->frees;                                        \
        device_of(handle)->name(handle, object, allocator);                       \
    }
COUNT_FREES(DestroyBuffer, VkBuffer)
COUNT_FREES(DestroyDescriptorPool, VkDescriptorPool)
COUNT_FREES(DestroyImage, VkImage)
COUNT_FREES(FreeMemory, VkDeviceMemory)

void check_destruction(struct device *device)
{
    const struct cover all = pending_for_all(device);

    check(all.number, "vkDestroyDevice");
    pending_end(device, all);
    LIST_FOR_EACH(buffer, &device->buffers, struct buffer, node)
        free(buffer);
}

PFN_vkVoidFunction find_misuse_function(const char *name)
{
#define MATCH(stem)                \
    if (!strcmp(name, "vk" #stem)) \
        return (PFN_vkVoidFunction)checked_##stem;
    MISUSE_FUNCTIONS(MATCH)
    return NULL;
}
