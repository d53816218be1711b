#include "vulkan/shield/stand_in.h"

#include "vulkan/data/wrapper.h"

#include <stdlib.h>
#include <string.h>

struct stand_in
{
    struct list_node node;
    uint32_t count;
    struct backed_image
    {
        VkImage image;
        VkDeviceMemory memory;
    } images[];
};

bool stand_in_suits(const VkDeviceCreateInfo *info)
{
    static const char *const words[] = {"display", "full_screen", "hdr",
                                        "latency", "present",     "swapchain_"};

    for (uint32_t i = 0; i < info->enabledExtensionCount; ++i)
    {
        for (size_t word = 0; word < ARRAY_SIZE(words); ++word)
        {
            if (strstr(info->ppEnabledExtensionNames[i], words[word]))
                return false;
        }
    }
    return true;
}

static VkSwapchainKHR handle_of(const struct stand_in *stand_in)
{
    return (VkSwapchainKHR)(uintptr_t)stand_in;
}

static struct stand_in *find(struct gpu *gpu, VkSwapchainKHR handle)
{
    struct stand_in *found = NULL;

    lock_acquire(&gpu->stand_in_lock);
    LIST_FOR_EACH(stand_in, &gpu->stand_ins, struct stand_in, node)
    {
        if (handle_of(stand_in) == handle)
            found = stand_in;
    }
    lock_release(&gpu->stand_in_lock);
    return found;
}

static bool create_image(const struct gpu *gpu, const VkSwapchainCreateInfoKHR *info,
                         struct backed_image *backed)
{
    const VkImageCreateInfo image_info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = info->imageFormat,
        .extent = {MAX(info->imageExtent.width, 1), MAX(info->imageExtent.height, 1), 1},
        .mipLevels = 1,
        .arrayLayers = info->imageArrayLayers,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = info->imageUsage,
    };
    VkMemoryAllocateInfo memory_info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO};
    VkMemoryRequirements needs;
    VkDeviceMemory memory;
    VkImage image;

    if (gpu->vk.CreateImage(gpu->handle, &image_info, NULL, &image) != VK_SUCCESS)
        return false;
    backed->image = image;
    if (gpu->is_muted)
        return true;
    gpu->vk.GetImageMemoryRequirements(gpu->handle, image, &needs);
    memory_info.allocationSize = needs.size;
    memory_info.memoryTypeIndex = (uint32_t)__builtin_ctz(needs.memoryTypeBits);
    if (gpu->vk.AllocateMemory(gpu->handle, &memory_info, NULL, &memory) != VK_SUCCESS)
        return false;
    backed->memory = memory;
    return gpu->vk.BindImageMemory(gpu->handle, image, memory, 0) == VK_SUCCESS;
}

/* No work that was submitted uses these, so they need no graveyard. */
static void destroy(const struct gpu *gpu, struct stand_in *stand_in)
{
    for (uint32_t i = 0; i < stand_in->count; ++i)
    {
        gpu->vk.DestroyImage(gpu->handle, (uint64_t)stand_in->images[i].image, NULL);
        gpu->vk.FreeMemory(gpu->handle, (uint64_t)stand_in->images[i].memory, NULL);
    }
    free(stand_in);
}

bool stand_in_create(struct gpu *gpu, const VkSwapchainCreateInfoKHR *info, VkSwapchainKHR *handle)
{
    struct stand_in *stand_in =
        calloc(1, sizeof(*stand_in) + info->minImageCount * sizeof(struct backed_image));

    if (!stand_in)
        return false;
    while (stand_in->count < info->minImageCount)
    {
        if (!create_image(gpu, info, &stand_in->images[stand_in->count++]))
        {
            destroy(gpu, stand_in);
            return false;
        }
    }
    lock_acquire(&gpu->stand_in_lock);
    list_append(&gpu->stand_ins, &stand_in->node);
    lock_release(&gpu->stand_in_lock);
    *handle = handle_of(stand_in);
    return true;
}

bool stand_in_destroy(struct gpu *gpu, VkSwapchainKHR handle)
{
    struct stand_in *stand_in = find(gpu, handle);

    if (!stand_in)
        return false;
    lock_acquire(&gpu->stand_in_lock);
    list_remove(&gpu->stand_ins, &stand_in->node);
    lock_release(&gpu->stand_in_lock);
    destroy(gpu, stand_in);
    return true;
}

static VkResult VKAPI_CALL get_images(VkDevice handle, VkSwapchainKHR swapchain, uint32_t *count,
                                      VkImage *images)
{
    struct gpu *gpu = gpu_find(handle);
    const struct stand_in *stand_in = find(gpu, swapchain);

    if (!stand_in)
        return gpu->vk.GetSwapchainImagesKHR(handle, swapchain, count, images);
    *count = images ? MIN(*count, stand_in->count) : stand_in->count;
    for (uint32_t i = 0; images && i < *count; ++i)
        images[i] = stand_in->images[i].image;
    return *count < stand_in->count ? VK_INCOMPLETE : VK_SUCCESS;
}

const struct wrapper stand_in_wrappers[] = {
    WRAPPER(GetSwapchainImagesKHR, get_images),
    {0},
};
