#include "vulkan/detect/monitor.h"

#include "base/settings.h"
#include "vulkan/data/work.h"
#include "vulkan/detect/heartbeat.h"
#include "vulkan/detect/loss.h"
#include "vulkan/detect/power.h"

/* The watcher goes on ticking for this long after a job, so that frames do not have to wake it. */
#define AFTERGLOW (500 * NS_PER_MS)
/* A longer gap between two rounds means that the process was stopped or the machine asleep. */
#define LONGEST_TICK (200 * NS_PER_MS)
/* Pulling a laptop's plug may let its GPU sleep. */
#define NAP_CHECK_PERIOD (30000 * NS_PER_MS)

/* A wait with no timeout, for nothing. It must be on the program's own VkDevice, since a reset
 * often hits the guilty context alone. */
static void probe(struct gpu *gpu)
{
    static const VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence fence;

    if (!gpu->adapter.traits->answers_waits)
        return;
    if (!gpu->probe_fence && gpu->vk.CreateFence(gpu->handle, &info, NULL, &fence) == VK_SUCCESS)
        gpu->probe_fence = fence;
    if (gpu->probe_fence && gpu->vk.WaitForFences(gpu->handle, 1, &gpu->probe_fence, VK_TRUE, 0) ==
                                VK_ERROR_DEVICE_LOST)
        gpu_lose(gpu, CAUSE_PROBE, "vkWaitForFences");
}

static void forget_polls(struct gpu *gpu)
{
    gpu->is_polled = gpu->device->is_polled = false;
}

static bool is_busy(struct gpu *gpu, uint64_t now)
{
    FOR_EACH_QUEUE(queue, gpu)
    {
        const struct queue_state state = work_get_state(queue);

        if (state.jobs || (settings.hang_timeout_ms && state.submissions))
            return true;
    }
    return work_last_job_time(gpu) + AFTERGLOW > now;
}

/* Returns the longest that a queue has had work that could run, and has finished nothing. */
static uint64_t time_work(struct gpu *gpu, uint64_t now)
{
    const uint64_t gap = now - gpu->last_round;
    uint64_t stall = 0;

    FOR_EACH_QUEUE(queue, gpu)
    {
        struct queue_state state;

        loss_poll(queue);
        work_count_stall(queue, gap > LONGEST_TICK ? WATCHER_TICK_MS * NS_PER_MS : gap);
        /* A submit may also be slow because the kernel is moving memory. */
        state = work_get_state(queue);
        stall = MAX(stall, state.is_submitting ? 0 : state.stalled_ns);
    }
    return stall;
}

static uint32_t watch_busy(struct gpu *gpu, uint64_t now)
{
    uint64_t stall;

    forget_polls(gpu);
    gpu->last_nap_check = 0;
    probe(gpu);
    stall = time_work(gpu, now);
    if (settings.hang_timeout_ms && stall >= settings.hang_timeout_ms * NS_PER_MS)
        device_remove(gpu->device, REASON_HUNG, CAUSE_TIMEOUT, NULL);
    if (heartbeat_is_used(gpu))
    {
        heartbeat_confirm(gpu, STAKES_LOW);
        heartbeat_check_quiet_queues(gpu);
    }
    return WATCHER_TICK_MS;
}

static void beat(struct gpu *gpu)
{
    /* Earlier heartbeats. */
    FOR_EACH_QUEUE(queue, gpu)
        loss_poll(queue);
    if (!heartbeat_check_quiet_queues(gpu))
        heartbeat_check_gpu(gpu);
}

static uint32_t ms_until(uint64_t time, uint64_t now)
{
    return time > now ? (uint32_t)((time - now) / NS_PER_MS) + 1 : 0;
}

/* Looks once in each nap's length, and not while the GPU sleeps. The moments go by the clock on the
 * wall, so that several programs do not take turns to keep it awake. */
static uint32_t look_between_naps(struct gpu *gpu, uint64_t now)
{
    const uint32_t into_nap = (uint32_t)(os_wall_time() % gpu->nap_ms);
    /* The margin is for the drift between the two clocks. */
    const uint64_t last = MAX(gpu->last_look, work_last_job_time(gpu)) + 10 * NS_PER_MS;

    if (last + into_nap * NS_PER_MS < now)
    {
        gpu->last_look = now;
        forget_polls(gpu);
        if (!power_is_asleep(&gpu->adapter))
        {
            probe(gpu);
            if (heartbeat_is_used(gpu))
                beat(gpu);
        }
    }
    return gpu->nap_ms - into_nap;
}

static uint32_t look_steadily(struct gpu *gpu, uint64_t now)
{
    uint32_t delay = WAIT_FOREVER;

    probe(gpu);
    if (heartbeat_is_used(gpu))
        delay = ms_until(
            MAX(gpu->last_look, work_last_job_time(gpu)) + HEARTBEAT_PERIOD_MS * NS_PER_MS, now);
    if (!delay || !heartbeat_is_used(gpu))
        forget_polls(gpu);
    if (!delay)
    {
        gpu->last_look = now;
        beat(gpu);
        delay = settings.hang_timeout_ms ? WATCHER_TICK_MS : HEARTBEAT_PERIOD_MS;
    }
    return gpu->adapter.traits->answers_waits ? MIN(delay, WATCHER_TICK_MS) : delay;
}

/* A program that still polls is waiting too: some drivers signal the fences of lost work, but none
 * writes its results. */
static uint32_t watch_idle(struct gpu *gpu, uint64_t now)
{
    if (!gpu->is_polled && !gpu->device->is_polled && !device_has_listener(gpu->device))
        return WAIT_FOREVER;
    if (!gpu->last_nap_check || gpu->last_nap_check + NAP_CHECK_PERIOD < now)
    {
        gpu->last_nap_check = now;
        gpu->nap_ms = power_nap_ms(&gpu->adapter);
    }
    return gpu->nap_ms ? look_between_naps(gpu, now) : look_steadily(gpu, now);
}

uint32_t monitor_look(struct gpu *gpu)
{
    const uint64_t now = os_now();
    const uint32_t delay = is_busy(gpu, now) ? watch_busy(gpu, now) : watch_idle(gpu, now);

    gpu->last_round = now;
    return delay;
}

uint32_t monitor_round(struct gpu *gpu)
{
    enum attention awake = ATTENTION_AWAKE;
    uint32_t delay;

    if (stay_end(&gpu->adapter.stay))
    {
        device_remove(gpu->device, REASON_REMOVED, CAUSE_ADAPTER, "the watcher's round");
        return WATCHER_TICK_MS;
    }
    gpu->device->attention = awake;
    if ((delay = monitor_look(gpu)) > WATCHER_TICK_MS &&
        atomic_compare_exchange_strong(&gpu->device->attention, &awake, ATTENTION_RESTING))
        return delay;
    return MIN(delay, WATCHER_TICK_MS);
}

void monitor_note_poll(struct gpu *gpu)
{
    if (!gpu->device || gpu->is_polled)
        return;
    gpu->is_polled = true;
    device_stir(gpu->device);
}

void monitor_cleanup(struct gpu *gpu)
{
    gpu->vk.DestroyFence(gpu->handle, (uint64_t)gpu->probe_fence, NULL);
    heartbeat_cleanup(gpu);
}
