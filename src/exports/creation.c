/* The exports that give the program a factory or a device. */
#include "com/backend.h"
#include "com/binding.h"
#include "com/creator.h"
#include "d3d11/d3d11.h"
#include "d3d12/d3d12.h"
#include "dxgi/dxgi.h"
#include "exports/export.h"

#include <d3d11on12.h>

/* Declares "next", the backend's function of this name. */
#define NEXT(name) __typeof__(name) *const next = (__typeof__(name) *)export_resolve(&export_##name)

static HRESULT fail(HRESULT hr, void **out)
{
    if (out)
        *out = NULL;
    return hr;
}

static HRESULT finish(HRESULT hr, adopter adopt, void **out)
{
    return is_active() ? creator_adopt(hr, adopt, NULL, out) : hr;
}

HRESULT WINAPI CreateDXGIFactory(REFIID iid, void **out)
{
    NEXT(CreateDXGIFactory);

    return next ? finish(next(iid, out), dxgi_adopt_factory, out)
                : fail(DXGI_ERROR_UNSUPPORTED, out);
}

HRESULT WINAPI CreateDXGIFactory1(REFIID iid, void **out)
{
    NEXT(CreateDXGIFactory1);

    return next ? finish(next(iid, out), dxgi_adopt_factory, out)
                : fail(DXGI_ERROR_UNSUPPORTED, out);
}

HRESULT WINAPI CreateDXGIFactory2(UINT flags, REFIID iid, void **out)
{
    NEXT(CreateDXGIFactory2);

    return next ? finish(next(flags, iid, out), dxgi_adopt_factory, out)
                : fail(DXGI_ERROR_UNSUPPORTED, out);
}

HRESULT WINAPI D3D12GetInterface(REFCLSID clsid, REFIID iid, void **out)
{
    NEXT(D3D12GetInterface);

    return next ? finish(next(clsid, iid, out), d3d12_adopt_interface, out)
                : fail(E_NOINTERFACE, out);
}

HRESULT WINAPI D3D12CreateDevice(IUnknown *adapter, D3D_FEATURE_LEVEL level, REFIID iid, void **out)
{
    NEXT(D3D12CreateDevice);
    struct pairing pairing;
    HRESULT hr;

    if (!next)
        return fail(DXGI_ERROR_UNSUPPORTED, out);
    if (!is_active())
        return next(adapter, level, iid, out);
    pairing_begin(&pairing, "D3D12");
    hr = d3d12_finish_creation(next(adapter, level, iid, out), &pairing, out);
    pairing_end(&pairing);
    return hr;
}

/* Where a Direct3D 11 creation call puts its results. The program may ask for any of them. */
struct outputs
{
    ID3D11Device **device;
    ID3D11DeviceContext **context;
    IDXGISwapChain **swapchain;
};

static HRESULT fail_d3d11(HRESULT hr, const struct outputs *outputs)
{
    fail(hr, (void **)outputs->swapchain);
    fail(hr, (void **)outputs->context);
    return fail(hr, (void **)outputs->device);
}

static ID3D11Device *get_created_device(const struct outputs *outputs)
{
    ID3D11Device *device = NULL;

    if (outputs->device && (device = *outputs->device))
        ID3D11Device_AddRef(device);
    else if (outputs->context && *outputs->context)
        ID3D11DeviceContext_GetDevice(*outputs->context, &device);
    else if (outputs->swapchain && *outputs->swapchain)
        IDXGISwapChain_GetDevice(*outputs->swapchain, &IID_ID3D11Device, (void **)&device);
    return device;
}

static IDXGIAdapter *get_adapter(ID3D11Device *iface)
{
    IDXGIAdapter *adapter = NULL;
    IDXGIDevice *dxgi;

    if (SUCCEEDED(ID3D11Device_QueryInterface(iface, &IID_IDXGIDevice, (void **)&dxgi)))
    {
        IDXGIDevice_GetAdapter(dxgi, &adapter);
        IDXGIDevice_Release(dxgi);
    }
    return adapter;
}

/* The program may take its factory from the device, and so never call CreateDXGIFactory. */
static HRESULT adopt_factory_of(IDXGIAdapter *adapter)
{
    IUnknown *factory;
    HRESULT hr;

    if (!adapter || FAILED(IDXGIAdapter_GetParent(adapter, &IID_IDXGIFactory, (void **)&factory)))
        return S_OK;
    hr = dxgi_adopt_factory(NULL, factory);
    IUnknown_Release(factory);
    return hr;
}

/* "shared" is the fate of the Direct3D 12 device underneath, if there is one. */
static HRESULT adopt_d3d11(ID3D11Device *iface, struct device *paired, struct device *shared)
{
    IDXGIAdapter *adapter = get_adapter(iface);
    struct device *device =
        shared ? device_ref(shared)
               : binding_make_device(paired, "D3D11", backend_of_d3d11(iface), adapter);
    HRESULT hr = E_OUTOFMEMORY;

    if (device && SUCCEEDED(hr = adopt_factory_of(adapter)))
        hr = d3d11_adopt_device(iface, device);
    if (device)
        device_unref(device);
    if (adapter)
        IDXGIAdapter_Release(adapter);
    return hr;
}

/* Ends the pairing. */
static HRESULT finish_d3d11(HRESULT hr, struct pairing *pairing, struct device *shared,
                            const struct outputs *outputs)
{
    ID3D11Device *iface = SUCCEEDED(hr) && is_active() ? get_created_device(outputs) : NULL;
    HRESULT adopted = S_OK;

    if (iface)
    {
        /* A proxy may have made the device through us already. */
        if (!binding_search((IUnknown *)iface))
            adopted = adopt_d3d11(iface, pairing->device, shared);
        if (SUCCEEDED(adopted) && outputs->swapchain && *outputs->swapchain)
            adopted =
                dxgi_adopt_swapchain(NULL, (IUnknown *)iface, (IUnknown *)*outputs->swapchain);
        ID3D11Device_Release(iface);
    }
    pairing_end(pairing);
    if (SUCCEEDED(adopted))
        return hr;
    creator_undo(adopted, (void **)outputs->swapchain);
    creator_undo(adopted, (void **)outputs->context);
    return creator_undo(adopted, (void **)outputs->device);
}

HRESULT WINAPI D3D11CreateDevice(IDXGIAdapter *adapter, D3D_DRIVER_TYPE type, HMODULE software,
                                 UINT flags, const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                 UINT sdk, ID3D11Device **device, D3D_FEATURE_LEVEL *level,
                                 ID3D11DeviceContext **context)
{
    NEXT(D3D11CreateDevice);
    const struct outputs outputs = {device, context, NULL};
    struct pairing pairing;
    HRESULT hr;

    if (!next)
        return fail_d3d11(DXGI_ERROR_UNSUPPORTED, &outputs);
    pairing_begin(&pairing, "D3D11");
    hr = next(adapter, type, software, flags, levels, level_count, sdk, device, level, context);
    return finish_d3d11(hr, &pairing, NULL, &outputs);
}

HRESULT WINAPI D3D11CreateDeviceAndSwapChain(IDXGIAdapter *adapter, D3D_DRIVER_TYPE type,
                                             HMODULE software, UINT flags,
                                             const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                             UINT sdk, const DXGI_SWAP_CHAIN_DESC *desc,
                                             IDXGISwapChain **swapchain, ID3D11Device **device,
                                             D3D_FEATURE_LEVEL *level,
                                             ID3D11DeviceContext **context)
{
    NEXT(D3D11CreateDeviceAndSwapChain);
    const struct outputs outputs = {device, context, swapchain};
    struct pairing pairing;
    HRESULT hr;

    if (!next)
        return fail_d3d11(DXGI_ERROR_UNSUPPORTED, &outputs);
    pairing_begin(&pairing, "D3D11");
    hr = next(adapter, type, software, flags, levels, level_count, sdk, desc, swapchain, device,
              level, context);
    return finish_d3d11(hr, &pairing, NULL, &outputs);
}

HRESULT WINAPI D3D11On12CreateDevice(IUnknown *d3d12, UINT flags, const D3D_FEATURE_LEVEL *levels,
                                     UINT level_count, IUnknown *const *queues, UINT queue_count,
                                     UINT node_mask, ID3D11Device **device,
                                     ID3D11DeviceContext **context, D3D_FEATURE_LEVEL *level)
{
    NEXT(D3D11On12CreateDevice);
    struct device *shared = d3d12 && is_active() ? binding_device(binding_search(d3d12)) : NULL;
    const struct outputs outputs = {device, context, NULL};
    struct pairing pairing;
    HRESULT hr;

    if (!next || device_is_removed(shared))
        return fail_d3d11(next ? DXGI_ERROR_DEVICE_REMOVED : DXGI_ERROR_UNSUPPORTED, &outputs);
    pairing_begin(&pairing, "D3D11");
    hr = next(d3d12, flags, levels, level_count, queues, queue_count, node_mask, device, context,
              level);
    return finish_d3d11(hr, &pairing, shared, &outputs);
}
