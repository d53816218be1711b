#include "d3d11/device4/device4.h"

#include "base/log.h"
#include "com/binding.h"
#include "com/forward.h"
#include "com/parameters.h"
#include "d3d11/device4/facade.h"
#include "d3d11/device4/unwrap.h"

#include <string.h>

/* X(method, the kind and the interface of its result, whether the call asks for nothing that the
 * backend reports as unsupported, the older method and its arguments, the other types...). Each
 * newer description only adds fields at the end of the older one. */
/* clang-format off */
#define NEWER_CREATORS(X) \
    X(CreateTexture2D1, TEXTURE_2D, ID3D11Texture2D1, !a3 || !a3->TextureLayout, \
      CreateTexture2D(inner, (const D3D11_TEXTURE2D_DESC *)a3, a2, older), \
      const D3D11_TEXTURE2D_DESC1 *, const D3D11_SUBRESOURCE_DATA *) \
    X(CreateTexture3D1, TEXTURE_3D, ID3D11Texture3D1, !a3 || !a3->TextureLayout, \
      CreateTexture3D(inner, (const D3D11_TEXTURE3D_DESC *)a3, a2, older), \
      const D3D11_TEXTURE3D_DESC1 *, const D3D11_SUBRESOURCE_DATA *) \
    X(CreateRasterizerState2, RASTERIZER_STATE, ID3D11RasterizerState2, \
      !a2 || !a2->ConservativeRaster, \
      CreateRasterizerState1(inner, (const D3D11_RASTERIZER_DESC1 *)a2, older), \
      const D3D11_RASTERIZER_DESC2 *) \
    X(CreateShaderResourceView1, SHADER_RESOURCE_VIEW, ID3D11ShaderResourceView1, true, \
      CreateShaderResourceView(inner, a3, (const D3D11_SHADER_RESOURCE_VIEW_DESC *)a2, older), \
      ID3D11Resource *, const D3D11_SHADER_RESOURCE_VIEW_DESC1 *) \
    X(CreateUnorderedAccessView1, UNORDERED_ACCESS_VIEW, ID3D11UnorderedAccessView1, true, \
      CreateUnorderedAccessView(inner, a3, (const D3D11_UNORDERED_ACCESS_VIEW_DESC *)a2, older), \
      ID3D11Resource *, const D3D11_UNORDERED_ACCESS_VIEW_DESC1 *) \
    X(CreateRenderTargetView1, RENDER_TARGET_VIEW, ID3D11RenderTargetView1, true, \
      CreateRenderTargetView(inner, a3, (const D3D11_RENDER_TARGET_VIEW_DESC *)a2, older), \
      ID3D11Resource *, const D3D11_RENDER_TARGET_VIEW_DESC1 *) \
    X(CreateQuery1, QUERY, ID3D11Query1, true, \
      CreateQuery(inner, (const D3D11_QUERY_DESC *)a2, older), const D3D11_QUERY_DESC1 *) \
    X(CreateDeferredContext2, CONTEXT, ID3D11DeviceContext2, true, \
      CreateDeferredContext(inner, a2, older), UINT) \
    X(CreateDeferredContext3, CONTEXT, ID3D11DeviceContext3, true, \
      CreateDeferredContext(inner, a2, older), UINT)
/* clang-format on */

static ID3D11Device2 *inner_of(ID3D11Device4 *iface)
{
    return CONTAINER_OF(iface, struct device4, ID3D11Device4_iface)->inner;
}

/* Gives the program the facade of an object that was made with "hr". */
static HRESULT upgrade(HRESULT hr, enum facade_kind kind, ID3D11DeviceChild *object, void **out)
{
    if (out)
        *out = NULL;
    if (FAILED(hr) || !out || !object || (*out = facade_of(kind, object)))
        return hr;
    ID3D11DeviceChild_Release(object);
    return E_OUTOFMEMORY;
}

#define DEFINE(method, kind, type, is_supported, call, ...)                                      \
    static HRESULT STDMETHODCALLTYPE device4_##method(ID3D11Device4 *iface,                      \
                                                      PARAMETERS(__VA_ARGS__, type **))          \
    {                                                                                            \
        ID3D11Device2 *inner = inner_of(iface);                                                  \
        ID3D11DeviceChild *object = NULL;                                                        \
        void *older = a1 ? &object : NULL;                                                       \
        HRESULT hr = object_is_removed(inner) ? DXGI_ERROR_DEVICE_REMOVED : unwrap_start(inner); \
        if (SUCCEEDED(hr))                                                                       \
            hr = (is_supported) ? inner->lpVtbl->call : E_INVALIDARG;                            \
        return upgrade(hr, FACADE_##kind, object, (void **)a1);                                  \
    }
NEWER_CREATORS(DEFINE)

static void STDMETHODCALLTYPE get_immediate_context3(ID3D11Device4 *iface,
                                                     ID3D11DeviceContext3 **out)
{
    ID3D11DeviceContext *context;

    ID3D11Device2_GetImmediateContext(inner_of(iface), &context);
    upgrade(S_OK, FACADE_CONTEXT, (ID3D11DeviceChild *)context, (void **)out);
}

static void STDMETHODCALLTYPE get_immediate_context2(ID3D11Device4 *iface,
                                                     ID3D11DeviceContext2 **out)
{
    get_immediate_context3(iface, (ID3D11DeviceContext3 **)out);
}

/* These two are for default textures mapped without a pointer, which the backend reports as
 * unsupported. */
static void STDMETHODCALLTYPE write_to_subresource(ID3D11Device4 *iface, ID3D11Resource *resource,
                                                   UINT subresource, const D3D11_BOX *box,
                                                   const void *data, UINT row_pitch,
                                                   UINT depth_pitch)
{
    LOG_ONCE(LOG_WARN,
             "Ignoring WriteToSubresource, which this Wine lacks. Try D3DLOSS_HIDE_DEVICE4=1.");
}

static void STDMETHODCALLTYPE read_from_subresource(ID3D11Device4 *iface, void *data,
                                                    UINT row_pitch, UINT depth_pitch,
                                                    ID3D11Resource *resource, UINT subresource,
                                                    const D3D11_BOX *box)
{
    LOG_ONCE(LOG_WARN,
             "Ignoring ReadFromSubresource, which this Wine lacks. Try D3DLOSS_HIDE_DEVICE4=1.");
}

static HRESULT STDMETHODCALLTYPE register_event(ID3D11Device4 *iface, HANDLE event, DWORD *cookie)
{
    return binding_register_event(binding_find(inner_of(iface)), event, cookie);
}

static void STDMETHODCALLTYPE unregister_event(ID3D11Device4 *iface, DWORD cookie)
{
    listeners_remove(&binding_find(inner_of(iface))->client.listeners, cookie);
}

/* The backend's own pointer gives no ID3D11Device3: a program that asks only for that has a way to
 * do without, and no use for the event. */
static HRESULT STDMETHODCALLTYPE query_interface(ID3D11Device4 *iface, REFIID iid, void **out)
{
    return ID3D11Device2_QueryInterface(
        inner_of(iface), IsEqualIID(iid, &IID_ID3D11Device3) ? &IID_ID3D11Device4 : iid, out);
}

static void fill_vtable(ID3D11Device4Vtbl *vtable)
{
    memcpy(vtable, forward_vtable, sizeof(ID3D11Device2Vtbl));
#define FILL(method, ...) vtable->method = device4_##method;
    NEWER_CREATORS(FILL)
    vtable->QueryInterface = query_interface;
    vtable->GetImmediateContext2 = get_immediate_context2;
    vtable->GetImmediateContext3 = get_immediate_context3;
    vtable->WriteToSubresource = write_to_subresource;
    vtable->ReadFromSubresource = read_from_subresource;
    vtable->RegisterDeviceRemovedEvent = register_event;
    vtable->UnregisterDeviceRemoved = unregister_event;
}

void device4_init(struct device4 *device4, ID3D11Device2 *inner)
{
    static ID3D11Device4Vtbl vtable;
    static struct lock lock; /* guards its filling */

    lock_acquire(&lock);
    if (!vtable.QueryInterface)
        fill_vtable(&vtable);
    lock_release(&lock);
    *device4 = (struct device4){{&vtable}, inner};
}
