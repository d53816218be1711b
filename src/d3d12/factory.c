/* The other way to a device: the factories behind D3D12GetInterface. */
#include "com/missing.h"
#include "d3d12/d3d12.h"
#include "d3d12/private.h"
#include "loader/query.h"

static struct hook_set factory_set, configuration_set;

static HRESULT STDMETHODCALLTYPE create_device(ID3D12DeviceFactory *iface, IUnknown *adapter,
                                               D3D_FEATURE_LEVEL level, REFIID iid, void **out)
{
    const struct device *device;
    struct d3d12_creation creation;
    HRESULT hr;

    if (missing_now(adapter))
    {
        creator_refuse(out);
        return DXGI_ERROR_UNSUPPORTED;
    }
    d3d12_begin_creation(&creation, iface);
    hr = ORIGINALS(factory_set, ID3D12DeviceFactory, iface)
             ->CreateDevice(iface, adapter, level, iid, out);
    hr = d3d12_finish_creation(&creation, hr, out);
    /* With RenderDoc, vkd3d-proton's factories give its singleton too. */
    if (hr == S_OK && out && *out &&
        device_is_removed(device = binding_device(binding_search(*out))))
        return creator_undo(device->reason, out);
    return hr;
}

DEFINE_CREATOR(configuration_set, ID3D12SDKConfiguration1, false, CreateDeviceFactory,
               d3d12_adopt_interface, UINT, LPCSTR, REFIID, void **)

static const struct hook factory_hooks[] = {
    HOOK(ID3D12DeviceFactory, ID3D12DeviceFactory, CreateDevice, create_device),
};
static const struct hook configuration_hooks[] = {
    HOOK(ID3D12SDKConfiguration1, ID3D12SDKConfiguration1, CreateDeviceFactory,
         hook_CreateDeviceFactory),
};
static struct hook_set factory_set = HOOK_SET(factory_hooks),
                       configuration_set = HOOK_SET(configuration_hooks);

HRESULT d3d12_adopt_interface(IUnknown *parent, IUnknown *object)
{
    IUnknown *factory = peek_interface(object, &IID_ID3D12DeviceFactory);
    HRESULT hr;

    if (factory && (FAILED(hr = vtable_patch(&factory_set, factory)) ||
                    FAILED(hr = dred_adopt_factory((ID3D12DeviceFactory *)factory))))
        return hr;
    return vtable_patch_interface(&configuration_set, object, &IID_ID3D12SDKConfiguration1);
}
