/* The device's reason, its event, and its life. */
#include "d3d11/d3d11.h"

#include "base/settings.h"
#include "com/interop.h"
#include "com/surface.h"
#include "d3d10/d3d10.h"
#include "d3d11/device4/device4.h"
#include "d3d11/private.h"
#include "loader/query.h"

#include <stdlib.h>

struct d3d11_device
{
    struct binding binding;
    struct device4 device4; /* only for a backend that lacks it */
};

static struct hook_set device_set, dxgi_set;

#define REAL(iface) ORIGINALS(device_set, ID3D11Device4, iface)
#define REAL_DXGI(iface) ORIGINALS(dxgi_set, IDXGIDevice2, iface)

static HRESULT STDMETHODCALLTYPE register_event(ID3D11Device4 *iface, HANDLE event, DWORD *cookie)
{
    struct binding *binding = binding_find(iface);

    return binding ? binding_register_event(binding, event, cookie)
                   : REAL(iface)->RegisterDeviceRemovedEvent(iface, event, cookie);
}

static void STDMETHODCALLTYPE unregister_event(ID3D11Device4 *iface, DWORD cookie)
{
    struct binding *binding = binding_find(iface);

    if (binding)
        listeners_remove(&binding->client.listeners, cookie);
    else
        REAL(iface)->UnregisterDeviceRemoved(iface, cookie);
}

static HRESULT STDMETHODCALLTYPE get_removed_reason(ID3D11Device4 *iface)
{
    return binding_merge_reason(binding_find(iface), REAL(iface)->GetDeviceRemovedReason(iface),
                                "GetDeviceRemovedReason");
}

static bool supply_device4(const void *iface, REFIID iid, void **out)
{
    struct d3d11_device *device;

    if (!out || !iid || !IsEqualIID(iid, &IID_ID3D11Device4) ||
        !(device = (struct d3d11_device *)binding_find(iface)) || !device->device4.inner)
        return false;
    ID3D11Device2_AddRef(device->device4.inner);
    *out = &device->device4.ID3D11Device4_iface;
    return true;
}

/* A device may also show its Direct3D 10 face. */
static HRESULT follow_query(HRESULT hr, REFIID iid, void **out)
{
    return hr == S_OK && (IsEqualIID(iid, &IID_ID3D10Device) || IsEqualIID(iid, &IID_ID3D10Device1))
               ? creator_adopt(hr, d3d10_adopt_device, NULL, out)
               : hr;
}

static HRESULT STDMETHODCALLTYPE query_interface(ID3D11Device4 *iface, REFIID iid, void **out)
{
    return supply_device4(iface, iid, out)
               ? S_OK
               : follow_query(REAL(iface)->QueryInterface(iface, iid, out), iid, out);
}

static HRESULT STDMETHODCALLTYPE dxgi_query_interface(IDXGIDevice2 *iface, REFIID iid, void **out)
{
    return supply_device4(iface, iid, out)
               ? S_OK
               : follow_query(REAL_DXGI(iface)->QueryInterface(iface, iid, out), iid, out);
}

/* Both backends keep the count in this interface, so every Release ends up here, a child's too.
 * The last one waits for the GPU, and a loss that it meets must set no event. */
static ULONG STDMETHODCALLTYPE dxgi_release(IDXGIDevice2 *iface)
{
    struct device *device = binding_device(binding_find(iface));
    ULONG count;

    if (!device)
        return REAL_DXGI(iface)->Release(iface);
    device_hold(device);
    count = REAL_DXGI(iface)->Release(iface);
    device_unhold(device);
    return count;
}

static HRESULT STDMETHODCALLTYPE enqueue_set_event(IDXGIDevice2 *iface, HANDLE event)
{
    if (!object_is_removed(iface))
        return REAL_DXGI(iface)->EnqueueSetEvent(iface, event);
    return SetEvent(event) ? S_OK : E_INVALIDARG;
}

static HRESULT STDMETHODCALLTYPE create_surface(IDXGIDevice2 *iface, const DXGI_SURFACE_DESC *desc,
                                                UINT count, DXGI_USAGE usage,
                                                const DXGI_SHARED_RESOURCE *shared,
                                                IDXGISurface **surfaces)
{
    if (!object_is_removed(iface))
    {
        const HRESULT hr =
            REAL_DXGI(iface)->CreateSurface(iface, desc, count, usage, shared, surfaces);

        if (hr == S_OK && count && surfaces && surfaces[0])
            surface_hook((IUnknown *)surfaces[0]);
        return hr;
    }
    for (UINT i = 0; surfaces && i < count; ++i)
        surfaces[i] = NULL;
    return DXGI_ERROR_DEVICE_REMOVED;
}

static const struct hook device_hooks[] = {
    HOOK(ID3D11Device4, ID3D11Device, QueryInterface, query_interface),
    HOOK(ID3D11Device4, ID3D11Device, GetDeviceRemovedReason, get_removed_reason),
    HOOK(ID3D11Device4, ID3D11Device4, RegisterDeviceRemovedEvent, register_event),
    HOOK(ID3D11Device4, ID3D11Device4, UnregisterDeviceRemoved, unregister_event),
};
static const struct hook dxgi_hooks[] = {
    HOOK(IDXGIDevice2, IDXGIDevice, QueryInterface, dxgi_query_interface),
    HOOK(IDXGIDevice2, IDXGIDevice, Release, dxgi_release),
    HOOK(IDXGIDevice2, IDXGIDevice, CreateSurface, create_surface),
    HOOK(IDXGIDevice2, IDXGIDevice2, EnqueueSetEvent, enqueue_set_event),
};
static struct hook_set device_set = HOOK_SET(device_hooks), dxgi_set = HOOK_SET(dxgi_hooks);

static HRESULT hook(ID3D11Device *iface, IDXGIDevice *dxgi, bool is_on12)
{
    ID3D11DeviceContext *context;
    HRESULT hr;

    if (FAILED(hr = vtable_patch(&device_set, iface)) ||
        FAILED(hr = vtable_patch(&dxgi_set, dxgi)) ||
        FAILED(hr = d3d11_hook_creators(iface, is_on12)) || FAILED(hr = interop_watch_d3d11(iface)))
        return hr;
    ID3D11Device_GetImmediateContext(iface, &context);
    hr = d3d11_adopt_context((IUnknown *)iface, (IUnknown *)context);
    ID3D11DeviceContext_Release(context);
    return hr;
}

/* The pointer holds no reference: it is the device's own. */
static ID3D11Device2 *device_that_needs_device4(ID3D11Device *iface)
{
    if (settings.hide_device4 || peek_interface((IUnknown *)iface, &IID_ID3D11Device4))
        return NULL;
    return (ID3D11Device2 *)peek_interface((IUnknown *)iface, &IID_ID3D11Device2);
}

static HRESULT bind_device(ID3D11Device *iface, IDXGIDevice *dxgi, struct device *device)
{
    struct d3d11_device *record = calloc(1, sizeof(*record));
    ID3D11Device2 *inner;

    if (!record)
        return E_OUTOFMEMORY;
    if ((inner = device_that_needs_device4(iface)))
        device4_init(&record->device4, inner);
    return binding_attach(&record->binding, device, &d3d11_fence_methods, (IUnknown *)iface, dxgi);
}

HRESULT d3d11_adopt_device(ID3D11Device *iface, struct device *device, bool is_on12)
{
    IDXGIDevice *dxgi;
    HRESULT hr;

    if (FAILED(hr = ID3D11Device_QueryInterface(iface, &IID_IDXGIDevice, (void **)&dxgi)))
        return hr;
    if (SUCCEEDED(hr = hook(iface, dxgi, is_on12)))
        hr = bind_device(iface, dxgi, device);
    IDXGIDevice_Release(dxgi);
    return hr;
}
