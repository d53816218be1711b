/* A backend's VkDevice and its queues: the state that the rest of the tap works on.
 *
 * Locks, in the order of taking: gpu.monitor_lock, gpu.graveyard_lock, queue.lock, the device's
 * lock, gpu.work_lock. So gpu_check, which may remove the device, is never called under the last.
 */
#pragma once

#include "base/directory.h"
#include "core/device.h"
#include "vulkan/data/dispatch.h"
#include "vulkan/data/instance.h"

struct queue
{
    struct gpu *gpu;
    VkQueue handle;
    uint32_t family, index;
    bool takes_heartbeat; /* on a sparse or transfer queue, one might not reach the kernel */

    /* Held around every real call on the queue, the backend's and ours; Vulkan never calls back.
     * Its holder may be stuck in the driver, so the watcher only ever tries it. Guards these: */
    struct lock lock;
    bool is_shared;
    VkFence idle_fence;
    VkCommandPool heartbeat_pool;
    VkCommandBuffer heartbeat;

    /* Guarded by gpu.work_lock; see work.h. */
    struct list submissions;
    bool has_unmarked;
    uint32_t unmarked_jobs;
    uint64_t unmarked_since, last_submit;
    uint64_t retired;

    /* The watcher's own; see hang.c. */
    bool is_running;
    uint64_t retired_before, stalled_ns;
};

enum gpu_state
{
    GPU_IN_USE,
    GPU_CLOSING,   /* in vkDestroyDevice */
    GPU_ABANDONED, /* destroyed for the backend, while its work may still run */
    GPU_DESTROYED,
};

struct gpu
{
    VkDevice handle;
    struct dispatch vk;
    struct instance *instance;
    /* Null for a VkDevice that backs no device of ours. Every wrapper then only passes on. */
    struct device *device;
    struct driver driver;
    bool is_software, has_fault_info;

    /* Held for each round of the watcher, so that the VkDevice is not destroyed under it. Guards
     * the fields up to the next lock. */
    struct lock monitor_lock;
    enum gpu_state state;
    struct task task;
    VkFence probe_fence;
    uint64_t last_tick, last_heartbeat;

    /* Guards the queues' submissions and the fields up to the next lock. Only Vulkan calls that
     * cannot block are made under it. */
    struct lock work_lock;
    struct list spare_submissions, timeline_list;
    struct map timelines;
    uint64_t last_job;

    struct lock graveyard_lock; /* guards "graves" */
    struct list graves;

    /* Guarded by the lock in commands.c. */
    struct map pools;
    struct list pool_list;

    atomic_bool is_polled; /* the backend has asked for a result in vain since the watcher looked */
    atomic_bool is_lost;   /* Vulkan said so, as opposed to a removal of our making */
    atomic_bool is_drained;         /* it is removed, and no work runs any more */
    atomic_bool has_stale_commands; /* its command buffers are never to be reused */
    bool is_guarded;                /* counted in guarded_gpu_count; set under the device's lock */

    uint32_t queue_count;
    struct queue queues[];
};

extern struct directory gpus, gpu_queues;

/* A wrapper is handed out only for handles that these find. */
static inline struct gpu *gpu_find(VkDevice handle)
{
    return directory_find(&gpus, handle);
}

static inline struct queue *queue_find(VkQueue handle)
{
    return directory_find(&gpu_queues, handle);
}

/* From then on, no work is passed on and every wait is answered as complete. */
static inline bool gpu_is_removed(const struct gpu *gpu)
{
    return device_is_removed(gpu->device);
}

/* The structure of this type in a pNext chain, or null. */
const void *find_in_chain(const void *chain, VkStructureType type);
