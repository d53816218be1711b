/* The real functions of a VkDevice. */
#pragma once

#include <vulkan/vulkan_core.h>
#include <windows.h>

#undef CreateEvent
#undef CreateSemaphore

/* X(name, suffix): where an extension has the function too, "suffix" is its name's ending. */
#define DEVICE_FUNCTIONS(X)                   \
    X(AcquireNextImage2KHR, "")               \
    X(AcquireNextImageKHR, "")                \
    X(AllocateCommandBuffers, "")             \
    X(AllocateMemory, "")                     \
    X(BeginCommandBuffer, "")                 \
    X(BindBufferMemory, "")                   \
    X(BindBufferMemory2, "KHR")               \
    X(BindImageMemory, "")                    \
    X(BindImageMemory2, "KHR")                \
    X(CreateBufferView, "")                   \
    X(CreateCommandPool, "")                  \
    X(CreateComputePipelines, "")             \
    X(CreateDescriptorPool, "")               \
    X(CreateEvent, "")                        \
    X(CreateFence, "")                        \
    X(CreateFramebuffer, "")                  \
    X(CreateGraphicsPipelines, "")            \
    X(CreateImage, "")                        \
    X(CreateImageView, "")                    \
    X(CreateQueryPool, "")                    \
    X(CreateSemaphore, "")                    \
    X(CreateSwapchainKHR, "")                 \
    X(DestroyDevice, "")                      \
    X(DeviceWaitIdle, "")                     \
    X(EndCommandBuffer, "")                   \
    X(FreeCommandBuffers, "")                 \
    X(FreeDescriptorSets, "")                 \
    X(GetBufferDeviceAddress, "KHR")          \
    X(GetDeviceFaultInfoEXT, "")              \
    X(GetDeviceQueue, "")                     \
    X(GetDeviceQueue2, "")                    \
    X(GetEventStatus, "")                     \
    X(GetFenceStatus, "")                     \
    X(GetImageMemoryRequirements, "")         \
    X(GetQueryPoolResults, "")                \
    X(GetSemaphoreCounterValue, "KHR")        \
    X(GetSwapchainImagesKHR, "")              \
    X(MapMemory, "")                          \
    X(QueueBindSparse, "")                    \
    X(QueuePresentKHR, "")                    \
    X(QueueSubmit, "")                        \
    X(QueueSubmit2, "KHR")                    \
    X(QueueWaitIdle, "")                      \
    X(ResetCommandPool, "")                   \
    X(ResetDescriptorPool, "")                \
    X(ResetFences, "")                        \
    X(ResetQueryPool, "EXT")                  \
    X(UpdateDescriptorSets, "")               \
    X(UpdateDescriptorSetWithTemplate, "KHR") \
    X(WaitForFences, "")                      \
    X(WaitForPresentKHR, "")                  \
    X(WaitSemaphores, "KHR")

/* The functions that free something which running work may use. They differ only in the type of
 * a 64-bit handle, and some are newer than the headers that we build with. Those of the second
 * list have more to do than wait; see sync.c, commands.c and surfaces.c. */
#define PLAIN_DESTRUCTORS(X)            \
    X(DestroyAccelerationStructureKHR)  \
    X(DestroyBuffer)                    \
    X(DestroyBufferView)                \
    X(DestroyCuFunctionNVX)             \
    X(DestroyCuModuleNVX)               \
    X(DestroyDescriptorPool)            \
    X(DestroyDescriptorSetLayout)       \
    X(DestroyEvent)                     \
    X(DestroyFramebuffer)               \
    X(DestroyImage)                     \
    X(DestroyImageView)                 \
    X(DestroyIndirectCommandsLayoutEXT) \
    X(DestroyIndirectCommandsLayoutNV)  \
    X(DestroyMicromapEXT)               \
    X(DestroyPipeline)                  \
    X(DestroyPipelineLayout)            \
    X(DestroyQueryPool)                 \
    X(DestroyRenderPass)                \
    X(DestroySampler)                   \
    X(DestroyShaderEXT)                 \
    X(DestroyVideoSessionKHR)           \
    X(DestroyVideoSessionParametersKHR) \
    X(FreeMemory)
#define DESTRUCTORS(X)    \
    PLAIN_DESTRUCTORS(X)  \
    X(DestroyCommandPool) \
    X(DestroyFence)       \
    X(DestroySemaphore)   \
    X(DestroySwapchainKHR)

typedef void(VKAPI_PTR *destructor)(VkDevice device, uint64_t handle,
                                    const VkAllocationCallbacks *allocator);
/* vkWaitForPresent2KHR, which is also newer than the headers. */
struct present_wait_info
{
    VkStructureType type;
    const void *next;
    _Alignas(8) uint64_t id, timeout;
};
typedef VkResult(VKAPI_PTR *present_waiter)(VkDevice device, VkSwapchainKHR swapchain,
                                            const struct present_wait_info *info);

struct dispatch
{
#define DECLARE(name, suffix) PFN_vk##name name;
    DEVICE_FUNCTIONS(DECLARE)
#undef DECLARE
#define DECLARE(name) destructor name;
    DESTRUCTORS(DECLARE)
#undef DECLARE
    present_waiter WaitForPresent2KHR;
};
