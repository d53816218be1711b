#include "vulkan/data/work.h"

#include <stdlib.h>

struct submission
{
    struct list_node node;
    struct work work;
    bool is_listed;    /* and not among the spares */
    bool is_submitted; /* the real call has returned */
    uint64_t time;
    uint64_t confirms; /* the jobs that had ended when it began */
    VkFence own_fence; /* stays with the record, for its next use */
};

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

static void unlist(struct queue *queue, struct submission *submission)
{
    list_remove(&queue->submissions, &submission->node);
    list_append(&queue->spares, &submission->node);
    submission->is_listed = false;
    --queue->submission_count;
    queue->job_count -= submission->work.is_job;
}

/* One slow job among quick ones, as in a game that loads, soon stops being the measure. */
static uint64_t usual_stall_at(const struct gpu *gpu, uint64_t time)
{
    return gpu->usual_since + gpu->usual_stall_ns < time ? 0 : gpu->usual_stall_ns;
}

/* The first "count" jobs of the queue have really finished. */
static void confirm(struct queue *queue, uint64_t count, uint64_t now)
{
    struct gpu *gpu = queue->gpu;

    queue->confirmed_jobs = MAX(queue->confirmed_jobs, count);
    if (queue->confirmed_jobs != queue->ended_jobs)
        return;
    if (queue->doubtful_stall_ns >= usual_stall_at(gpu, now))
    {
        gpu->usual_stall_ns = queue->doubtful_stall_ns;
        gpu->usual_since = now;
    }
    queue->doubtful_run_ns = queue->doubtful_stall_ns = 0;
}

/* A queue finishes its submissions in order. */
static void retire_through(struct queue *queue, const struct submission *last)
{
    const uint64_t now = os_now();

    /* A job that is held up by a submit which is none is stalled all the same. */
    if (queue->job_count)
    {
        queue->doubtful_run_ns = MAX(queue->doubtful_run_ns, now - queue->first_since);
        queue->doubtful_stall_ns = MAX(queue->doubtful_stall_ns, queue->stalled_ns);
    }
    queue->first_since = now;
    queue->stalled_ns = 0;
    LIST_FOR_EACH(submission, &queue->submissions, struct submission, node)
    {
        queue->ended_jobs += submission->work.is_job;
        unlist(queue, submission);
        if (submission == last)
            break;
    }
    if (!queue->gpu->adapter.traits->needs_heartbeat)
        confirm(queue, queue->ended_jobs, now);
}

static bool prepare_own_fence(const struct gpu *gpu, struct submission *submission)
{
    static const VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence fence = submission->own_fence;

    if ((fence ? gpu->vk.ResetFences(gpu->handle, 1, &fence)
               : gpu->vk.CreateFence(gpu->handle, &info, NULL, &fence)) != VK_SUCCESS)
        return false;
    submission->own_fence = fence;
    return true;
}

/* A spare record that is ready to follow the work, or null. */
static struct submission *prepare(struct queue *queue, struct work *work)
{
    struct submission *spare = LIST_ITEM(queue->spares.first, struct submission, node);

    if (!spare)
    {
        if (!(spare = calloc(1, sizeof(*spare))))
            return NULL;
        list_append(&queue->spares, &spare->node);
    }
    if (work->signal.semaphore && !find_timeline(queue->gpu, work->signal.semaphore))
        work->signal.semaphore = VK_NULL_HANDLE;
    if (work->fence || work->signal.semaphore)
        return spare;
    if (!prepare_own_fence(queue->gpu, spare))
        return NULL;
    work->fence = spare->own_fence;
    return spare;
}

/* It is listed before the real call, as another thread may see it end before that returns. */
static struct submission *list_work(struct queue *queue, struct work *work)
{
    struct submission *submission = prepare(queue, work);
    const uint64_t now = os_now();

    if (work->is_job)
        queue->gpu->last_job = now;
    if (!submission)
    {
        queue->has_untracked = true;
        return NULL;
    }
    submission->work = *work;
    submission->is_listed = true;
    submission->is_submitted = false;
    submission->time = now;
    submission->confirms = queue->ended_jobs;
    if (!queue->submissions.first)
        queue->first_since = now;
    list_remove(&queue->spares, &submission->node);
    list_append(&queue->submissions, &submission->node);
    ++queue->submission_count;
    queue->job_count += work->is_job;
    return submission;
}

bool work_begin(struct queue *queue, struct work *work, struct submission **submission)
{
    bool is_stopped;

    lock_acquire(&queue->gpu->work_lock);
    *submission = (is_stopped = queue->gpu->is_stopped) ? NULL : list_work(queue, work);
    lock_release(&queue->gpu->work_lock);
    return !is_stopped;
}

void work_end(struct queue *queue, struct submission *submission, VkResult vr)
{
    if (!submission)
        return;
    lock_acquire(&queue->gpu->work_lock);
    if (vr == VK_SUCCESS)
    {
        submission->is_submitted = true;
        if (submission == first_of(queue))
            queue->stalled_ns = 0;
        queue->has_untracked = false;
        if (submission->work.is_job || submission->work.is_heartbeat)
        {
            queue->last_contact = submission->time;
            confirm(queue, submission->confirms, submission->time);
        }
    }
    else if (submission->is_listed)
    {
        /* NVK runs some work inside the call, and so may meet the hang there. */
        if (submission == first_of(queue) && submission->work.is_job)
            queue->doubtful_stall_ns = MAX(queue->doubtful_stall_ns, queue->stalled_ns);
        unlist(queue, submission);
    }
    lock_release(&queue->gpu->work_lock);
}

VkResult work_submit_own(struct queue *queue, VkCommandBuffer heartbeat, VkFence *fence)
{
    const VkSubmitInfo info = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .commandBufferCount = 1,
        .pCommandBuffers = &heartbeat,
    };
    struct work work = {.is_heartbeat = heartbeat != NULL};
    struct submission *submission = NULL;
    struct gpu *gpu = queue->gpu;
    VkResult vr;

    lock_acquire(&gpu->work_lock);
    /* A stopped device gets only the marker that it lacks. */
    if ((!gpu->is_stopped || (queue->has_untracked && !heartbeat)) && prepare(queue, &work))
        submission = list_work(queue, &work);
    lock_release(&gpu->work_lock);
    if (!submission)
        return VK_NOT_READY;
    vr = gpu->vk.QueueSubmit(queue->handle, heartbeat ? 1 : 0, &info, *fence = work.fence);
    work_end(queue, submission, vr);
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

/* A wait, since a loss that it reports is then about this very value. */
static VkResult check_point(const struct gpu *gpu, const struct timeline_point *point)
{
    const VkSemaphoreWaitInfo info = {
        .sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
        .semaphoreCount = 1,
        .pSemaphores = &point->semaphore,
        .pValues = &point->value,
    };

    return gpu->vk.WaitSemaphores(gpu->handle, &info, 0);
}

/* The driver has given the submission up, which does not always mean that it has stopped. */
static void give_up(struct queue *queue, const struct submission *first)
{
    struct gpu *gpu = queue->gpu;
    const uint32_t linger_ms = gpu->adapter.traits->linger_ms;

    if (first->work.is_job && linger_ms)
        gpu->busy_until =
            linger_ms == LINGERS_FOREVER ? UINT64_MAX : os_now() + linger_ms * NS_PER_MS;
    gpu->is_lost = true;
    retire_through(queue, first);
}

struct poll work_poll(struct queue *queue)
{
    struct poll poll = {.vr = VK_SUCCESS};
    struct gpu *gpu = queue->gpu;
    struct submission *first;

    lock_acquire(&gpu->work_lock);
    while (poll.vr == VK_SUCCESS && (first = first_of(queue)))
    {
        const struct work *work = &first->work;

        poll.call = work->fence ? "vkWaitForFences" : "vkWaitSemaphores";
        if (!first->is_submitted)
            poll.vr = VK_TIMEOUT;
        else if (work->fence)
            poll.vr = gpu->vk.WaitForFences(gpu->handle, 1, &work->fence, VK_TRUE, 0);
        else
            poll.vr = check_point(gpu, &work->signal);
        poll.has_job_running = poll.vr == VK_TIMEOUT && first->is_submitted && work->is_job;
        if (poll.vr == VK_SUCCESS)
            retire_through(queue, first);
        /* A card that has left runs nothing, and its driver can no longer say so. */
        else if (poll.vr < 0 && gpu->is_drain_begun && stay_end(&gpu->adapter.stay))
        {
            retire_through(queue, first);
            poll.vr = VK_SUCCESS;
        }
        else if (poll.vr == VK_ERROR_DEVICE_LOST && gpu->is_drain_begun)
        {
            give_up(queue, first);
        }
    }
    lock_release(&gpu->work_lock);
    return poll;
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
            check_point(gpu, &work->waits[i]) != VK_SUCCESS)
            return false;
    }
    return true;
}

void work_count_stall(struct queue *queue, uint64_t gap)
{
    const struct submission *first;

    lock_acquire(&queue->gpu->work_lock);
    if ((first = first_of(queue)) && can_run(queue->gpu, first))
        queue->stalled_ns += MIN(gap, os_now() - queue->first_since);
    else
        queue->stalled_ns = 0;
    lock_release(&queue->gpu->work_lock);
}

struct queue_state work_get_state(struct queue *queue)
{
    struct queue_state state;

    lock_acquire(&queue->gpu->work_lock);
    state = (struct queue_state){
        .has_untracked = queue->has_untracked,
        .is_submitting = first_of(queue) && !first_of(queue)->is_submitted,
        .submissions = queue->submission_count,
        .jobs = queue->job_count,
        .last_contact = queue->last_contact,
        .stalled_ns = queue->stalled_ns,
        .is_in_doubt = queue->confirmed_jobs != queue->ended_jobs,
        .doubtful_run_ns = queue->doubtful_run_ns,
        .doubtful_stall_ns = queue->doubtful_stall_ns,
    };
    lock_release(&queue->gpu->work_lock);
    return state;
}

uint64_t work_last_job_time(struct gpu *gpu)
{
    uint64_t time;

    lock_acquire(&gpu->work_lock);
    time = gpu->last_job;
    lock_release(&gpu->work_lock);
    return time;
}

uint64_t work_usual_stall(struct gpu *gpu, uint64_t time)
{
    uint64_t stall;

    lock_acquire(&gpu->work_lock);
    stall = usual_stall_at(gpu, time);
    lock_release(&gpu->work_lock);
    return stall;
}

/* A GPU can also hang on a submit that is no job, such as a fence's signal or a heartbeat. So after
 * a timeout the first counts, whatever it is. */
static struct queue_report describe(const struct queue *queue, bool counts_first)
{
    struct queue_report report = {.family = queue->family, .index = queue->index};
    const uint64_t now = os_now();

    LIST_FOR_EACH(submission, &queue->submissions, struct submission, node)
    {
        if (!submission->work.is_job && !(counts_first && submission == first_of(queue)))
            continue;
        report.newest_ms = (now - submission->time) / NS_PER_MS;
        if (!report.in_flight++)
            report.oldest_ms = report.newest_ms;
    }
    return report;
}

void work_describe(struct gpu *gpu, struct report *report)
{
    report->queue_count = MIN(gpu->queue_count, REPORT_MAX_QUEUES);
    lock_acquire(&gpu->work_lock);
    for (uint32_t q = 0; q < report->queue_count; ++q)
        report->queues[q] = describe(&gpu->queues[q], report->cause == CAUSE_TIMEOUT);
    lock_release(&gpu->work_lock);
}

void work_cleanup(struct gpu *gpu)
{
    FOR_EACH_QUEUE(queue, gpu)
    {
        retire_through(queue, NULL);
        LIST_FOR_EACH(submission, &queue->spares, struct submission, node)
        {
            gpu->vk.DestroyFence(gpu->handle, (uint64_t)submission->own_fence, NULL);
            free(submission);
        }
    }
    LIST_FOR_EACH(timeline, &gpu->timeline_list, struct timeline, node)
        drop_timeline(gpu, timeline);
}
