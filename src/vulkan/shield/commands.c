#include "vulkan/shield/commands.h"

#include "vulkan/data/wrapper.h"
#include "vulkan/shield/graveyard.h"
#include "vulkan/shield/thunks.h"

#include <stdlib.h>

struct pool
{
    struct map_entry entry;
    struct list_node node;
    struct list buffers;
};

/* The fields that change are the backend's to synchronise, as the command buffer itself is. */
struct buffer
{
    struct map_entry entry;
    struct list_node node;
    struct gpu *gpu;
    struct pool *pool;
    VkCommandBufferLevel level;
    bool may_run; /* it dates from before the removal */
    VkCommandBuffer stand_in;
};

/* Guards the next variable, each gpu's pools, is_guarded and is_muted, and each pool's buffers.
 * Nothing is called under it. */
static struct lock lock;
static struct map buffers;

/* The caller holds the lock. */
static void guard(struct gpu *gpu)
{
    if (gpu->is_guarded)
        return;
    gpu->is_guarded = true;
    LIST_FOR_EACH(pool, &gpu->pool_list, struct pool, node)
    {
        LIST_FOR_EACH(buffer, &pool->buffers, struct buffer, node)
            thunks_watch(buffer->entry.key);
    }
}

void commands_guard(struct gpu *gpu)
{
    lock_acquire(&lock);
    guard(gpu);
    lock_release(&lock);
}

void commands_mute(struct gpu *gpu)
{
    if (sizeof(VkDevice) < sizeof(uint64_t))
        return;
    lock_acquire(&lock);
    guard(gpu);
    if (!gpu->is_muted)
        thunks_watch((uintptr_t)gpu->handle);
    gpu->is_muted = true;
    lock_release(&lock);
}

/* Once a reset has been skipped, the buffers stay unfit for use even after the work has ended. */
static bool must_keep_commands(const struct gpu *gpu)
{
    return gpu_is_removed(gpu) && gpu->is_guarded;
}

static struct buffer *find_buffer(VkCommandBuffer handle)
{
    struct buffer *buffer;

    lock_acquire(&lock);
    buffer = MAP_FIND(&buffers, (uintptr_t)handle, struct buffer, entry);
    lock_release(&lock);
    return buffer;
}

struct gpu *commands_find_gpu(VkCommandBuffer handle)
{
    const struct buffer *buffer = find_buffer(handle);

    return buffer ? buffer->gpu : NULL;
}

/* A stand-in is of its buffer's own pool, which the backend has locked whenever it records. */
static void free_stand_in(struct buffer *buffer)
{
    if (!buffer->stand_in)
        return;
    buffer->gpu->vk.FreeCommandBuffers(buffer->gpu->handle, (VkCommandPool)buffer->pool->entry.key,
                                       1, &buffer->stand_in);
    buffer->stand_in = NULL;
}

static void renew_stand_in(struct buffer *buffer)
{
    const VkCommandBufferAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = (VkCommandPool)buffer->pool->entry.key,
        .level = buffer->level,
        .commandBufferCount = 1,
    };
    VkCommandBuffer fresh;

    if (buffer->gpu->vk.AllocateCommandBuffers(buffer->gpu->handle, &info, &fresh) != VK_SUCCESS)
        return;
    free_stand_in(buffer);
    buffer->stand_in = fresh;
}

static bool must_drop_calls(const struct gpu *gpu)
{
    return gpu_is_removed(gpu) && gpu->is_muted;
}

VkCommandBuffer commands_redirect(VkCommandBuffer handle, uint32_t thunk)
{
    struct buffer *buffer = find_buffer(handle);

    if (!buffer)
    {
        const struct gpu *gpu = gpu_find((VkDevice)handle);

        return gpu && must_drop_calls(gpu) ? NULL : handle;
    }
    if (must_drop_calls(buffer->gpu))
        return NULL;
    if (thunk_starts_recording(thunk) && must_keep_commands(buffer->gpu))
        renew_stand_in(buffer);
    return buffer->stand_in ? buffer->stand_in : handle;
}

static struct pool *find_pool(struct gpu *gpu, VkCommandPool handle)
{
    return MAP_FIND(&gpu->pools, (uint64_t)handle, struct pool, entry);
}

/* A ghost, which has no handle yet, gets its record's address. Null without memory. */
static VkCommandBuffer add_buffer(struct gpu *gpu, const VkCommandBufferAllocateInfo *info,
                                  VkCommandBuffer handle)
{
    struct pool *pool = find_pool(gpu, info->commandPool);
    struct buffer *buffer;

    if (!pool && (pool = calloc(1, sizeof(*pool))))
    {
        map_insert(&gpu->pools, &pool->entry, (uint64_t)info->commandPool);
        list_append(&gpu->pool_list, &pool->node);
    }
    if (!pool || !(buffer = calloc(1, sizeof(*buffer))))
        return NULL;
    if (!handle)
        handle = (VkCommandBuffer)buffer;
    *buffer = (struct buffer){
        .gpu = gpu, .pool = pool, .level = info->level, .may_run = !gpu->is_guarded};
    map_insert(&buffers, &buffer->entry, (uintptr_t)handle);
    list_append(&pool->buffers, &buffer->node);
    if (gpu->is_guarded)
        thunks_watch(buffer->entry.key);
    return handle;
}

/* Without memory a buffer just goes unguarded. */
void commands_add(struct gpu *gpu, const VkCommandBufferAllocateInfo *info,
                  const VkCommandBuffer *handles)
{
    lock_acquire(&lock);
    for (uint32_t i = 0; i < info->commandBufferCount; ++i)
        add_buffer(gpu, info, handles[i]);
    lock_release(&lock);
}

/* After a failure, those that were made go with their pool. */
VkResult commands_add_ghosts(struct gpu *gpu, const VkCommandBufferAllocateInfo *info,
                             VkCommandBuffer *handles)
{
    uint32_t made = 0;

    lock_acquire(&lock);
    while (made < info->commandBufferCount && (handles[made] = add_buffer(gpu, info, NULL)))
        ++made;
    lock_release(&lock);
    return made == info->commandBufferCount ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

static void drop_buffer(struct buffer *buffer)
{
    if (buffer->gpu->is_guarded)
        thunks_unwatch(buffer->entry.key);
    map_remove(&buffers, &buffer->entry);
    list_remove(&buffer->pool->buffers, &buffer->node);
    free(buffer);
}

static void drop_pool(struct gpu *gpu, struct pool *pool)
{
    LIST_FOR_EACH(buffer, &pool->buffers, struct buffer, node)
        drop_buffer(buffer);
    map_remove(&gpu->pools, &pool->entry);
    list_remove(&gpu->pool_list, &pool->node);
    free(pool);
}

void commands_cleanup(struct gpu *gpu)
{
    lock_acquire(&lock);
    LIST_FOR_EACH(pool, &gpu->pool_list, struct pool, node)
        drop_pool(gpu, pool);
    lock_release(&lock);
    if (gpu->is_muted)
        thunks_unwatch((uintptr_t)gpu->handle);
}

/* A buffer that must be kept goes with its pool. */
static void VKAPI_CALL free_buffers(VkDevice handle, VkCommandPool pool, uint32_t count,
                                    const VkCommandBuffer *handles)
{
    struct gpu *gpu = gpu_find(handle);
    const bool must_keep = must_keep_commands(gpu);

    for (uint32_t i = 0; i < count; ++i)
    {
        struct buffer *buffer = find_buffer(handles[i]);
        const bool may_run = !buffer || buffer->may_run;

        if (buffer)
        {
            free_stand_in(buffer);
            lock_acquire(&lock);
            drop_buffer(buffer);
            lock_release(&lock);
        }
        if (must_keep && !may_run && !gpu->is_muted)
            gpu->vk.FreeCommandBuffers(handle, pool, 1, &handles[i]);
    }
    if (!must_keep)
        gpu->vk.FreeCommandBuffers(handle, pool, count, handles);
}

static VkResult VKAPI_CALL reset_pool(VkDevice handle, VkCommandPool pool,
                                      VkCommandPoolResetFlags flags)
{
    struct gpu *gpu = gpu_find(handle);

    return must_keep_commands(gpu) ? VK_SUCCESS : gpu->vk.ResetCommandPool(handle, pool, flags);
}

static void really_destroy_pool(struct gpu *gpu, uint64_t pool)
{
    gpu->vk.DestroyCommandPool(gpu->handle, pool, NULL);
}

static void VKAPI_CALL destroy_pool(VkDevice handle, VkCommandPool pool_handle,
                                    const VkAllocationCallbacks *allocator)
{
    struct gpu *gpu = gpu_find(handle);
    struct pool *pool;

    lock_acquire(&lock);
    if ((pool = find_pool(gpu, pool_handle)))
        drop_pool(gpu, pool);
    lock_release(&lock);
    graveyard_destroy(gpu, really_destroy_pool, (uint64_t)pool_handle);
}

const struct wrapper command_wrappers[] = {
    WRAPPER(FreeCommandBuffers, free_buffers),
    WRAPPER(ResetCommandPool, reset_pool),
    WRAPPER(DestroyCommandPool, destroy_pool),
    {0},
};
