/* The work in flight on each queue.
 *
 * Every submit is followed through a marker: the fence or timeline value that it signals. Mostly
 * the backend gives it one and waits for it anyway, so following costs no Vulkan call. Any other
 * gets a fence of ours. A job is a submit with a command buffer of the backend's.
 *
 * Some drivers signal the marker of a job that was killed. There a job that has ended stays in
 * doubt until its queue has taken another command buffer.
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
    bool is_job, is_heartbeat;
    VkFence fence;
    struct timeline_point signal;
    bool waits_for_binary;
    uint32_t wait_count; /* may be above the size of the array */
    struct timeline_point waits[MAX_TIMELINE_WAITS];
};

struct submission;

/* These two go around a real submit, under the queue's lock. The first may give the work a fence.
 * It fails if the device is stopped, and the submit is then not to be made. */
bool work_begin(struct queue *queue, struct work *work, struct submission **submission);
void work_end(struct queue *queue, struct submission *submission, VkResult vr);
/* Submits a fence of ours, after a heartbeat unless that is null. The caller holds the queue's
 * lock, and may use "fence" until it lets go. VK_NOT_READY if nothing was submitted. */
VkResult work_submit_own(struct queue *queue, VkCommandBuffer heartbeat, VkFence *fence);

/* What the backend's own calls tell. A fence that is reset or destroyed has been signalled. */
void work_saw_fences(struct gpu *gpu, uint32_t count, const VkFence *fences);
void work_saw_values(struct gpu *gpu, uint32_t count, const VkSemaphore *semaphores,
                     const uint64_t *values);
void work_add_timeline(struct gpu *gpu, VkSemaphore semaphore);
void work_forget_semaphore(struct gpu *gpu, VkSemaphore semaphore);

struct poll
{
    VkResult vr;          /* VK_SUCCESS if nothing is left in flight, VK_TIMEOUT if something is */
    const char *call;     /* that gave an error */
    bool has_job_running; /* Vulkan has just said that the first in flight, a job, has not ended */
};

/* Asks Vulkan what has ended, without waiting. Once the report is written, VK_ERROR_DEVICE_LOST
 * ends the one submission that it was given for. */
struct poll work_poll(struct queue *queue);
/* Adds up to "gap" nanoseconds to the stall of the first submission, if that waits for nothing but
 * the GPU. Call it after work_poll. */
void work_count_stall(struct queue *queue, uint64_t gap);

struct queue_state
{
    bool has_untracked; /* memory ran out, and its last submit has no marker */
    bool is_submitting; /* the real call for its first submission has not returned */
    uint32_t submissions, jobs;
    uint64_t last_contact, stalled_ns;
    bool is_in_doubt;
    uint64_t doubtful_run_ns, doubtful_stall_ns;
};

struct queue_state work_get_state(struct queue *queue);
uint64_t work_last_job_time(struct gpu *gpu);
/* How long the sound jobs just before this time were seen to run. */
uint64_t work_usual_stall(struct gpu *gpu, uint64_t time);
void work_describe(struct gpu *gpu, struct report *report);
void work_cleanup(struct gpu *gpu);
