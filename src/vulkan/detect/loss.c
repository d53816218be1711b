#include "vulkan/detect/loss.h"

#include "vulkan/data/work.h"
#include "vulkan/detect/fault.h"

/* Work has stalled once it has run for twice as long as the work before it, within these
 * bounds. The upper one stays under the shortest time after which amdgpu or nouveau kills a job. */
#define SHORTEST_STALL (200 * NS_PER_MS)
#define LONGEST_STALL (1500 * NS_PER_MS)

/* Linux fails a pulled card's ioctls a moment before it takes the card out of sysfs. */
#define SYSFS_PATIENCE (1000 * NS_PER_MS)

bool gpu_reaches_kernel(const struct gpu *gpu)
{
    static const VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence fence;

    if (!stay_is_watched(&gpu->adapter.stay))
        return true;
    if (gpu->vk.CreateFence(gpu->handle, &info, NULL, &fence) != VK_SUCCESS)
        return false;
    gpu->vk.DestroyFence(gpu->handle, (uint64_t)fence, NULL);
    return true;
}

static bool is_card_gone(const struct gpu *gpu)
{
    const struct stay *stay = &gpu->adapter.stay;
    uint64_t deadline;

    if (stay_has_ended(stay) || gpu_reaches_kernel(gpu))
        return stay_end(stay);
    for (deadline = os_now() + SYSFS_PATIENCE; !stay_has_ended(stay) && os_now() < deadline;)
        os_sleep(2);
    return stay_end(stay);
}

void gpu_suspect(struct gpu *gpu, const char *call)
{
    if (gpu->is_stopped || !is_card_gone(gpu))
        return;
    gpu->is_lost = true;
    device_remove(gpu->device, REASON_REMOVED, CAUSE_ADAPTER, call);
}

void gpu_lose(struct gpu *gpu, enum cause cause, const char *call)
{
    gpu->is_lost = true;
    device_remove(gpu->device, REASON_RESET, cause, call);
}

bool loss_poll(struct queue *queue)
{
    const struct poll poll = work_poll(queue);

    if (poll.vr == VK_ERROR_DEVICE_LOST)
        gpu_lose(queue->gpu, CAUSE_PROBE, poll.call);
    else if (poll.vr < 0)
        gpu_suspect(queue->gpu, poll.call);
    return poll.has_job_running;
}

/* The guilty job has often ended by now, as the kernel signals what it kills. */
static enum evidence weigh_work(struct gpu *gpu, struct report *report)
{
    uint64_t stall = 0, usual;
    bool was_busy = false;

    FOR_EACH_QUEUE(queue, gpu)
    {
        const struct queue_state state = work_get_state(queue);

        stall = MAX(stall, MAX(state.doubtful_stall_ns, state.jobs ? state.stalled_ns : 0));
        was_busy |= state.jobs || state.is_in_doubt;
    }
    usual = work_usual_stall(gpu, os_now() - stall);
    report->stalled_ms = stall / NS_PER_MS;
    if (stall >= MIN(MAX(2 * usual, SHORTEST_STALL), LONGEST_STALL))
        return EVIDENCE_STALL;
    return was_busy ? EVIDENCE_BUSY : EVIDENCE_IDLE;
}

void loss_explain(struct gpu *gpu, struct report *report)
{
    const enum cause cause = report->cause;
    const bool is_vulkans =
        cause == CAUSE_VULKAN_CALL || cause == CAUSE_PROBE || cause == CAUSE_HEARTBEAT;

    if (cause == CAUSE_UNPLUG)
        stay_force_end(&gpu->adapter.stay);
    if (is_vulkans || cause == CAUSE_TIMEOUT || cause == CAUSE_BACKEND || cause == CAUSE_ADAPTER ||
        cause == CAUSE_UNPLUG)
        report->is_adapter_gone = is_card_gone(gpu);
    if (report->is_adapter_gone && cause != CAUSE_UNPLUG)
    {
        report->evidence = EVIDENCE_UNPLUGGED;
        report->reason = REASON_REMOVED;
    }
    if (!is_vulkans || report->is_adapter_gone)
        return;
    report->evidence = weigh_work(gpu, report);
    if (fault_read(gpu, &report->fault))
        report->evidence = EVIDENCE_FAULT;
    if (report->evidence == EVIDENCE_FAULT || report->evidence == EVIDENCE_STALL)
        report->reason = REASON_HUNG;
}
