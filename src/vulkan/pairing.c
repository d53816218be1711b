#include "vulkan/pairing.h"

#include "base/log.h"
#include "vulkan/data/gpu.h"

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

bool pairing_wants_addresses(void)
{
    const struct pairing *pairing = pairing_current();

    return pairing && pairing->wants_addresses;
}

void pairing_begin(struct pairing *pairing, const char *api)
{
    *pairing = (struct pairing){.api = api, .outer = pairing_current()};
    TlsSetValue(tls_index, pairing);
}

void pairing_end(struct pairing *pairing)
{
    TlsSetValue(tls_index, pairing->outer);
    if (pairing->device)
        device_unref(pairing->device);
}

struct device *pairing_find_device(VkDevice handle)
{
    const struct gpu *gpu = gpu_find(handle);

    return gpu ? gpu->device : NULL;
}

bool pairing_has_buffer_markers(const struct device *device)
{
    const struct gpu *gpu = gpu_of_device(device);

    return gpu && gpu->has_buffer_markers;
}

void pairing_share_queue(VkQueue handle)
{
    struct queue *queue = queue_find(handle);

    /* While it pairs, the taker is DXVK's D3D11On12, which submits through the tap. */
    if (!queue || pairing_current())
        return;
    lock_acquire(&queue->lock);
    queue->is_shared = true;
    lock_release(&queue->lock);
}
