/* ID3D11Fence. It has no Signal; the backend fires its earlier waits when the tap reports the
 * semaphore's value as UINT64_MAX. */
#include "d3d11/private.h"

static struct hook_set set;

#define REAL(iface) ORIGINALS(set, ID3D11Fence, iface)

static uint32_t real_add_ref(struct fence_object *object)
{
    return ID3D11Fence_AddRef((ID3D11Fence *)object);
}

static uint32_t real_release(struct fence_object *object)
{
    return REAL((ID3D11Fence *)object)->Release((ID3D11Fence *)object);
}

static uint64_t real_get_value(struct fence_object *object)
{
    return REAL((ID3D11Fence *)object)->GetCompletedValue((ID3D11Fence *)object);
}

const struct fence_methods d3d11_fence_methods = {
    .add_ref = real_add_ref,
    .release = real_release,
    .get_value = real_get_value,
};

static ULONG STDMETHODCALLTYPE release(ID3D11Fence *iface)
{
    return fence_release((struct fence_object *)iface, &d3d11_fence_methods);
}

static UINT64 STDMETHODCALLTYPE get_completed_value(ID3D11Fence *iface)
{
    return fence_read((struct fence_object *)iface, REAL(iface)->GetCompletedValue(iface));
}

static HRESULT STDMETHODCALLTYPE set_event_on_completion(ID3D11Fence *iface, UINT64 value,
                                                         HANDLE event)
{
    if (fence_begin_wait((struct fence_object *)iface, value))
        return REAL(iface)->SetEventOnCompletion(iface, value, event);
    if (event)
        SetEvent(event);
    return S_OK;
}

static const struct hook hooks[] = {
    HOOK(ID3D11Fence, ID3D11Fence, Release, release),
    HOOK(ID3D11Fence, ID3D11Fence, GetCompletedValue, get_completed_value),
    HOOK(ID3D11Fence, ID3D11Fence, SetEventOnCompletion, set_event_on_completion),
};
static struct hook_set set = HOOK_SET(hooks);

HRESULT d3d11_adopt_fence(IUnknown *parent, IUnknown *fence)
{
    return binding_add_fence(parent, fence, &IID_ID3D11Fence, &set);
}
