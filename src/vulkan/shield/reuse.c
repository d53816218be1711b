/* A backend also recycles what it believes finished. While work may still run, calls that would
 * change descriptors or queries under it do nothing; none of their results is ever submitted. */
#include "vulkan/data/wrapper.h"
#include "vulkan/shield/drain.h"
#include "vulkan/shield/ghosts.h"

static bool may_run(struct gpu *gpu)
{
    return gpu->is_guarded && drain_is_pending(gpu);
}

static VkResult VKAPI_CALL reset_descriptor_pool(VkDevice handle, VkDescriptorPool pool,
                                                 VkDescriptorPoolResetFlags flags)
{
    struct gpu *gpu = gpu_find(handle);

    return may_run(gpu) ? VK_SUCCESS : gpu->vk.ResetDescriptorPool(handle, pool, flags);
}

static VkResult VKAPI_CALL free_descriptor_sets(VkDevice handle, VkDescriptorPool pool,
                                                uint32_t count, const VkDescriptorSet *sets)
{
    struct gpu *gpu = gpu_find(handle);

    return may_run(gpu) ? VK_SUCCESS : gpu->vk.FreeDescriptorSets(handle, pool, count, sets);
}

/* These two come with every draw. No descriptor is needed again, so they skip the question whether
 * the work still runs, and stay a plain jump. That also keeps ghosts from the driver. */
static void VKAPI_CALL update_descriptor_sets(VkDevice handle, uint32_t write_count,
                                              const VkWriteDescriptorSet *writes,
                                              uint32_t copy_count,
                                              const VkCopyDescriptorSet *copies)
{
    struct gpu *gpu = gpu_find(handle);

    if (!gpu->is_guarded)
        gpu->vk.UpdateDescriptorSets(handle, write_count, writes, copy_count, copies);
}

static void VKAPI_CALL update_with_template(VkDevice handle, VkDescriptorSet set,
                                            VkDescriptorUpdateTemplate template, const void *data)
{
    struct gpu *gpu = gpu_find(handle);

    if (!gpu->is_guarded)
        gpu->vk.UpdateDescriptorSetWithTemplate(handle, set, template, data);
}

static void VKAPI_CALL reset_query_pool(VkDevice handle, VkQueryPool pool, uint32_t first,
                                        uint32_t count)
{
    struct gpu *gpu = gpu_find(handle);

    if (!is_ghost(gpu, (uint64_t)pool) && !may_run(gpu))
        gpu->vk.ResetQueryPool(handle, pool, first, count);
}

const struct wrapper reuse_wrappers[] = {
    WRAPPER(ResetDescriptorPool, reset_descriptor_pool),
    WRAPPER(FreeDescriptorSets, free_descriptor_sets),
    WRAPPER(UpdateDescriptorSets, update_descriptor_sets),
    WRAPPER(UpdateDescriptorSetWithTemplate, update_with_template),
    WRAPPER(ResetQueryPool, reset_query_pool),
    {0},
};
