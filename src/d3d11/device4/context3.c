#include "d3d11/device4/context3.h"

#include "com/parameters.h"

#define COORDINATE const D3D11_TILED_RESOURCE_COORDINATE *
#define REGION const D3D11_TILE_REGION_SIZE *

/* X(method, its types...) */
/* clang-format off */
#define REFUSED(X) \
    X(UpdateTileMappings, ID3D11Resource *, UINT, COORDINATE, REGION, ID3D11Buffer *, UINT, \
      const UINT *, const UINT *, const UINT *, UINT) \
    X(CopyTileMappings, ID3D11Resource *, COORDINATE, ID3D11Resource *, COORDINATE, REGION, UINT) \
    X(ResizeTilePool, ID3D11Buffer *, UINT64)
#define IGNORED(X) \
    X(CopyTiles, ID3D11Resource *, COORDINATE, REGION, ID3D11Buffer *, UINT64, UINT) \
    X(UpdateTiles, ID3D11Resource *, COORDINATE, REGION, const void *, UINT) \
    X(TiledResourceBarrier, ID3D11DeviceChild *, ID3D11DeviceChild *) \
    X(SetMarkerInt, const WCHAR *, int) \
    X(BeginEventInt, const WCHAR *, int) \
    X(SetHardwareProtectionState, BOOL)
/* clang-format on */

#define DEFINE_REFUSED(method, ...)                                                \
    static HRESULT STDMETHODCALLTYPE context_##method(ID3D11DeviceContext3 *iface, \
                                                      PARAMETERS(__VA_ARGS__))     \
    {                                                                              \
        return E_INVALIDARG;                                                       \
    }
REFUSED(DEFINE_REFUSED)

#define DEFINE_IGNORED(method, ...)                                             \
    static void STDMETHODCALLTYPE context_##method(ID3D11DeviceContext3 *iface, \
                                                   PARAMETERS(__VA_ARGS__))     \
    {                                                                           \
    }
IGNORED(DEFINE_IGNORED)

static BOOL STDMETHODCALLTYPE is_annotation_enabled(ID3D11DeviceContext3 *iface)
{
    return FALSE;
}

static void STDMETHODCALLTYPE end_event(ID3D11DeviceContext3 *iface)
{
}

static void STDMETHODCALLTYPE get_protection_state(ID3D11DeviceContext3 *iface, BOOL *is_enabled)
{
    *is_enabled = FALSE;
}

/* No other thread may use the context, so the waiting is done here. */
static void wait_for_work(ID3D11DeviceContext3 *iface)
{
    ID3D11Asynchronous *query;
    ID3D11Device *device;

    ID3D11DeviceContext3_GetDevice(iface, &device);
    if (SUCCEEDED(ID3D11Device_CreateQuery(device, &(D3D11_QUERY_DESC){.Query = D3D11_QUERY_EVENT},
                                           (ID3D11Query **)&query)))
    {
        ID3D11DeviceContext3_End(iface, query);
        while (ID3D11DeviceContext3_GetData(iface, query, NULL, 0, 0) == S_FALSE)
            SwitchToThread();
        ID3D11Asynchronous_Release(query);
    }
    ID3D11Device_Release(device);
}

static void STDMETHODCALLTYPE flush1(ID3D11DeviceContext3 *iface, D3D11_CONTEXT_TYPE type,
                                     HANDLE event)
{
    ID3D11DeviceContext3_Flush(iface);
    if (!event || ID3D11DeviceContext3_GetType(iface) != D3D11_DEVICE_CONTEXT_IMMEDIATE)
        return;
    wait_for_work(iface);
    SetEvent(event);
}

void context3_fill_vtable(ID3D11DeviceContext3Vtbl *vtable)
{
#define FILL(method, ...) vtable->method = context_##method;
    REFUSED(FILL)
    IGNORED(FILL)
    vtable->IsAnnotationEnabled = is_annotation_enabled;
    vtable->EndEvent = end_event;
    vtable->Flush1 = flush1;
    vtable->GetHardwareProtectionState = get_protection_state;
}
