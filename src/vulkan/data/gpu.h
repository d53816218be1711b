/* A backend's VkDevice and its queues: the state that the rest of the tap works on.
 *
 * Locks, in the order of taking: gpu.monitor_lock, gpu.graveyard_lock, queue.lock, the device's
 * lock, gpu.work_lock. So nothing that may remove the device, or wait for its removal, is called
 * under the last. */
#pragma once

#include "base/directory.h"
#include "core/device.h"
#include "vulkan/data/adapter.h"
#include "vulkan/data/dispatch.h"
#include "vulkan/data/instance.h"

struct queue
{
    struct gpu *gpu;
    VkQueue handle;
    uint32_t family, index;

    /* Held around every real call on the queue, the backend's and ours; Vulkan never calls back.
     * Its holder may be stuck in the driver, so our own calls wait for it only briefly. Guards the
     * next four fields. */
    struct lock lock;
    atomic_bool is_waiting; /* the holder presents or waits for idle; may be read without it */
    bool is_shared;
    VkCommandPool heartbeat_pool;
    VkCommandBuffer heartbeat;

    /* Guarded by gpu.work_lock; see work.h. */
    struct list submissions, spares;
    uint32_t submission_count, job_count;
    bool has_untracked;
    uint64_t last_contact; /* when it last took a command buffer */
    uint64_t first_since;  /* when the first submission became the first */
    uint64_t stalled_ns;   /* how long that one has been seen to run */
    /* Counts of jobs. Those in between may have been killed, for all that we know. */
    uint64_t ended_jobs, confirmed_jobs;
    uint64_t doubtful_run_ns, doubtful_stall_ns; /* the longest among them, at most and at least */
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
    struct adapter adapter; /* filled in only if it has a device */
    bool has_fault_info, has_address_reports, has_buffer_markers;
    bool has_plain_swapchains; /* see shield/stand_in.h */

    /* Held for each round of the watcher, so that the VkDevice is not destroyed under it. Guards
     * the fields up to the next lock. */
    struct lock monitor_lock;
    _Atomic enum gpu_state state; /* may be read without it */
    struct task task;
    VkFence probe_fence;
    uint64_t last_round;
    uint64_t last_look;      /* for a loss, while the program was idle */
    uint64_t last_nap_check; /* 0 if "nap_ms" is out of date */
    uint32_t nap_ms;

    /* Guards the queues' submissions and the fields up to the next lock. Only Vulkan calls that
     * cannot block are made under it. */
    struct lock work_lock;
    struct list timeline_list;
    struct map timelines;
    uint64_t last_job;
    uint64_t usual_stall_ns, usual_since; /* the longest that recent, sound work was seen to run */

    struct lock graveyard_lock; /* guards the next two */
    struct list graves, last_graves;
    /* The fences and semaphores of the last presents, as a ring. */
    _Atomic uint64_t presented[32];
    atomic_uint presented_count;

    struct lock stand_in_lock; /* guards "stand_ins"; nothing is called under it */
    struct list stand_ins;

    /* Guarded by the lock in commands.c. */
    struct map pools;
    struct list pool_list;

    /* Guarded by the lock in ghosts.c. */
    struct scratch *scratch;
    VkDeviceSize largest_memory;

    atomic_bool is_polled; /* the backend has asked for a result in vain since the last look */
    /* Its removal has begun, and no more work is passed on. Set under the device's lock. */
    atomic_bool is_stopped;
    atomic_bool is_lost;         /* Vulkan said so, as opposed to a removal of our making */
    atomic_bool is_drain_begun;  /* its report is written */
    atomic_bool is_drained;      /* it is stopped, and no work runs any more */
    _Atomic uint64_t busy_until; /* see driver_traits.linger_ms */
    atomic_bool is_guarded;      /* its work outlasted the removal; see shield/commands.h */
    atomic_bool is_muted;        /* its card was pulled; see shield/ghosts.h. It is guarded too */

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

/* Null for a null device, and for one that the tap does not see. */
static inline struct gpu *gpu_of_device(const struct device *device)
{
    struct driver *driver = device ? device->driver : NULL;

    return driver ? CONTAINER_OF(driver, struct gpu, driver) : NULL;
}

/* From then on, no work is passed on and every wait is answered as complete. A removal that has
 * begun is waited for, so the backend never meets the state in between. */
static inline bool gpu_is_removed(const struct gpu *gpu)
{
    if (!UNLIKELY(atomic_load(&gpu->is_stopped)))
        return false;
    if (!device_is_removed(gpu->device))
        device_await_removal(gpu->device);
    return true;
}

/* Declares "queue" and walks the gpu's queues. */
#define FOR_EACH_QUEUE(queue, gpu) \
    for (struct queue *queue = (gpu)->queues; queue < (gpu)->queues + (gpu)->queue_count; ++queue)

/* The queue's lock, for a call that may hold it for as long as the GPU or the screen takes. */
void queue_lock_for_wait(struct queue *queue);
void queue_unlock_after_wait(struct queue *queue);

/* The structure of this type in a pNext chain, or null. */
const void *find_in_chain(const void *chain, VkStructureType type);
