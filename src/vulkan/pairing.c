/* Pairs a VkDevice with the Direct3D device whose creation made it: backends call vkCreateDevice
 * on the program's own thread. */
#include "vulkan/gpu.h"

#include "base/log.h"

#include <windows.h>

static DWORD tls_index = TLS_OUT_OF_INDEXES;

bool pairing_start(void)
{
    if ((tls_index = TlsAlloc()) == TLS_OUT_OF_INDEXES)
        log_line(LOG_WARN, "Cannot place the Vulkan tap: the process has no TLS slot left.");
    return tls_index != TLS_OUT_OF_INDEXES;
}

struct pairing *pairing_current(void)
{
    return TlsGetValue(tls_index);
}

void tap_begin_pairing(struct pairing *pairing, const char *api)
{
    *pairing = (struct pairing){.api = api, .outer = pairing_current()};
    TlsSetValue(tls_index, pairing);
}

void tap_end_pairing(struct pairing *pairing)
{
    TlsSetValue(tls_index, pairing->outer);
    if (pairing->device)
        device_unref(pairing->device);
}

struct device *tap_find_device(VkDevice handle)
{
    const struct gpu *gpu = gpu_find(handle);

    return gpu ? gpu->device : NULL;
}

void tap_share_queue(VkQueue handle)
{
    struct queue *queue = queue_find(handle);

    /* While it pairs, the taker is DXVK's D3D11On12, which submits through the tap. */
    if (!queue || pairing_current())
        return;
    lock_acquire(&queue->lock);
    queue->is_shared = true;
    lock_release(&queue->lock);
}
