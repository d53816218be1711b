/* A Vulkan layer that makes lavapipe behave as a driver whose GPU hangs or is lost. */
#pragma once

#include "control.h"

#include <pthread.h>
#include <stdbool.h>
#include <vulkan/vk_layer.h>

#define MAX_HUNG_BUFFERS 4096

/* The device functions that faults.c takes over. */
#define FAULT_FUNCTIONS(X)      \
    X(AcquireNextImageKHR)      \
    X(BeginCommandBuffer)       \
    X(CreateComputePipelines)   \
    X(DestroyBuffer)            \
    X(DestroyCommandPool)       \
    X(DestroyDescriptorPool)    \
    X(DestroyImage)             \
    X(DeviceWaitIdle)           \
    X(FreeCommandBuffers)       \
    X(FreeMemory)               \
    X(GetEventStatus)           \
    X(GetFenceStatus)           \
    X(GetQueryPoolResults)      \
    X(GetSemaphoreCounterValue) \
    X(QueuePresentKHR)          \
    X(QueueSubmit)              \
    X(QueueSubmit2)             \
    X(QueueWaitIdle)            \
    X(ResetCommandPool)         \
    X(WaitForFences)            \
    X(WaitForPresentKHR)        \
    X(WaitSemaphores)

struct device
{
    VkDevice handle;
    uint32_t number;
    struct fault_device *state;
    PFN_vkGetDeviceProcAddr GetDeviceProcAddr;
    PFN_vkDestroyDevice DestroyDevice;
#define DECLARE(name) PFN_vk##name name;
    FAULT_FUNCTIONS(DECLARE)
#undef DECLARE

    pthread_mutex_t mutex; /* guards every queue, and the next three fields */
    bool is_quiet;
    uint32_t hung_count;
    VkCommandBuffer hung[MAX_HUNG_BUFFERS];
    atomic_bool has_told, has_swallowed_submit, has_swallowed_present;
};

extern struct fault_control *control;

/* By a device, queue or command buffer. */
struct device *device_of(const void *dispatchable);
PFN_vkVoidFunction find_fault_function(const char *name);
/* Whether the real VkDevice can be destroyed. */
bool prepare_destruction(struct device *device);

VkResult VKAPI_CALL get_fault_info(VkDevice handle, VkDeviceFaultCountsEXT *counts,
                                   VkDeviceFaultInfoEXT *info);
bool is_lost(const struct device *device);
