/* The device's reason, its own ways to be removed, and its adoption. */
#include "d3d12/d3d12.h"

#include "com/backend.h"
#include "com/interop.h"
#include "d3d12/private.h"
#include "d3d12/singleton.h"

#include <stdlib.h>

static struct hook_set set;

#define REAL(iface) ORIGINALS(set, ID3D12Device5, iface)

static HRESULT STDMETHODCALLTYPE get_removed_reason(ID3D12Device5 *iface)
{
    return binding_merge_reason(binding_find(iface), REAL(iface)->GetDeviceRemovedReason(iface),
                                "GetDeviceRemovedReason");
}

static void STDMETHODCALLTYPE remove_device(ID3D12Device5 *iface)
{
    const struct binding *binding = binding_find(iface);

    if (binding)
        device_remove(binding->device, REASON_REMOVED, CAUSE_REMOVE_DEVICE, NULL);
    else
        REAL(iface)->RemoveDevice(iface);
}

/* With a null event, vkd3d-proton 2.14 waits for all fences while it has enlisted only with the
 * first, and so for ever. An event of our own makes that wait one that can end. */
static HRESULT block_on_multiple(ID3D12Device5 *iface, ID3D12Fence *const *fences,
                                 const UINT64 *values, UINT count,
                                 D3D12_MULTIPLE_FENCE_WAIT_FLAGS flags)
{
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    const HRESULT hr =
        REAL(iface)->SetEventOnMultipleFenceCompletion(iface, fences, values, count, flags, event);

    if (event && SUCCEEDED(hr))
        WaitForSingleObject(event, INFINITE);
    if (event)
        CloseHandle(event);
    return hr;
}

static HRESULT STDMETHODCALLTYPE set_event_on_multiple(ID3D12Device5 *iface,
                                                       ID3D12Fence *const *fences,
                                                       const UINT64 *values, UINT count,
                                                       D3D12_MULTIPLE_FENCE_WAIT_FLAGS flags,
                                                       HANDLE event)
{
    if (!object_is_removed(iface))
    {
        for (UINT i = 0; fences && values && i < count; ++i)
            fence_begin_wait((struct fence_object *)fences[i], values[i]);
        if (!event && count > 1)
            return block_on_multiple(iface, fences, values, count, flags);
        return REAL(iface)->SetEventOnMultipleFenceCompletion(iface, fences, values, count, flags,
                                                              event);
    }
    if (event)
        SetEvent(event);
    return S_OK;
}

static const struct hook hooks[] = {
    HOOK(ID3D12Device5, ID3D12Device, GetDeviceRemovedReason, get_removed_reason),
    HOOK(ID3D12Device5, ID3D12Device1, SetEventOnMultipleFenceCompletion, set_event_on_multiple),
    HOOK(ID3D12Device5, ID3D12Device5, RemoveDevice, remove_device),
};
static struct hook_set set = HOOK_SET(hooks);

static HRESULT bind_device(ID3D12Device *iface, struct device *paired,
                           const struct dred_features *dred)
{
    struct device *device = binding_make_device(paired, "D3D12", backend_of_d3d12(iface), NULL);
    struct d3d12_device *record = device ? calloc(1, sizeof(*record)) : NULL;
    HRESULT hr = E_OUTOFMEMORY;

    if (record && SUCCEEDED(hr = binding_attach(&record->binding, device, &d3d12_fence_methods,
                                                (IUnknown *)iface, NULL)))
    {
        singleton_add(record, iface);
        dred_adopt_device(iface, device, dred);
    }
    if (device)
        device_unref(device);
    return hr;
}

/* vkd3d-proton has one device for each adapter, and gives it to every caller, removed or not. */
static HRESULT adopt(ID3D12Device *iface, const struct d3d12_creation *creation)
{
    struct device *paired = creation->pairing.device;
    /* Makes one of those callers the first. The backend's methods that run under it take only the
     * lock of the private data. */
    static struct lock lock;
    HRESULT hr;

    if (FAILED(hr = vtable_patch(&set, iface)) || FAILED(hr = d3d12_hook_creators(iface)) ||
        FAILED(hr = interop_watch_d3d12(iface)))
        return hr;
    lock_acquire(&lock);
    if (!binding_search((IUnknown *)iface))
        hr = bind_device(iface, paired ? paired : interop_find_d3d12(iface), &creation->dred);
    lock_release(&lock);
    return hr;
}

/* A proxy such as ReShade gives the program a wrapper, while the objects that are made with it lead
 * to the backend's own device. That one is hooked. Takes over the reference. */
static ID3D12Device *unwrap(ID3D12Device *device)
{
    ID3D12Device *inner = NULL;
    ID3D12Fence *child;

    if (binding_find(device) ||
        FAILED(ID3D12Device_CreateFence(device, 0, 0, &IID_ID3D12Fence, (void **)&child)))
        return device;
    ID3D12Fence_GetDevice(child, &IID_ID3D12Device, (void **)&inner);
    ID3D12Fence_Release(child);
    if (inner)
        ID3D12Device_Release(device);
    return inner ? inner : device;
}

void d3d12_begin_creation(struct d3d12_creation *creation, ID3D12DeviceFactory *factory)
{
    creation->dred = dred_choose(factory);
    pairing_begin(&creation->pairing, "D3D12");
    creation->pairing.wants_addresses = creation->dred.page_faults;
}

HRESULT d3d12_finish_creation(struct d3d12_creation *creation, HRESULT hr, void **out)
{
    HRESULT adopted = S_OK;
    ID3D12Device *iface;

    if (hr == S_OK && out && *out &&
        SUCCEEDED(IUnknown_QueryInterface((IUnknown *)*out, &IID_ID3D12Device, (void **)&iface)))
    {
        iface = unwrap(iface);
        adopted = adopt(iface, creation);
        ID3D12Device_Release(iface);
    }
    if (FAILED(adopted))
        hr = creator_undo(adopted, out);
    pairing_end(&creation->pairing);
    return hr;
}
