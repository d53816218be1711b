/* ID3D12Resource. */
#include "d3d12/private.h"

static struct hook_set set;

static HRESULT STDMETHODCALLTYPE map(ID3D12Resource *iface, UINT subresource,
                                     const D3D12_RANGE *range, void **data)
{
    if (any_device_removed() && d3d12_child_is_removed((ID3D12DeviceChild *)iface))
        return creator_refuse(data);
    return ORIGINALS(set, ID3D12Resource, iface)->Map(iface, subresource, range, data);
}

static const struct hook hooks[] = {
    HOOK(ID3D12Resource, ID3D12Resource, Map, map),
};
static struct hook_set set = HOOK_SET(hooks);

HRESULT d3d12_adopt_resource(IUnknown *parent, IUnknown *resource)
{
    return vtable_patch(&set, resource);
}
