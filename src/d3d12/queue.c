/* ID3D12CommandQueue. A removed device takes no more work, so its queues can only drain. */
#include "d3d12/private.h"

static struct hook_set set;

#define REAL(iface) ORIGINALS(set, ID3D12CommandQueue, iface)

static bool is_removed(ID3D12CommandQueue *iface)
{
    return d3d12_child_is_removed((ID3D12DeviceChild *)iface);
}

/* The queue keeps its device alive, so the pointer needs no reference. */
static ID3D12Device *device_of(ID3D12CommandQueue *iface)
{
    ID3D12Device *device;

    if (FAILED(ID3D12CommandQueue_GetDevice(iface, &IID_ID3D12Device, (void **)&device)))
        return NULL;
    ID3D12Device_Release(device);
    return device;
}

/* Does the watcher's work ahead of it, on a thread that holds no lock of the backend's. Returns
 * whether the device is removed. */
static bool complete_fences_if_removed(ID3D12CommandQueue *iface)
{
    ID3D12Device *device = any_device_removed() ? device_of(iface) : NULL;
    struct binding *binding = device ? binding_search((IUnknown *)device) : NULL;

    if (!device_is_removed(binding_device(binding)))
        return false;
    fences_complete(&binding->fences);
    return true;
}

static void STDMETHODCALLTYPE execute_command_lists(ID3D12CommandQueue *iface, UINT count,
                                                    ID3D12CommandList *const *lists)
{
    ID3D12Device *device;

    if (is_removed(iface))
        return;
    REAL(iface)->ExecuteCommandLists(iface, count, lists);
    /* Both backends give the device up here if a list was not closed, and tell nobody. Our hook of
     * this call makes a removal of that. */
    if ((device = device_of(iface)))
        ID3D12Device_GetDeviceRemovedReason(device);
    complete_fences_if_removed(iface);
}

static HRESULT STDMETHODCALLTYPE signal_fence(ID3D12CommandQueue *iface, ID3D12Fence *fence,
                                              UINT64 value)
{
    return is_removed(iface) ? DXGI_ERROR_DEVICE_REMOVED : REAL(iface)->Signal(iface, fence, value);
}

static HRESULT STDMETHODCALLTYPE wait_for_fence(ID3D12CommandQueue *iface, ID3D12Fence *fence,
                                                UINT64 value)
{
    return is_removed(iface) ? DXGI_ERROR_DEVICE_REMOVED : REAL(iface)->Wait(iface, fence, value);
}

static HRESULT STDMETHODCALLTYPE get_clock_calibration(ID3D12CommandQueue *iface, UINT64 *gpu,
                                                       UINT64 *cpu)
{
    return is_removed(iface) ? DXGI_ERROR_DEVICE_REMOVED
                             : REAL(iface)->GetClockCalibration(iface, gpu, cpu);
}

static bool is_last_reference(ID3D12CommandQueue *iface)
{
    ID3D12CommandQueue_AddRef(iface);
    return REAL(iface)->Release(iface) == 1;
}

/* Wine's vkd3d keeps a pointer to a queue that waits for a fence, even past its destruction. The
 * queue has to be let through before it goes, or completing that fence would touch freed memory. */
static ULONG STDMETHODCALLTYPE release(ID3D12CommandQueue *iface)
{
    if (complete_fences_if_removed(iface) && is_last_reference(iface))
        d3d12_drain_queue(device_of(iface), iface, REAL(iface)->Signal);
    return REAL(iface)->Release(iface);
}

static const struct hook hooks[] = {
    HOOK(ID3D12CommandQueue, ID3D12CommandQueue, Release, release),
    HOOK(ID3D12CommandQueue, ID3D12CommandQueue, ExecuteCommandLists, execute_command_lists),
    HOOK(ID3D12CommandQueue, ID3D12CommandQueue, Signal, signal_fence),
    HOOK(ID3D12CommandQueue, ID3D12CommandQueue, Wait, wait_for_fence),
    HOOK(ID3D12CommandQueue, ID3D12CommandQueue, GetClockCalibration, get_clock_calibration),
};
static struct hook_set set = HOOK_SET(hooks);

HRESULT d3d12_adopt_queue(IUnknown *parent, IUnknown *queue)
{
    return vtable_patch_as(&set, queue, &IID_ID3D12CommandQueue);
}
