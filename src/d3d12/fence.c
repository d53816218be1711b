/* ID3D12Fence. After removal we answer for the fence ourselves, because queued signals can still
 * rewind the backend's value. */
#include "d3d12/private.h"

static struct hook_set set;

#define REAL(iface) ORIGINALS(set, ID3D12Fence, iface)

static uint32_t real_add_ref(struct fence_object *object)
{
    return ID3D12Fence_AddRef((ID3D12Fence *)object);
}

static uint32_t real_release(struct fence_object *object)
{
    return REAL((ID3D12Fence *)object)->Release((ID3D12Fence *)object);
}

static uint64_t real_get_value(struct fence_object *object)
{
    return REAL((ID3D12Fence *)object)->GetCompletedValue((ID3D12Fence *)object);
}

static void real_complete(struct fence_object *object)
{
    REAL((ID3D12Fence *)object)->Signal((ID3D12Fence *)object, UINT64_MAX);
}

const struct fence_methods d3d12_fence_methods = {
    .add_ref = real_add_ref,
    .release = real_release,
    .get_value = real_get_value,
    .complete = real_complete,
};

static ULONG STDMETHODCALLTYPE release(ID3D12Fence *iface)
{
    return fence_release((struct fence_object *)iface, &d3d12_fence_methods);
}

static UINT64 STDMETHODCALLTYPE get_completed_value(ID3D12Fence *iface)
{
    return fence_read((struct fence_object *)iface, REAL(iface)->GetCompletedValue(iface));
}

static HRESULT STDMETHODCALLTYPE set_event_on_completion(ID3D12Fence *iface, UINT64 value,
                                                         HANDLE event)
{
    if (fence_begin_wait((struct fence_object *)iface, value))
        return REAL(iface)->SetEventOnCompletion(iface, value, event);
    if (event)
        SetEvent(event);
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE signal_fence(ID3D12Fence *iface, UINT64 value)
{
    if (any_device_removed() && fence_is_removed((struct fence_object *)iface))
        return S_OK;
    return REAL(iface)->Signal(iface, value);
}

static const struct hook hooks[] = {
    HOOK(ID3D12Fence, ID3D12Fence, Release, release),
    HOOK(ID3D12Fence, ID3D12Fence, GetCompletedValue, get_completed_value),
    HOOK(ID3D12Fence, ID3D12Fence, SetEventOnCompletion, set_event_on_completion),
    HOOK(ID3D12Fence, ID3D12Fence, Signal, signal_fence),
};
static struct hook_set set = HOOK_SET(hooks);

HRESULT d3d12_adopt_fence(IUnknown *parent, IUnknown *fence)
{
    return binding_add_fence(parent, fence, &IID_ID3D12Fence, &set);
}
