/* The exports that give the program a factory or a device. */
#include "exports/creation.h"

#include "com/backend.h"
#include "com/binding.h"
#include "com/creator.h"
#include "com/missing.h"
#include "d3d10/d3d10.h"
#include "d3d11/d3d11.h"
#include "d3d12/d3d12.h"
#include "dxgi/dxgi.h"
#include "exports/export.h"
#include "loader/modules.h"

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

/* It changes nothing: every program is told of a missing adapter in the same way. */
HRESULT WINAPI DXGIDeclareAdapterRemovalSupport(void)
{
    static atomic_flag is_declared = ATOMIC_FLAG_INIT;

    if (!is_active())
    {
        NEXT(DXGIDeclareAdapterRemovalSupport);

        return next ? next() : E_NOTIMPL;
    }
    if (device_has_existed())
        return DXGI_ERROR_INVALID_CALL;
    return atomic_flag_test_and_set(&is_declared) ? DXGI_ERROR_ALREADY_EXISTS : S_OK;
}

/* A program that loads the system's dxgi.dll by its path gets its factories past us. They share
 * their vtable with one that we make. */
static void reach_factories(void)
{
    IUnknown *factory;

    if (!dxgi_has_seen_factory() && GetModuleHandleW(L"dxgi.dll") &&
        SUCCEEDED(CreateDXGIFactory1(&IID_IDXGIFactory1, (void **)&factory)))
        IUnknown_Release(factory);
    module_forget_last();
}

/* Other classes give objects that are no IUnknown, as vkd3d-proton's debug control does. */
static bool leads_to_devices(REFCLSID clsid)
{
    return clsid && (IsEqualCLSID(clsid, &CLSID_D3D12DeviceFactory) ||
                     IsEqualCLSID(clsid, &CLSID_D3D12SDKConfiguration));
}

HRESULT WINAPI D3D12GetInterface(REFCLSID clsid, REFIID iid, void **out)
{
    NEXT(D3D12GetInterface);

    if (is_active() && clsid && IsEqualCLSID(clsid, &CLSID_D3D12DeviceRemovedExtendedData) &&
        dred_is_settings(iid))
        return dred_answer_settings(NULL, next ? next(clsid, iid, out) : E_NOINTERFACE, iid, out);
    if (!next)
        return fail(E_NOINTERFACE, out);
    if (!is_active() || !leads_to_devices(clsid))
        return next(clsid, iid, out);
    reach_factories();
    return finish(next(clsid, iid, out), d3d12_adopt_interface, out);
}

HRESULT WINAPI D3D12GetDebugInterface(REFIID iid, void **out)
{
    NEXT(D3D12GetDebugInterface);
    const HRESULT hr = next ? next(iid, out) : E_NOTIMPL;

    return is_active() && dred_is_settings(iid) ? dred_answer_settings(NULL, hr, iid, out) : hr;
}

HRESULT WINAPI D3D12CreateDevice(IUnknown *adapter, D3D_FEATURE_LEVEL level, REFIID iid, void **out)
{
    NEXT(D3D12CreateDevice);
    struct d3d12_creation creation;
    HRESULT hr;

    if (!next)
        return fail(DXGI_ERROR_UNSUPPORTED, out);
    if (!is_active())
        return next(adapter, level, iid, out);
    if (missing_now(adapter))
        return fail(DXGI_ERROR_UNSUPPORTED, out);
    d3d12_begin_creation(&creation, NULL);
    hr = d3d12_finish_creation(&creation, next(adapter, level, iid, out), out);
    if (hr != S_OK || !out)
        return hr;
    reach_factories();
    return d3d12_avoid_removed(D3D12GetInterface, adapter, level, iid, out);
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

/* A proxy such as ReShade gives the program a wrapper, while the objects that are made with it lead
 * to the backend's own device. That one is hooked. Takes over the reference. */
static ID3D11Device *unwrap(ID3D11Device *device)
{
    ID3D11Device *inner = NULL;
    ID3D11Query *child;

    if (!device || FAILED(ID3D11Device_CreateQuery(
                       device, &(D3D11_QUERY_DESC){.Query = D3D11_QUERY_EVENT}, &child)))
        return device;
    ID3D11Query_GetDevice(child, &inner);
    ID3D11Query_Release(child);
    ID3D11Device_Release(device);
    return inner;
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
static HRESULT adopt_d3d11(ID3D11Device *iface, const struct pairing *pairing,
                           struct device *shared)
{
    IDXGIAdapter *adapter = get_adapter(iface);
    struct device *device = shared ? device_ref(shared)
                                   : binding_make_device(pairing->device, pairing->api,
                                                         backend_of_d3d11(iface), adapter);
    HRESULT hr = E_OUTOFMEMORY;

    if (device && SUCCEEDED(hr = adopt_factory_of(adapter)))
        hr = d3d11_adopt_device(iface, device, shared != NULL);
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
    ID3D11Device *iface = SUCCEEDED(hr) && is_active() ? unwrap(get_created_device(outputs)) : NULL;
    HRESULT adopted = S_OK;

    if (iface)
    {
        /* A proxy may have made the device through us already. */
        if (!binding_search((IUnknown *)iface))
            adopted = adopt_d3d11(iface, pairing, shared);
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

    if (!next || (is_active() && missing_now((IUnknown *)adapter)))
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
    const struct outputs outputs = {device, context, desc ? swapchain : NULL};
    struct pairing pairing;
    HRESULT hr;

    if (!next || (is_active() && missing_now((IUnknown *)adapter)))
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

HRESULT WINAPI create_d3d10_device(IDXGIFactory *factory, IDXGIAdapter *adapter, UINT flags,
                                   D3D_FEATURE_LEVEL level, ID3D10Device **device)
{
    __typeof__(create_d3d10_device) *const next =
        (__typeof__(create_d3d10_device) *)(any_function)GetProcAddress(
            GetModuleHandleW(L"d3d10core.dll"), "D3D10CoreCreateDevice");
    ID3D11Device *d3d11 = NULL;
    struct pairing pairing;
    HRESULT hr;

    if (!is_active())
        return next(factory, adapter, flags, level, device);
    pairing_begin(&pairing, "D3D10");
    /* Both backends make it as another face of a Direct3D 11 device. */
    if ((hr = next(factory, adapter, flags, level, device)) != S_OK || !device || !*device ||
        FAILED(ID3D10Device_QueryInterface(*device, &IID_ID3D11Device, (void **)&d3d11)))
    {
        pairing_end(&pairing);
        return hr;
    }
    if (FAILED(hr = finish_d3d11(hr, &pairing, NULL, &(struct outputs){.device = &d3d11})))
        return creator_undo(hr, (void **)device);
    ID3D11Device_Release(d3d11);
    return creator_adopt(hr, d3d10_adopt_device, NULL, (void **)device);
}
