#include "dxgi/latency.h"

#include <dxgi.h>

void latency_release(const struct latency *latency)
{
    HANDLE object = latency->object;
    LONG count = 0;

    /* Wine's is an event, and DXVK's and vkd3d-proton's a semaphore. */
    if (!object || SetEvent(object))
        return;
    while (count < DXGI_MAX_SWAP_CHAIN_BUFFERS && ReleaseSemaphore(object, 1, &count))
        ++count;
}

static void release_waiters(struct waitable *waitable)
{
    latency_release(CONTAINER_OF(waitable, struct latency, waitable));
}

void latency_init(struct latency *latency)
{
    *latency = (struct latency){.waitable = {.release = release_waiters}};
}

void latency_cleanup(struct latency *latency)
{
    if (latency->object)
        CloseHandle(latency->object);
}

void latency_follow(struct latency *latency, HANDLE object)
{
    HANDLE process = GetCurrentProcess(), copy, none = NULL;

    /* vkd3d-proton's handle allows only waiting. This right has one value for both kinds. */
    if (object && !latency->object &&
        DuplicateHandle(process, object, process, &copy, EVENT_MODIFY_STATE, FALSE, 0) &&
        !atomic_compare_exchange_strong(&latency->object, &none, copy))
        CloseHandle(copy);
}
