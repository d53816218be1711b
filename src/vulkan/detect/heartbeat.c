#include "vulkan/detect/heartbeat.h"

#include "base/settings.h"
#include "vulkan/data/work.h"
#include "vulkan/detect/loss.h"

/* A driver may block a submit when its ring is full, and ours must not block. */
#define MAX_QUEUE_DEPTH 16
/* Beside a job that has taken this long, a heartbeat costs nothing. */
#define SLOW_JOB (100 * NS_PER_MS)
/* For the queue's lock. Only a thread that is stuck in the driver holds it longer. */
#define LOCK_PATIENCE_MS 250
/* Mesa may hand a submit to a thread of its own, which then meets the loss. */
#define ECHO_TIMEOUT (10 * NS_PER_MS)

bool heartbeat_is_used(const struct gpu *gpu)
{
    return gpu->adapter.traits->needs_heartbeat && settings.heartbeat && gpu->state == GPU_IN_USE;
}

static bool record_heartbeat(struct queue *queue)
{
    const struct gpu *gpu = queue->gpu;
    const VkCommandPoolCreateInfo pool_info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
        .queueFamilyIndex = queue->family,
    };
    const VkCommandBufferBeginInfo begin_info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
        .flags = VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT,
    };
    VkCommandBufferAllocateInfo buffer_info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandBufferCount = 1,
    };
    VkCommandBuffer buffer;

    /* radv crashes if it gets no memory for a command buffer. */
    if (!gpu_reaches_kernel(gpu) ||
        gpu->vk.CreateCommandPool(gpu->handle, &pool_info, NULL, &buffer_info.commandPool) !=
            VK_SUCCESS)
        return false;
    if (gpu->vk.AllocateCommandBuffers(gpu->handle, &buffer_info, &buffer) != VK_SUCCESS ||
        gpu->vk.BeginCommandBuffer(buffer, &begin_info) != VK_SUCCESS ||
        gpu->vk.EndCommandBuffer(buffer) != VK_SUCCESS)
    {
        gpu->vk.DestroyCommandPool(gpu->handle, (uint64_t)buffer_info.commandPool, NULL);
        return false;
    }
    queue->heartbeat_pool = buffer_info.commandPool;
    queue->heartbeat = buffer;
    return true;
}

static bool can_beat(struct queue *queue)
{
    return queue->family < 32 && queue->gpu->adapter.command_families >> queue->family & 1 &&
           !queue->is_shared && work_get_state(queue).submissions < MAX_QUEUE_DEPTH &&
           (queue->heartbeat || record_heartbeat(queue));
}

/* Releases the queue's lock, which the caller has taken. Returns whether it reached the driver. */
static bool beat_and_unlock(struct queue *queue, bool awaits_echo)
{
    struct gpu *gpu = queue->gpu;
    const char *call = "vkQueueSubmit";
    VkResult vr = VK_NOT_READY;
    VkFence fence;

    if (can_beat(queue) && (vr = work_submit_own(queue, queue->heartbeat, &fence)) == VK_SUCCESS &&
        awaits_echo)
    {
        call = "vkWaitForFences";
        vr = gpu->vk.WaitForFences(gpu->handle, 1, &fence, VK_TRUE, ECHO_TIMEOUT);
    }
    lock_release(&queue->lock);
    if (vr == VK_ERROR_DEVICE_LOST)
        gpu_lose(gpu, CAUSE_HEARTBEAT, call);
    else if (vr < 0 || vr == VK_NOT_READY)
        gpu_suspect(gpu, call);
    return vr != VK_NOT_READY;
}

static bool try_beat(struct queue *queue)
{
    return lock_try(&queue->lock) && beat_and_unlock(queue, false);
}

bool heartbeat_check_quiet_queues(struct gpu *gpu)
{
    const uint64_t now = os_now();
    bool any = false;

    FOR_EACH_QUEUE(queue, gpu)
    {
        const struct queue_state state = work_get_state(queue);

        if ((state.jobs || state.is_in_doubt) &&
            state.last_contact + HEARTBEAT_PERIOD_MS * NS_PER_MS <= now)
            any |= try_beat(queue);
    }
    return any;
}

void heartbeat_check_gpu(struct gpu *gpu)
{
    /* An idle queue is best: a submit behind a wait may never reach the kernel. */
    for (int pass = 0; pass < 2; ++pass)
    {
        FOR_EACH_QUEUE(queue, gpu)
        {
            if ((pass || !work_get_state(queue).submissions) && try_beat(queue))
                return;
        }
    }
}

/* A quick job is worth a heartbeat only where the program would see its results. */
static bool is_worth_it(const struct queue_state *state, const struct gpu *gpu, enum stakes stakes)
{
    return state->is_in_doubt && (state->doubtful_run_ns >= SLOW_JOB ||
                                  (stakes == STAKES_HIGH && gpu->adapter.traits->hides_kills));
}

static void confirm_queue(struct queue *queue, enum stakes stakes)
{
    struct queue_state state = work_get_state(queue);
    const bool is_slow = state.doubtful_run_ns >= SLOW_JOB;

    /* A kill ends every job of the queue, so a GPU that is kept busy needs no heartbeat. And a
     * quick job must not wait for another thread's present. */
    if (!is_worth_it(&state, queue->gpu, stakes) || (loss_poll(queue) && !is_slow) ||
        !lock_acquire_within(&queue->lock, is_slow || !queue->is_waiting ? LOCK_PATIENCE_MS : 0))
        return;
    state = work_get_state(queue);
    if (state.is_in_doubt)
        beat_and_unlock(queue, is_slow);
    else
        lock_release(&queue->lock);
}

void heartbeat_confirm(struct gpu *gpu, enum stakes stakes)
{
    bool is_needed = false;

    if (!heartbeat_is_used(gpu))
        return;
    FOR_EACH_QUEUE(queue, gpu)
    {
        const struct queue_state state = work_get_state(queue);

        is_needed |= is_worth_it(&state, gpu, stakes);
    }
    if (!is_needed)
        return;
    /* The work may have run after, and on the results of, a job that another queue lost. */
    FOR_EACH_QUEUE(queue, gpu)
    {
        if (!work_get_state(queue).is_in_doubt)
            loss_poll(queue);
        confirm_queue(queue, stakes);
    }
}

void heartbeat_cleanup(struct gpu *gpu)
{
    FOR_EACH_QUEUE(queue, gpu)
        gpu->vk.DestroyCommandPool(gpu->handle, (uint64_t)queue->heartbeat_pool, NULL);
}
