/* The calls in which a driver asks the kernel for something. Any of them may be the first to meet a
 * pulled card. From then on most succeed without the driver; see shield/ghosts.h. */
#include "vulkan/allocation.h"

#include "vulkan/data/work.h"
#include "vulkan/data/wrapper.h"
#include "vulkan/detect/loss.h"
#include "vulkan/shield/commands.h"
#include "vulkan/shield/ghosts.h"

/* Whether a call has failed because the card is gone. That may also come after the removal. */
static bool met_pull(struct gpu *gpu, VkResult vr, const char *call)
{
    if (vr >= 0 || gpu_check(gpu, vr, call) != VK_SUCCESS)
        return false;
    if (!gpu->is_muted && !gpu_reaches_kernel(gpu))
        commands_mute(gpu);
    return gpu->is_muted;
}

/* Goes before a call that the driver would crash in, if it were the first to meet the pull. */
static void look_first(struct gpu *gpu, enum fragile_call fragile, const char *call)
{
    if (!gpu->device || gpu->adapter.traits->fragile_call != fragile || gpu->is_muted ||
        gpu_reaches_kernel(gpu))
        return;
    gpu_suspect(gpu, call);
    if (gpu_is_removed(gpu))
        commands_mute(gpu);
}

/* The backend would go on to ask Wine for a ghost's handle. */
static bool is_shared_ghost(const struct gpu *gpu, uint64_t handle, const void *chain)
{
    return is_ghost(gpu, handle) &&
           (find_in_chain(chain, VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO) ||
            find_in_chain(chain, VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO));
}

#define DEFINE(name, info_type, type)                                                            \
    static VkResult VKAPI_CALL wrap_##name(VkDevice device, const info_type *info,               \
                                           const VkAllocationCallbacks *allocator, type *handle) \
    {                                                                                            \
        struct gpu *gpu = gpu_find(device);                                                      \
        VkResult vr;                                                                             \
        if (!gpu->is_muted &&                                                                    \
            !met_pull(gpu, vr = gpu->vk.name(device, info, allocator, handle), "vk" #name))      \
            return vr;                                                                           \
        *handle = (type)GHOST;                                                                   \
        return VK_SUCCESS;                                                                       \
    }
DEFINE(AllocateMemory, VkMemoryAllocateInfo, VkDeviceMemory)
DEFINE(CreateBufferView, VkBufferViewCreateInfo, VkBufferView)
DEFINE(CreateEvent, VkEventCreateInfo, VkEvent)
DEFINE(CreateFence, VkFenceCreateInfo, VkFence)
DEFINE(CreateFramebuffer, VkFramebufferCreateInfo, VkFramebuffer)
DEFINE(CreateImageView, VkImageViewCreateInfo, VkImageView)
DEFINE(CreateQueryPool, VkQueryPoolCreateInfo, VkQueryPool)
DEFINE(CreateSemaphore, VkSemaphoreCreateInfo, VkSemaphore)
#undef DEFINE

static VkResult VKAPI_CALL allocate_memory(VkDevice device, const VkMemoryAllocateInfo *info,
                                           const VkAllocationCallbacks *allocator,
                                           VkDeviceMemory *memory)
{
    const VkResult vr = wrap_AllocateMemory(device, info, allocator, memory);
    struct gpu *gpu = gpu_find(device);

    if (vr != VK_SUCCESS)
        return vr;
    ghosts_note_size(gpu, info->allocationSize);
    return is_shared_ghost(gpu, (uint64_t)*memory, info->pNext) ? VK_ERROR_OUT_OF_DEVICE_MEMORY
                                                                : vr;
}

static VkResult VKAPI_CALL create_semaphore(VkDevice device, const VkSemaphoreCreateInfo *info,
                                            const VkAllocationCallbacks *allocator,
                                            VkSemaphore *semaphore)
{
    const VkSemaphoreTypeCreateInfo *type =
        find_in_chain(info->pNext, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    const VkResult vr = wrap_CreateSemaphore(device, info, allocator, semaphore);
    struct gpu *gpu = gpu_find(device);

    if (vr != VK_SUCCESS)
        return vr;
    if (gpu->device && !is_ghost(gpu, (uint64_t)*semaphore) && type &&
        type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE)
        work_add_timeline(gpu, *semaphore);
    return is_shared_ghost(gpu, (uint64_t)*semaphore, info->pNext) ? VK_ERROR_OUT_OF_DEVICE_MEMORY
                                                                   : vr;
}

/* A ghost pool would cost every draw a wrapper of vkAllocateDescriptorSets. Mesa makes a real one
 * without the kernel if it has this flag, even where the flag's extension is not enabled. */
static VkResult VKAPI_CALL create_descriptor_pool(VkDevice device,
                                                  const VkDescriptorPoolCreateInfo *info,
                                                  const VkAllocationCallbacks *allocator,
                                                  VkDescriptorPool *pool)
{
    static const char call[] = "vkCreateDescriptorPool";
    VkDescriptorPoolCreateInfo on_host = *info;
    struct gpu *gpu = gpu_find(device);
    VkResult vr;

    look_first(gpu, FRAGILE_DESCRIPTOR_POOLS, call);
    if (!gpu->is_muted &&
        !met_pull(gpu, vr = gpu->vk.CreateDescriptorPool(device, info, allocator, pool), call))
        return vr;
    on_host.flags |= VK_DESCRIPTOR_POOL_CREATE_HOST_ONLY_BIT_EXT;
    return gpu->vk.CreateDescriptorPool(device, &on_host, allocator, pool);
}

/* Backends do survive a pipeline that fails. */
#define DEFINE(name, type)                                                                   \
    static VkResult VKAPI_CALL wrap_##name(                                                  \
        VkDevice device, VkPipelineCache cache, uint32_t count, const type *infos,           \
        const VkAllocationCallbacks *allocator, VkPipeline *pipelines)                       \
    {                                                                                        \
        struct gpu *gpu = gpu_find(device);                                                  \
        const VkResult vr = gpu->vk.name(device, cache, count, infos, allocator, pipelines); \
        met_pull(gpu, vr, "vk" #name);                                                       \
        return vr;                                                                           \
    }
DEFINE(CreateComputePipelines, VkComputePipelineCreateInfo)
DEFINE(CreateGraphicsPipelines, VkGraphicsPipelineCreateInfo)
#undef DEFINE

static VkDeviceAddress VKAPI_CALL get_address(VkDevice device,
                                              const VkBufferDeviceAddressInfo *info)
{
    const struct gpu *gpu = gpu_find(device);

    return gpu->is_muted ? ghosts_new_address() : gpu->vk.GetBufferDeviceAddress(device, info);
}

static VkResult VKAPI_CALL map_memory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset,
                                      VkDeviceSize size, VkMemoryMapFlags flags, void **data)
{
    struct gpu *gpu = gpu_find(device);
    VkResult vr;
    char *bytes;

    if (!gpu->is_muted &&
        !met_pull(gpu, vr = gpu->vk.MapMemory(device, memory, offset, size, flags, data),
                  "vkMapMemory"))
        return vr;
    if (!(bytes = ghosts_map(gpu)))
        return VK_ERROR_MEMORY_MAP_FAILED;
    *data = bytes + offset;
    return VK_SUCCESS;
}

#define DEFINE(name, parameters, arguments)                                      \
    static VkResult VKAPI_CALL wrap_##name parameters                            \
    {                                                                            \
        struct gpu *gpu = gpu_find(device);                                      \
        const VkResult vr = gpu->is_muted ? VK_SUCCESS : gpu->vk.name arguments; \
        return met_pull(gpu, vr, "vk" #name) ? VK_SUCCESS : vr;                  \
    }
DEFINE(BindBufferMemory, (VkDevice device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize at),
       (device, buffer, memory, at))
DEFINE(BindImageMemory, (VkDevice device, VkImage image, VkDeviceMemory memory, VkDeviceSize at),
       (device, image, memory, at))
DEFINE(BindBufferMemory2, (VkDevice device, uint32_t count, const VkBindBufferMemoryInfo *infos),
       (device, count, infos))
DEFINE(BindImageMemory2, (VkDevice device, uint32_t count, const VkBindImageMemoryInfo *infos),
       (device, count, infos))
#undef DEFINE

static VkResult VKAPI_CALL allocate_buffers(VkDevice device,
                                            const VkCommandBufferAllocateInfo *info,
                                            VkCommandBuffer *buffers)
{
    static const char call[] = "vkAllocateCommandBuffers";
    struct gpu *gpu = gpu_find(device);
    VkResult vr;

    look_first(gpu, FRAGILE_COMMAND_BUFFERS, call);
    if (gpu->is_muted ||
        met_pull(gpu, vr = gpu->vk.AllocateCommandBuffers(device, info, buffers), call))
        return commands_add_ghosts(gpu, info, buffers);
    if (vr == VK_SUCCESS && gpu->device)
        commands_add(gpu, info, buffers);
    return vr;
}

/* A command buffer does not say whose it is, so this cannot come from a gpu's table. */
static _Atomic PFN_vkEndCommandBuffer real_end_buffer;

/* Here the driver tells of what it could not allocate while it recorded. */
static VkResult VKAPI_CALL end_buffer(VkCommandBuffer buffer)
{
    const VkResult vr = real_end_buffer(buffer);
    struct gpu *gpu = vr < 0 ? commands_find_gpu(buffer) : NULL;

    return gpu && met_pull(gpu, vr, "vkEndCommandBuffer") ? VK_SUCCESS : vr;
}

PFN_vkEndCommandBuffer allocation_wrap_end(PFN_vkEndCommandBuffer real)
{
    PFN_vkEndCommandBuffer known = NULL;

    return atomic_compare_exchange_strong(&real_end_buffer, &known, real) || known == real
               ? end_buffer
               : real;
}

const struct wrapper allocation_wrappers[] = {
    WRAPPER(AllocateCommandBuffers, allocate_buffers),
    WRAPPER(AllocateMemory, allocate_memory),
    WRAPPER(BindBufferMemory, wrap_BindBufferMemory),
    WRAPPER(BindBufferMemory2, wrap_BindBufferMemory2),
    WRAPPER(BindImageMemory, wrap_BindImageMemory),
    WRAPPER(BindImageMemory2, wrap_BindImageMemory2),
    WRAPPER(CreateBufferView, wrap_CreateBufferView),
    WRAPPER(CreateComputePipelines, wrap_CreateComputePipelines),
    WRAPPER(CreateDescriptorPool, create_descriptor_pool),
    WRAPPER(CreateEvent, wrap_CreateEvent),
    WRAPPER(CreateFence, wrap_CreateFence),
    WRAPPER(CreateFramebuffer, wrap_CreateFramebuffer),
    WRAPPER(CreateGraphicsPipelines, wrap_CreateGraphicsPipelines),
    WRAPPER(CreateImageView, wrap_CreateImageView),
    WRAPPER(CreateQueryPool, wrap_CreateQueryPool),
    WRAPPER(CreateSemaphore, create_semaphore),
    WRAPPER(GetBufferDeviceAddress, get_address),
    WRAPPER(MapMemory, map_memory),
    {0},
};
