/* The work in flight on each queue.
 *
 * A submission is followed through a marker: the fence or timeline value that it signals. Mostly
 * the backend gives it one and waits for it anyway, so following costs no Vulkan call. One with no
 * marker is counted with the next that has one.
 *
 * These functions take the work lock themselves. */
#pragma once

#include "vulkan/data/gpu.h"

#define MAX_TIMELINE_WAITS 8

struct timeline_point
{
    VkSemaphore semaphore;
    uint64_t value;
};

/* One vkQueueSubmit, as far as we care. */
struct work
{
    bool is_job; /* it has a command buffer of the backend's */
    VkFence fence;
    struct timeline_point signal;
    bool waits_for_binary;
    uint32_t wait_count; /* may be above the size of the array */
    struct timeline_point waits[MAX_TIMELINE_WAITS];
};

struct submission
{
    struct list_node node;
    struct work work;
    uint32_t jobs;
    uint64_t time;
    VkFence own_fence; /* stays with the record, for its next use */
};

/* A record whose own_fence is ready to be submitted, or null. */
struct submission *work_take_fenced(struct gpu *gpu);
/* Notes a submit, under the queue's lock. It takes over "fenced", which may be null. */
void work_add(struct queue *queue, const struct work *work, struct submission *fenced);
/* Gives back a record whose submit failed. */
void work_discard(struct gpu *gpu, struct submission *fenced);
/* Submits a fence of ours, after "commands" unless that is null. The caller holds the queue's lock.
 */
VkResult work_submit_own(struct queue *queue, VkCommandBuffer commands);

/* What the backend's own calls tell. A fence that is reset or destroyed has been signalled. */
void work_saw_fences(struct gpu *gpu, uint32_t count, const VkFence *fences);
void work_saw_values(struct gpu *gpu, uint32_t count, const VkSemaphore *semaphores,
                     const uint64_t *values);
void work_saw_idle(struct queue *queue);
void work_add_timeline(struct gpu *gpu, VkSemaphore semaphore);
void work_forget_semaphore(struct gpu *gpu, VkSemaphore semaphore);

/* Asks Vulkan what has finished. On an error, "call" names the function. */
VkResult work_poll(struct gpu *gpu, const char **call);

struct queue_state
{
    bool has_unmarked;
    uint32_t submissions, jobs;
    uint64_t oldest, newest; /* the times of the first job in flight, and of the last submit */
    uint64_t retired;        /* rises whenever something finishes */
};

struct queue_state work_get_state(struct queue *queue);
/* Whether the queue has work that waits for nothing but the GPU. */
bool work_can_run(struct queue *queue);
bool work_is_in_flight(struct gpu *gpu);
bool work_uses_own_fence(struct gpu *gpu);
uint64_t work_last_job_time(struct gpu *gpu);
void work_describe(struct gpu *gpu, struct report *report);
void work_cleanup(struct gpu *gpu);
