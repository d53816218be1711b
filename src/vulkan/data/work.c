#include "vulkan/data/work.h"

#include <stdlib.h>

struct timeline
{
    struct map_entry entry;
    struct list_node node;
};

static struct timeline *find_timeline(struct gpu *gpu, VkSemaphore semaphore)
{
    return MAP_FIND(&gpu->timelines, (uint64_t)semaphore, struct timeline, entry);
}

static struct submission *first_of(const struct queue *queue)
{
    return LIST_ITEM(queue->submissions.first, struct submission, node);
}

static struct submission *take_spare(struct gpu *gpu)
{
    struct submission *spare = LIST_ITEM(gpu->spare_submissions.first, struct submission, node);

    if (!spare)
        return calloc(1, sizeof(*spare));
    list_remove(&gpu->spare_submissions, &spare->node);
    return spare;
}

/* A queue finishes its submissions in order. */
static void retire_through(struct queue *queue, const struct submission *last)
{
    LIST_FOR_EACH(submission, &queue->submissions, struct submission, node)
    {
        list_remove(&queue->submissions, &submission->node);
        list_append(&queue->gpu->spare_submissions, &submission->node);
        ++queue->retired;
        if (submission == last)
            break;
    }
}

struct submission *work_take_fenced(struct gpu *gpu)
{
    static const VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    struct submission *submission;
    VkFence fence;

    lock_acquire(&gpu->work_lock);
    submission = take_spare(gpu);
    lock_release(&gpu->work_lock);
    if (!submission)
        return NULL;

    fence = submission->own_fence;
    if ((fence ? gpu->vk.ResetFences(gpu->handle, 1, &fence)
               : gpu->vk.CreateFence(gpu->handle, &info, NULL, &fence)) != VK_SUCCESS)
    {
        work_discard(gpu, submission);
        return NULL;
    }
    submission->own_fence = fence;
    return submission;
}

void work_discard(struct gpu *gpu, struct submission *fenced)
{
    if (!fenced)
        return;
    lock_acquire(&gpu->work_lock);
    list_append(&gpu->spare_submissions, &fenced->node);
    lock_release(&gpu->work_lock);
}

void work_add(struct queue *queue, const struct work *work, struct submission *fenced)
{
    struct gpu *gpu = queue->gpu;
    struct submission *submission = fenced;
    const uint64_t now = os_now();
    bool has_timeline;

    lock_acquire(&gpu->work_lock);
    if (work->is_job)
        gpu->last_job = queue->last_submit = now;
    if (!queue->unmarked_jobs)
        queue->unmarked_since = now;
    queue->unmarked_jobs += work->is_job;
    queue->has_unmarked = true;

    has_timeline = work->signal.semaphore && find_timeline(gpu, work->signal.semaphore);
    if (!submission && (has_timeline || work->fence))
        submission = take_spare(gpu);
    if (submission)
    {
        submission->work = *work;
        if (!has_timeline)
            submission->work.signal.semaphore = VK_NULL_HANDLE;
        submission->jobs = queue->unmarked_jobs;
        submission->time = queue->unmarked_since;
        list_append(&queue->submissions, &submission->node);
        queue->unmarked_jobs = 0;
        queue->has_unmarked = false;
    }
    lock_release(&gpu->work_lock);
}

VkResult work_submit_own(struct queue *queue, VkCommandBuffer commands)
{
    const VkSubmitInfo info = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .commandBufferCount = commands ? 1 : 0,
        .pCommandBuffers = &commands,
    };
    struct submission *fenced = work_take_fenced(queue->gpu);
    VkResult vr;

    if (!fenced)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    if ((vr = queue->gpu->vk.QueueSubmit(queue->handle, 1, &info, fenced->own_fence)) == VK_SUCCESS)
        work_add(queue, &(struct work){.fence = fenced->own_fence}, fenced);
    else
        work_discard(queue->gpu, fenced);
    return vr;
}

static void retire_fence(struct queue *queue, VkFence fence)
{
    LIST_FOR_EACH(submission, &queue->submissions, struct submission, node)
    {
        if (submission->work.fence == fence)
        {
            retire_through(queue, submission);
            return;
        }
    }
}

static void retire_value(struct queue *queue, VkSemaphore semaphore, uint64_t value)
{
    LIST_FOR_EACH(submission, &queue->submissions, struct submission, node)
    {
        if (submission->work.signal.semaphore != semaphore)
            continue;
        if (submission->work.signal.value > value)
            return;
        retire_through(queue, submission);
    }
}

void work_saw_fences(struct gpu *gpu, uint32_t count, const VkFence *fences)
{
    lock_acquire(&gpu->work_lock);
    for (uint32_t i = 0; i < count; ++i)
    {
        for (uint32_t q = 0; q < gpu->queue_count && fences[i]; ++q)
            retire_fence(&gpu->queues[q], fences[i]);
    }
    lock_release(&gpu->work_lock);
}

void work_saw_values(struct gpu *gpu, uint32_t count, const VkSemaphore *semaphores,
                     const uint64_t *values)
{
    lock_acquire(&gpu->work_lock);
    for (uint32_t i = 0; i < count; ++i)
    {
        for (uint32_t q = 0; q < gpu->queue_count; ++q)
            retire_value(&gpu->queues[q], semaphores[i], values[i]);
    }
    lock_release(&gpu->work_lock);
}

void work_saw_idle(struct queue *queue)
{
    lock_acquire(&queue->gpu->work_lock);
    retire_through(queue, NULL);
    queue->unmarked_jobs = 0;
    queue->has_unmarked = false;
    lock_release(&queue->gpu->work_lock);
}

/* A semaphore that is not noted here is never asked for its value, which a binary one lacks. */
void work_add_timeline(struct gpu *gpu, VkSemaphore semaphore)
{
    struct timeline *timeline = calloc(1, sizeof(*timeline));

    if (!timeline)
        return;
    lock_acquire(&gpu->work_lock);
    map_insert(&gpu->timelines, &timeline->entry, (uint64_t)semaphore);
    list_append(&gpu->timeline_list, &timeline->node);
    lock_release(&gpu->work_lock);
}

static void drop_timeline(struct gpu *gpu, struct timeline *timeline)
{
    map_remove(&gpu->timelines, &timeline->entry);
    list_remove(&gpu->timeline_list, &timeline->node);
    free(timeline);
}

void work_forget_semaphore(struct gpu *gpu, VkSemaphore semaphore)
{
    struct timeline *timeline;

    lock_acquire(&gpu->work_lock);
    if ((timeline = find_timeline(gpu, semaphore)))
    {
        for (uint32_t q = 0; q < gpu->queue_count; ++q)
            retire_value(&gpu->queues[q], semaphore, UINT64_MAX);
        drop_timeline(gpu, timeline);
    }
    lock_release(&gpu->work_lock);
}

static VkResult get_point_status(const struct gpu *gpu, const struct timeline_point *point)
{
    uint64_t value = 0;
    const VkResult vr = gpu->vk.GetSemaphoreCounterValue(gpu->handle, point->semaphore, &value);

    return vr == VK_SUCCESS && value < point->value ? VK_NOT_READY : vr;
}

VkResult work_poll(struct gpu *gpu, const char **call)
{
    VkResult vr = VK_SUCCESS;

    lock_acquire(&gpu->work_lock);
    for (uint32_t q = 0; q < gpu->queue_count && vr >= 0; ++q)
    {
        LIST_FOR_EACH(submission, &gpu->queues[q].submissions, struct submission, node)
        {
            const struct work *work = &submission->work;

            *call = work->fence ? "vkGetFenceStatus" : "vkGetSemaphoreCounterValue";
            vr = work->fence ? gpu->vk.GetFenceStatus(gpu->handle, work->fence)
                             : get_point_status(gpu, &work->signal);
            if (vr != VK_SUCCESS)
                break;
            retire_through(&gpu->queues[q], submission);
        }
    }
    lock_release(&gpu->work_lock);
    return vr;
}

struct queue_state work_get_state(struct queue *queue)
{
    struct queue_state state = {0};

    lock_acquire(&queue->gpu->work_lock);
    LIST_FOR_EACH(submission, &queue->submissions, struct submission, node)
    {
        if (!state.jobs)
            state.oldest = submission->time;
        state.jobs += submission->jobs;
        ++state.submissions;
    }
    if (!state.jobs)
        state.oldest = queue->unmarked_since;
    state.jobs += queue->unmarked_jobs;
    state.has_unmarked = queue->has_unmarked;
    state.newest = queue->last_submit;
    state.retired = queue->retired;
    lock_release(&queue->gpu->work_lock);
    return state;
}

/* A binary semaphore has no state to ask for. Its signal was submitted earlier, so it can be
 * outstanding only while another queue has older work. */
static bool is_oldest(const struct gpu *gpu, const struct submission *submission)
{
    for (uint32_t q = 0; q < gpu->queue_count; ++q)
    {
        const struct submission *other = first_of(&gpu->queues[q]);

        if (other && other->time < submission->time)
            return false;
    }
    return true;
}

static bool can_run(struct gpu *gpu, const struct submission *submission)
{
    const struct work *work = &submission->work;

    /* In doubt it is waiting: a missed hang is the lesser harm. */
    if (work->wait_count > MAX_TIMELINE_WAITS ||
        (work->waits_for_binary && !is_oldest(gpu, submission)))
        return false;
    for (uint32_t i = 0; i < work->wait_count; ++i)
    {
        if (!find_timeline(gpu, work->waits[i].semaphore) ||
            get_point_status(gpu, &work->waits[i]) != VK_SUCCESS)
            return false;
    }
    return true;
}

bool work_can_run(struct queue *queue)
{
    bool result;

    lock_acquire(&queue->gpu->work_lock);
    result = first_of(queue) && can_run(queue->gpu, first_of(queue));
    lock_release(&queue->gpu->work_lock);
    return result;
}

bool work_is_in_flight(struct gpu *gpu)
{
    for (uint32_t q = 0; q < gpu->queue_count; ++q)
    {
        if (work_get_state(&gpu->queues[q]).jobs)
            return true;
    }
    return false;
}

bool work_uses_own_fence(struct gpu *gpu)
{
    bool found = false;

    lock_acquire(&gpu->work_lock);
    for (uint32_t q = 0; q < gpu->queue_count; ++q)
    {
        LIST_FOR_EACH(submission, &gpu->queues[q].submissions, struct submission, node)
            found |= submission->own_fence && submission->work.fence == submission->own_fence;
    }
    lock_release(&gpu->work_lock);
    return found;
}

uint64_t work_last_job_time(struct gpu *gpu)
{
    uint64_t time;

    lock_acquire(&gpu->work_lock);
    time = gpu->last_job;
    lock_release(&gpu->work_lock);
    return time;
}

/* A GPU can also hang on a submit that is no job, such as a fence's signal or a heartbeat. */
static void count_first_as_job(const struct queue *queue, struct queue_state *state)
{
    const struct submission *first;

    lock_acquire(&queue->gpu->work_lock);
    if ((first = first_of(queue)) && !first->jobs)
    {
        if (!state->jobs++)
            state->newest = first->time;
        state->oldest = first->time;
    }
    lock_release(&queue->gpu->work_lock);
}

void work_describe(struct gpu *gpu, struct report *report)
{
    report->queue_count = MIN(gpu->queue_count, REPORT_MAX_QUEUES);
    for (uint32_t q = 0; q < report->queue_count; ++q)
    {
        struct queue_state state = work_get_state(&gpu->queues[q]);
        uint64_t now;

        if (report->cause == CAUSE_TIMEOUT)
            count_first_as_job(&gpu->queues[q], &state);
        now = os_now();
        report->queues[q] = (struct queue_report){
            .family = gpu->queues[q].family,
            .index = gpu->queues[q].index,
            .in_flight = state.jobs,
            .oldest_ms = state.jobs ? (now - state.oldest) / NS_PER_MS : 0,
            .newest_ms = state.jobs ? (now - state.newest) / NS_PER_MS : 0,
        };
    }
}

void work_cleanup(struct gpu *gpu)
{
    for (uint32_t q = 0; q < gpu->queue_count; ++q)
        retire_through(&gpu->queues[q], NULL);
    LIST_FOR_EACH(submission, &gpu->spare_submissions, struct submission, node)
    {
        gpu->vk.DestroyFence(gpu->handle, (uint64_t)submission->own_fence, NULL);
        free(submission);
    }
    LIST_FOR_EACH(timeline, &gpu->timeline_list, struct timeline, node)
        drop_timeline(gpu, timeline);
}
