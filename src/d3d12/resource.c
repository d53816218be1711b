/* ID3D12Resource. */
#include "d3d12/private.h"

static struct hook_set set;

#define REAL(iface) ORIGINALS(set, ID3D12Resource, iface)

static bool is_removed(ID3D12Resource *iface)
{
    return any_device_removed() && d3d12_child_is_removed((ID3D12DeviceChild *)iface);
}

static HRESULT STDMETHODCALLTYPE map(ID3D12Resource *iface, UINT subresource,
                                     const D3D12_RANGE *range, void **data)
{
    return is_removed(iface) ? creator_refuse(data)
                             : REAL(iface)->Map(iface, subresource, range, data);
}

static HRESULT STDMETHODCALLTYPE read_from(ID3D12Resource *iface, void *data, UINT row_pitch,
                                           UINT depth_pitch, UINT subresource, const D3D12_BOX *box)
{
    return is_removed(iface) ? DXGI_ERROR_DEVICE_REMOVED
                             : REAL(iface)->ReadFromSubresource(iface, data, row_pitch, depth_pitch,
                                                                subresource, box);
}

static const struct hook hooks[] = {
    HOOK(ID3D12Resource, ID3D12Resource, Map, map),
    HOOK(ID3D12Resource, ID3D12Resource, ReadFromSubresource, read_from),
};
static struct hook_set set = HOOK_SET(hooks);

HRESULT d3d12_adopt_resource(IUnknown *parent, IUnknown *resource)
{
    return vtable_patch_as(&set, resource, &IID_ID3D12Resource);
}
