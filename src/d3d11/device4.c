/* ID3D11Device4 for Wine before 10.9, which lacks it. The object shares the device's identity and
 * count, and passes the older methods on. */
#include "base/log.h"
#include "d3d11/methods.h"
#include "d3d11/private.h"

static struct d3d11_device *impl_from_ID3D11Device4(ID3D11Device4 *iface)
{
    return CONTAINER_OF(iface, struct d3d11_device, ID3D11Device4_iface);
}

/* clang-format off */
#define BARE_METHODS(X) \
    X(ULONG, AddRef) \
    X(ULONG, Release) \
    X(D3D_FEATURE_LEVEL, GetFeatureLevel) \
    X(UINT, GetCreationFlags) \
    X(HRESULT, GetDeviceRemovedReason) \
    X(UINT, GetExceptionMode)

#define RESULT_METHODS(X) \
    X(QueryInterface, REFIID, void **) \
    X(CheckFormatSupport, DXGI_FORMAT, UINT *) \
    X(CheckMultisampleQualityLevels, DXGI_FORMAT, UINT, UINT *) \
    X(CheckCounter, const D3D11_COUNTER_DESC *, D3D11_COUNTER_TYPE *, UINT *, LPSTR, UINT *, LPSTR, \
      UINT *, LPSTR, UINT *) \
    X(CheckFeatureSupport, D3D11_FEATURE, void *, UINT) \
    X(GetPrivateData, REFGUID, UINT *, void *) \
    X(SetPrivateData, REFGUID, UINT, const void *) \
    X(SetPrivateDataInterface, REFGUID, const IUnknown *) \
    X(SetExceptionMode, UINT) \
    X(CheckMultisampleQualityLevels1, DXGI_FORMAT, UINT, UINT, UINT *)

#define VOID_METHODS(X) \
    X(CheckCounterInfo, D3D11_COUNTER_INFO *) \
    X(GetImmediateContext, ID3D11DeviceContext **) \
    X(GetImmediateContext1, ID3D11DeviceContext1 **) \
    X(GetImmediateContext2, ID3D11DeviceContext2 **) \
    X(GetResourceTiling, ID3D11Resource *, UINT *, D3D11_PACKED_MIP_DESC *, D3D11_TILE_SHAPE *, \
      UINT *, UINT, D3D11_SUBRESOURCE_TILING *)

/* X(method, the older method and its arguments, the new interface, the other types...). Each newer
 * description only adds fields at the end of the older one. */
#define UPGRADED_METHODS(X) \
    X(CreateTexture2D1, CreateTexture2D(backend, (const D3D11_TEXTURE2D_DESC *)a3, a2, old), \
      ID3D11Texture2D1, const D3D11_TEXTURE2D_DESC1 *, const D3D11_SUBRESOURCE_DATA *) \
    X(CreateTexture3D1, CreateTexture3D(backend, (const D3D11_TEXTURE3D_DESC *)a3, a2, old), \
      ID3D11Texture3D1, const D3D11_TEXTURE3D_DESC1 *, const D3D11_SUBRESOURCE_DATA *) \
    X(CreateRasterizerState2, \
      CreateRasterizerState1(backend, (const D3D11_RASTERIZER_DESC1 *)a2, old), \
      ID3D11RasterizerState2, const D3D11_RASTERIZER_DESC2 *) \
    X(CreateShaderResourceView1, \
      CreateShaderResourceView(backend, a3, (const D3D11_SHADER_RESOURCE_VIEW_DESC *)a2, old), \
      ID3D11ShaderResourceView1, ID3D11Resource *, const D3D11_SHADER_RESOURCE_VIEW_DESC1 *) \
    X(CreateUnorderedAccessView1, \
      CreateUnorderedAccessView(backend, a3, (const D3D11_UNORDERED_ACCESS_VIEW_DESC *)a2, old), \
      ID3D11UnorderedAccessView1, ID3D11Resource *, const D3D11_UNORDERED_ACCESS_VIEW_DESC1 *) \
    X(CreateRenderTargetView1, \
      CreateRenderTargetView(backend, a3, (const D3D11_RENDER_TARGET_VIEW_DESC *)a2, old), \
      ID3D11RenderTargetView1, ID3D11Resource *, const D3D11_RENDER_TARGET_VIEW_DESC1 *) \
    X(CreateQuery1, CreateQuery(backend, (const D3D11_QUERY_DESC *)a2, old), \
      ID3D11Query1, const D3D11_QUERY_DESC1 *) \
    X(CreateDeferredContext3, CreateDeferredContext(backend, a2, old), ID3D11DeviceContext3, UINT)
/* clang-format on */

#define BACKEND_OF(iface) ID3D11Device2 *backend = impl_from_ID3D11Device4(iface)->backend

#define DEFINE_BARE(type, method)                                        \
    static type STDMETHODCALLTYPE device4_##method(ID3D11Device4 *iface) \
    {                                                                    \
        BACKEND_OF(iface);                                               \
        return backend->lpVtbl->method(backend);                         \
    }
BARE_METHODS(DEFINE_BARE)

#define DEFINE_RESULT(method, ...)                                             \
    static HRESULT STDMETHODCALLTYPE device4_##method(ID3D11Device4 *iface,    \
                                                      PARAMETERS(__VA_ARGS__)) \
    {                                                                          \
        BACKEND_OF(iface);                                                     \
        return backend->lpVtbl->method(backend, ARGUMENTS(__VA_ARGS__));       \
    }
RESULT_METHODS(DEFINE_RESULT)

#define DEFINE_OLD_CREATOR(since, method, adopt, ...) DEFINE_RESULT(method, __VA_ARGS__)
D3D11_OLD_CREATORS(DEFINE_OLD_CREATOR)

#define DEFINE_VOID(method, ...)                                                                  \
    static void STDMETHODCALLTYPE device4_##method(ID3D11Device4 *iface, PARAMETERS(__VA_ARGS__)) \
    {                                                                                             \
        BACKEND_OF(iface);                                                                        \
        backend->lpVtbl->method(backend, ARGUMENTS(__VA_ARGS__));                                 \
    }
VOID_METHODS(DEFINE_VOID)

/* Gives the older object out only if it has the newer interface: its vtable may be too short. */
static HRESULT upgrade(HRESULT hr, IUnknown *older, const IID *iid, void **out)
{
    if (out)
        *out = NULL;
    if (FAILED(hr) || !out || !older)
        return hr;
    hr = IUnknown_QueryInterface(older, iid, out);
    IUnknown_Release(older);
    return hr;
}

#define DEFINE_UPGRADED(method, call, type, ...)                                        \
    static HRESULT STDMETHODCALLTYPE device4_##method(ID3D11Device4 *iface,             \
                                                      PARAMETERS(__VA_ARGS__, type **)) \
    {                                                                                   \
        BACKEND_OF(iface);                                                              \
        IUnknown *older = NULL;                                                         \
        void *old = a1 ? &older : NULL;                                                 \
        const HRESULT hr = backend->lpVtbl->call;                                       \
        return upgrade(hr, older, &IID_##type, (void **)a1);                            \
    }
UPGRADED_METHODS(DEFINE_UPGRADED)

static void STDMETHODCALLTYPE get_immediate_context3(ID3D11Device4 *iface,
                                                     ID3D11DeviceContext3 **out)
{
    ID3D11DeviceContext *context;

    device4_GetImmediateContext(iface, &context);
    if (FAILED(upgrade(S_OK, (IUnknown *)context, &IID_ID3D11DeviceContext3, (void **)out)))
        LOG_ONCE(LOG_WARN,
                 "The program wants an ID3D11DeviceContext3, which this Wine lacks. If it now "
                 "fails, set D3DLOSS_HIDE_DEVICE4=1.");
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
    return binding_register_event(&impl_from_ID3D11Device4(iface)->binding, event, cookie);
}

static void STDMETHODCALLTYPE unregister_event(ID3D11Device4 *iface, DWORD cookie)
{
    listeners_remove(&impl_from_ID3D11Device4(iface)->binding.client.listeners, cookie);
}

#define SLOT(method, ...) .method = device4_##method,
#define BARE_SLOT(type, method) .method = device4_##method,
#define CREATOR_SLOT(since, method, ...) .method = device4_##method,

/* clang-format off */
const ID3D11Device4Vtbl d3d11_device4_vtable = {
    BARE_METHODS(BARE_SLOT)
    RESULT_METHODS(SLOT)
    VOID_METHODS(SLOT)
    D3D11_OLD_CREATORS(CREATOR_SLOT)
    UPGRADED_METHODS(SLOT)
    .GetImmediateContext3 = get_immediate_context3,
    .WriteToSubresource = write_to_subresource,
    .ReadFromSubresource = read_from_subresource,
    .RegisterDeviceRemovedEvent = register_event,
    .UnregisterDeviceRemoved = unregister_event,
};
/* clang-format on */
