/* Submits: noted while the device is healthy, dropped once it is removed. */
#include "base/settings.h"
#include "vulkan/data/work.h"
#include "vulkan/data/wrapper.h"
#include "vulkan/detect/loss.h"

/* Backends leave the value of a binary semaphore at zero. */
static void note_wait(struct work *work, VkSemaphore semaphore, uint64_t value)
{
    if (!value)
        work->waits_for_binary = true;
    else if (work->wait_count++ < MAX_TIMELINE_WAITS)
        work->waits[work->wait_count - 1] = (struct timeline_point){semaphore, value};
}

/* Only a signal of the last batch marks the end of the whole submit. */
static void note_batch(struct work *work, uint32_t command_buffer_count)
{
    work->is_job |= command_buffer_count != 0;
    work->signal.semaphore = VK_NULL_HANDLE;
}

static void note_signal(struct work *work, VkSemaphore semaphore, uint64_t value)
{
    if (value)
        work->signal = (struct timeline_point){semaphore, value};
}

/* Takes the queue's lock and says whether to submit. To tell a hang from a long run of short jobs,
 * each submit must have a marker, so "fenced" may get a record whose fence is now the work's. */
static bool begin(struct queue *queue, struct work *work, struct submission **fenced)
{
    *fenced = NULL;
    lock_acquire(&queue->lock);
    if (gpu_is_removed(queue->gpu))
        return false;
    if (settings.hang_timeout_ms && queue->gpu->device && !work->fence && !work->signal.semaphore &&
        (*fenced = work_take_fenced(queue->gpu)))
        work->fence = (*fenced)->own_fence;
    return true;
}

static VkResult end(struct queue *queue, const struct work *work, struct submission *fenced,
                    VkResult vr, const char *call)
{
    if (vr == VK_SUCCESS && queue->gpu->device)
        work_add(queue, work, fenced);
    else
        work_discard(queue->gpu, fenced);
    lock_release(&queue->lock);
    return gpu_check(queue->gpu, vr, call);
}

static VkResult VKAPI_CALL submit(VkQueue handle, uint32_t count, const VkSubmitInfo *batches,
                                  VkFence fence)
{
    struct queue *queue = queue_find(handle);
    struct work work = {.fence = fence};
    struct submission *fenced;
    VkResult vr = VK_NOT_READY;

    for (const VkSubmitInfo *batch = batches; batch < batches + count; ++batch)
    {
        const VkTimelineSemaphoreSubmitInfo *values =
            find_in_chain(batch->pNext, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);

        note_batch(&work, batch->commandBufferCount);
        for (uint32_t i = 0; i < batch->waitSemaphoreCount; ++i)
            note_wait(&work, batch->pWaitSemaphores[i],
                      values && i < values->waitSemaphoreValueCount
                          ? values->pWaitSemaphoreValues[i]
                          : 0);
        for (uint32_t i = 0;
             values && i < MIN(batch->signalSemaphoreCount, values->signalSemaphoreValueCount); ++i)
            note_signal(&work, batch->pSignalSemaphores[i], values->pSignalSemaphoreValues[i]);
    }
    if (begin(queue, &work, &fenced))
        vr = queue->gpu->vk.QueueSubmit(handle, count, batches, work.fence);
    return end(queue, &work, fenced, vr, "vkQueueSubmit");
}

static VkResult VKAPI_CALL submit2(VkQueue handle, uint32_t count, const VkSubmitInfo2 *batches,
                                   VkFence fence)
{
    struct queue *queue = queue_find(handle);
    struct work work = {.fence = fence};
    struct submission *fenced;
    VkResult vr = VK_NOT_READY;

    for (const VkSubmitInfo2 *batch = batches; batch < batches + count; ++batch)
    {
        note_batch(&work, batch->commandBufferInfoCount);
        for (uint32_t i = 0; i < batch->waitSemaphoreInfoCount; ++i)
            note_wait(&work, batch->pWaitSemaphoreInfos[i].semaphore,
                      batch->pWaitSemaphoreInfos[i].value);
        for (uint32_t i = 0; i < batch->signalSemaphoreInfoCount; ++i)
            note_signal(&work, batch->pSignalSemaphoreInfos[i].semaphore,
                        batch->pSignalSemaphoreInfos[i].value);
    }
    if (begin(queue, &work, &fenced))
        vr = queue->gpu->vk.QueueSubmit2(handle, count, batches, work.fence);
    return end(queue, &work, fenced, vr, "vkQueueSubmit2");
}

/* Bindings are not ordered with submits, so they are not noted. Backends make the next submit wait
 * for them. */
static VkResult VKAPI_CALL bind_sparse(VkQueue handle, uint32_t count,
                                       const VkBindSparseInfo *batches, VkFence fence)
{
    struct queue *queue = queue_find(handle);
    VkResult vr = VK_SUCCESS;

    lock_acquire(&queue->lock);
    if (!gpu_is_removed(queue->gpu))
        vr = queue->gpu->vk.QueueBindSparse(handle, count, batches, fence);
    lock_release(&queue->lock);
    return gpu_check(queue->gpu, vr, "vkQueueBindSparse");
}

const struct wrapper queue_wrappers[] = {
    WRAPPER(QueueSubmit, submit),
    WRAPPER(QueueSubmit2, submit2),
    WRAPPER(QueueBindSparse, bind_sparse),
    {0},
};
