/* Wine's vkd3d drops a queue's unfinished signals with the queue, and their fences then keep the
 * device alive for ever. A program avoids that by waiting for its fences, but those of a removed
 * device no longer say how far the queue has come. So we wait in its place. */
#include "com/backend.h"
#include "d3d12/private.h"

#include <string.h>

/* The backend's thread comes out of its current wait within a slice, which is a second at most. */
#define PATIENCE (2000 * NS_PER_MS)

void d3d12_drain_queue(ID3D12Device *device, ID3D12CommandQueue *queue, queue_signaller signal)
{
    const uint64_t deadline = os_now() + PATIENCE;
    ID3D12Fence *fence;

    if (os_is_exiting() || strcmp(backend_of_d3d12(device), BACKEND_VKD3D) != 0 ||
        FAILED(d3d12_create_own_fence(device, &fence)))
        return;
    /* By polling, as an event could be set after we have given up and closed it. */
    if (SUCCEEDED(signal(queue, fence, 1)))
    {
        while (!ID3D12Fence_GetCompletedValue(fence) && os_now() < deadline)
            Sleep(1);
    }
    ID3D12Fence_Release(fence);
}
