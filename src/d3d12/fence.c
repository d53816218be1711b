/* ID3D12Fence. */
#include "com/fence.h"
#include "d3d12/private.h"

static struct hook_set set;

#define REAL(iface) ORIGINALS(set, ID3D12Fence, iface)

static void complete(struct fence_object *object)
{
    REAL((ID3D12Fence *)object)->Signal((ID3D12Fence *)object, UINT64_MAX);
}

DEFINE_FENCE_HOOKS(set, ID3D12Fence, d3d12_fence_methods, complete)

static HRESULT STDMETHODCALLTYPE signal_fence(ID3D12Fence *iface, UINT64 value)
{
    if (any_device_removed() && fence_is_removed((struct fence_object *)iface))
        return S_OK;
    return REAL(iface)->Signal(iface, value);
}

static const struct hook hooks[] = {
    FENCE_HOOKS(ID3D12Fence),
    HOOK(ID3D12Fence, ID3D12Fence, Signal, signal_fence),
};
static struct hook_set set = HOOK_SET(hooks);

HRESULT d3d12_adopt_fence(IUnknown *parent, IUnknown *fence)
{
    return binding_add_fence(parent, fence, &IID_ID3D12Fence, &set);
}
