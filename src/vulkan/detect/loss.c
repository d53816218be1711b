#include "vulkan/detect/loss.h"

#include "vulkan/data/work.h"

void gpu_lose(struct gpu *gpu, enum cause cause, const char *call)
{
    const bool had_work = work_is_in_flight(gpu);

    gpu->is_lost = true;
    device_remove(gpu->device, had_work ? REASON_HUNG : REASON_RESET, cause, call);
}
