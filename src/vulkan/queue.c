/* Submits: noted while the device is healthy, dropped once it is removed. */
#include "vulkan/addresses.h"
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

/* Takes the queue's lock and says whether to submit. */
static bool begin(struct queue *queue, struct work *work, struct submission **submission)
{
    *submission = NULL;
    lock_acquire(&queue->lock);
    if (!queue->gpu->device)
        return true;
    if (!work_begin(queue, work, submission))
        return false;
    device_stir(queue->gpu->device);
    return true;
}

static VkResult end(struct queue *queue, struct submission *submission, VkResult vr,
                    const char *call)
{
    work_end(queue, submission, vr);
    lock_release(&queue->lock);
    return gpu_check(queue->gpu, vr, call);
}

static void note_semaphores(struct work *work, const void *chain, uint32_t wait_count,
                            const VkSemaphore *waits, uint32_t signal_count,
                            const VkSemaphore *signals)
{
    const VkTimelineSemaphoreSubmitInfo *values =
        find_in_chain(chain, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);

    for (uint32_t i = 0; i < wait_count; ++i)
        note_wait(work, waits[i],
                  values && i < values->waitSemaphoreValueCount ? values->pWaitSemaphoreValues[i]
                                                                : 0);
    for (uint32_t i = 0; values && i < MIN(signal_count, values->signalSemaphoreValueCount); ++i)
        note_signal(work, signals[i], values->pSignalSemaphoreValues[i]);
}

static VkResult VKAPI_CALL submit(VkQueue handle, uint32_t count, const VkSubmitInfo *batches,
                                  VkFence fence)
{
    struct queue *queue = queue_find(handle);
    struct work work = {.fence = fence};
    struct submission *submission;
    VkResult vr = VK_NOT_READY;

    for (const VkSubmitInfo *batch = batches; batch < batches + count; ++batch)
    {
        note_batch(&work, batch->commandBufferCount);
        note_semaphores(&work, batch->pNext, batch->waitSemaphoreCount, batch->pWaitSemaphores,
                        batch->signalSemaphoreCount, batch->pSignalSemaphores);
    }
    if (begin(queue, &work, &submission))
        vr = queue->gpu->vk.QueueSubmit(handle, count, batches, work.fence);
    return end(queue, submission, vr, "vkQueueSubmit");
}

static VkResult VKAPI_CALL submit2(VkQueue handle, uint32_t count, const VkSubmitInfo2 *batches,
                                   VkFence fence)
{
    struct queue *queue = queue_find(handle);
    struct work work = {.fence = fence};
    struct submission *submission;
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
    if (begin(queue, &work, &submission))
        vr = queue->gpu->vk.QueueSubmit2(handle, count, batches, work.fence);
    return end(queue, submission, vr, "vkQueueSubmit2");
}

/* Vulkan does not order bindings with submits, but the backends do, by semaphores. */
static VkResult VKAPI_CALL bind_sparse(VkQueue handle, uint32_t count,
                                       const VkBindSparseInfo *batches, VkFence fence)
{
    struct queue *queue = queue_find(handle);
    struct work work = {.fence = fence};
    struct submission *submission;
    VkResult vr = VK_NOT_READY;

    address_watch_forbid(queue->gpu->instance);
    for (const VkBindSparseInfo *batch = batches; batch < batches + count; ++batch)
    {
        note_batch(&work, 0);
        note_semaphores(&work, batch->pNext, batch->waitSemaphoreCount, batch->pWaitSemaphores,
                        batch->signalSemaphoreCount, batch->pSignalSemaphores);
    }
    if (begin(queue, &work, &submission))
        vr = queue->gpu->vk.QueueBindSparse(handle, count, batches, work.fence);
    return end(queue, submission, vr, "vkQueueBindSparse");
}

const struct wrapper queue_wrappers[] = {
    WRAPPER(QueueSubmit, submit),
    WRAPPER(QueueSubmit2, submit2),
    WRAPPER(QueueBindSparse, bind_sparse),
    {0},
};
