/* A proxy that, like ReShade, gives the program wrappers of its devices, but the backend's own
 * resources. It also has a class whose object is no IUnknown, as vkd3d-proton does. */
#include "com/direct3d.h"
#include "com/forward.h"

#include <stdlib.h>
#include <string.h>

struct wrapper
{
    const any_function *vtable;
    IUnknown *inner;
};

static any_function vtable[FORWARD_SLOTS];

#define NEXT(dll, name)                                \
    ((__typeof__(name) *)(any_function)GetProcAddress( \
        LoadLibraryW(L"C:\\windows\\system32\\" dll), #name))

static HRESULT STDMETHODCALLTYPE query_interface(struct wrapper *wrapper, REFIID iid, void **out)
{
    const HRESULT hr = IUnknown_QueryInterface(wrapper->inner, iid, out);

    if (SUCCEEDED(hr) && *out == wrapper->inner)
        *out = wrapper;
    return hr;
}

static HRESULT wrap(HRESULT hr, void **object)
{
    struct wrapper *wrapper;

    if (hr != S_OK || !object)
        return hr;
    memcpy(vtable + 1, forward_vtable + 1, sizeof(vtable) - sizeof(vtable[0]));
    vtable[0] = (any_function)query_interface;
    wrapper = malloc(sizeof(*wrapper));
    *wrapper = (struct wrapper){vtable, *object};
    *object = wrapper;
    return hr;
}

HRESULT WINAPI D3D11CreateDevice(IDXGIAdapter *adapter, D3D_DRIVER_TYPE type, HMODULE software,
                                 UINT flags, const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                 UINT sdk, ID3D11Device **device, D3D_FEATURE_LEVEL *level,
                                 ID3D11DeviceContext **context)
{
    return wrap(NEXT("d3d11.dll", D3D11CreateDevice)(adapter, type, software, flags, levels,
                                                     level_count, sdk, device, level, context),
                (void **)device);
}

HRESULT WINAPI D3D12CreateDevice(IUnknown *adapter, D3D_FEATURE_LEVEL level, REFIID iid, void **out)
{
    return wrap(NEXT("d3d12.dll", D3D12CreateDevice)(adapter, level, iid, out), out);
}

HRESULT WINAPI D3D12GetInterface(REFCLSID clsid, REFIID iid, void **out)
{
    static const any_function *const object = NULL;

    *out = (void *)(uintptr_t)&object;
    return S_OK;
}
