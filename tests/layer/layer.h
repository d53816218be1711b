/* A Vulkan layer that makes lavapipe behave as a driver whose GPU hangs or is lost, and as harshly
 * as the specification allows. Over a real driver the simulated kernel brings the faults, and the
 * layer only counts. */
#pragma once

#include "base/list.h"
#include "control.h"

#include <pthread.h>
#include <stdbool.h>
#include <vulkan/vk_layer.h>

/* The device functions that faults.c takes over. */
#define FAULT_FUNCTIONS(X)      \
    X(AcquireNextImage2KHR)     \
    X(AcquireNextImageKHR)      \
    X(CreateComputePipelines)   \
    X(CreateSwapchainKHR)       \
    X(DeviceWaitIdle)           \
    X(GetEventStatus)           \
    X(GetFenceStatus)           \
    X(GetQueryPoolResults)      \
    X(GetSemaphoreCounterValue) \
    X(QueueBindSparse)          \
    X(QueuePresentKHR)          \
    X(QueueSubmit)              \
    X(QueueSubmit2)             \
    X(QueueWaitIdle)            \
    X(WaitForFences)            \
    X(WaitForPresentKHR)        \
    X(WaitSemaphores)
/* Those that misuse.c does. */
#define MISUSE_FUNCTIONS(X)   \
    X(AllocateCommandBuffers) \
    X(BeginCommandBuffer)     \
    X(DestroyBuffer)          \
    X(DestroyCommandPool)     \
    X(DestroyDescriptorPool)  \
    X(DestroyFence)           \
    X(DestroyImage)           \
    X(DestroySemaphore)       \
    X(FreeCommandBuffers)     \
    X(FreeMemory)             \
    X(ResetCommandBuffer)     \
    X(ResetCommandPool)       \
    X(ResetFences)

/* An instance's; see cards.c. All zeroes without FAULT_CARDS. */
struct cards
{
    VkPhysicalDevice physical[FAULT_CARD_COUNT];
    uint32_t moves[FAULT_CARD_COUNT]; /* at its creation */
};

struct device
{
    VkDevice handle;
    uint32_t number;
    int card; /* or -1 */
    uint32_t card_moves;
    struct fault_device *state;
    PFN_vkGetDeviceProcAddr GetDeviceProcAddr;
    PFN_vkDestroyDevice DestroyDevice;
#define DECLARE(name) PFN_vk##name name;
    FAULT_FUNCTIONS(DECLARE)
    MISUSE_FUNCTIONS(DECLARE)
#undef DECLARE

    pthread_mutex_t mutex;      /* guards every queue */
    pthread_mutex_t list_mutex; /* guards the next two fields */
    struct list pending, buffers;
    _Atomic uint64_t last_presented;         /* the number of the last submit before a present */
    _Atomic VkFence present_fences[16];      /* of the last presents that were swallowed */
    _Atomic VkFence real_present_fences[16]; /* of those that lavapipe took, until a wait */
    _Atomic VkSemaphore presented_semaphore;
    atomic_bool has_told, has_swallowed_submit, has_swallowed_present;
};

extern struct fault_control *control;
extern bool has_kernel;

/* By a device, queue or command buffer. */
struct device *device_of(const void *dispatchable);
PFN_vkVoidFunction find_fault_function(const char *name);
PFN_vkVoidFunction find_misuse_function(const char *name);
/* Counts one that is destroyed under its work, and forgets its command buffers. */
void check_destruction(struct device *device);
/* Counts a call that can report a loss, and says whether it is the one that is to. */
bool count_call(void);
/* Whether the real VkDevice can be destroyed. */
bool prepare_destruction(struct device *device);

VkResult VKAPI_CALL get_fault_info(VkDevice handle, VkDeviceFaultCountsEXT *counts,
                                   VkDeviceFaultInfoEXT *info);
bool is_lost(const struct device *device);

void cards_begin(struct cards *cards, VkInstance instance,
                 PFN_vkEnumeratePhysicalDevices enumerate);
/* -1 for none. */
int cards_find(const struct cards *cards, VkPhysicalDevice physical);
VkResult cards_enumerate(const struct cards *cards, uint32_t *count, VkPhysicalDevice *physical);
void cards_describe(int card, VkPhysicalDeviceProperties *properties, VkBaseOutStructure *chain);
