#include "d3d11/device4/unwrap.h"

#include "com/parameters.h"
#include "d3d11/device4/facade.h"
#include "loader/vtable.h"

static struct hook_set context_set, device_set;

#define RESOURCE ID3D11Resource *
#define UAV ID3D11UnorderedAccessView *
#define BOX const D3D11_BOX *

/* X(the interface that brought the method, its result, the method, its types...) */
/* clang-format off */
#define CONTEXT_METHODS(X) \
    X(ID3D11DeviceContext, HRESULT, Map, RESOURCE, UINT, D3D11_MAP, UINT, D3D11_MAPPED_SUBRESOURCE *) \
    X(ID3D11DeviceContext, HRESULT, GetData, ID3D11Asynchronous *, void *, UINT, UINT) \
    X(ID3D11DeviceContext, FLOAT, GetResourceMinLOD, RESOURCE)
#define CONTEXT_COMMANDS(X) \
    X(ID3D11DeviceContext, void, Unmap, RESOURCE, UINT) \
    X(ID3D11DeviceContext, void, Begin, ID3D11Asynchronous *) \
    X(ID3D11DeviceContext, void, End, ID3D11Asynchronous *) \
    X(ID3D11DeviceContext, void, RSSetState, ID3D11RasterizerState *) \
    X(ID3D11DeviceContext, void, CopySubresourceRegion, RESOURCE, UINT, UINT, UINT, UINT, RESOURCE, \
      UINT, BOX) \
    X(ID3D11DeviceContext, void, CopyResource, RESOURCE, RESOURCE) \
    X(ID3D11DeviceContext, void, UpdateSubresource, RESOURCE, UINT, BOX, const void *, UINT, UINT) \
    X(ID3D11DeviceContext, void, CopyStructureCount, ID3D11Buffer *, UINT, UAV) \
    X(ID3D11DeviceContext, void, ClearRenderTargetView, ID3D11RenderTargetView *, const FLOAT *) \
    X(ID3D11DeviceContext, void, ClearUnorderedAccessViewUint, UAV, const UINT *) \
    X(ID3D11DeviceContext, void, ClearUnorderedAccessViewFloat, UAV, const FLOAT *) \
    X(ID3D11DeviceContext, void, GenerateMips, ID3D11ShaderResourceView *) \
    X(ID3D11DeviceContext, void, SetResourceMinLOD, RESOURCE, FLOAT) \
    X(ID3D11DeviceContext, void, ResolveSubresource, RESOURCE, UINT, RESOURCE, UINT, DXGI_FORMAT) \
    X(ID3D11DeviceContext1, void, CopySubresourceRegion1, RESOURCE, UINT, UINT, UINT, UINT, \
      RESOURCE, UINT, BOX, UINT) \
    X(ID3D11DeviceContext1, void, UpdateSubresource1, RESOURCE, UINT, BOX, const void *, UINT, UINT, \
      UINT) \
    X(ID3D11DeviceContext1, void, DiscardResource, RESOURCE) \
    X(ID3D11DeviceContext1, void, DiscardView, ID3D11View *) \
    X(ID3D11DeviceContext1, void, ClearView, ID3D11View *, const FLOAT *, const D3D11_RECT *, UINT) \
    X(ID3D11DeviceContext1, void, DiscardView1, ID3D11View *, const D3D11_RECT *, UINT)
#define DEVICE_METHODS(X) \
    X(ID3D11Device, HRESULT, CreateShaderResourceView, RESOURCE, \
      const D3D11_SHADER_RESOURCE_VIEW_DESC *, ID3D11ShaderResourceView **) \
    X(ID3D11Device, HRESULT, CreateUnorderedAccessView, RESOURCE, \
      const D3D11_UNORDERED_ACCESS_VIEW_DESC *, ID3D11UnorderedAccessView **) \
    X(ID3D11Device, HRESULT, CreateRenderTargetView, RESOURCE, \
      const D3D11_RENDER_TARGET_VIEW_DESC *, ID3D11RenderTargetView **) \
    X(ID3D11Device, HRESULT, CreateDepthStencilView, RESOURCE, \
      const D3D11_DEPTH_STENCIL_VIEW_DESC *, ID3D11DepthStencilView **)
#define STAGES(X) X(VS) X(HS) X(DS) X(GS) X(PS) X(CS)

#define UNWRAP(argument) \
    _Generic((argument), \
        RESOURCE: unwrap_in_place, \
        UAV: unwrap_in_place, \
        ID3D11Asynchronous *: unwrap_in_place, \
        ID3D11RasterizerState *: unwrap_in_place, \
        ID3D11RenderTargetView *: unwrap_in_place, \
        ID3D11ShaderResourceView *: unwrap_in_place, \
        ID3D11View *: unwrap_in_place, \
        default: leave)(&(argument))
/* clang-format on */

static void unwrap_in_place(void *argument)
{
    *(IUnknown **)argument = facade_unwrap(*(IUnknown **)argument);
}

static void leave(const void *argument)
{
}

/* "give" is the word return, or nothing. */
#define DEFINE(set, type, give, result, method, ...)                                    \
    static result STDMETHODCALLTYPE hook_##method(type *iface, PARAMETERS(__VA_ARGS__)) \
    {                                                                                   \
        EACH_ARGUMENT(UNWRAP, __VA_ARGS__);                                             \
        give ORIGINALS(set, type, iface)->method(iface, ARGUMENTS(__VA_ARGS__));        \
    }
#define DEFINE_METHOD(since, ...) DEFINE(context_set, ID3D11DeviceContext1, return, __VA_ARGS__)
#define DEFINE_COMMAND(since, ...) DEFINE(context_set, ID3D11DeviceContext1, , __VA_ARGS__)
#define DEFINE_DEVICE(since, ...) DEFINE(device_set, ID3D11Device, return, __VA_ARGS__)
CONTEXT_METHODS(DEFINE_METHOD)
CONTEXT_COMMANDS(DEFINE_COMMAND)
DEVICE_METHODS(DEFINE_DEVICE)

#define REAL(iface) ORIGINALS(context_set, ID3D11DeviceContext1, iface)

struct views
{
    IUnknown *items[D3D11_COMMONSHADER_INPUT_RESOURCE_SLOT_COUNT];
};

/* A count that is too high is invalid, or says to keep the views that are set. */
static const void *unwrap_all(struct views *copy, UINT count, const void *views)
{
    if (!views || count > ARRAY_SIZE(copy->items))
        return views;
    for (UINT i = 0; i < count; ++i)
        copy->items[i] = facade_unwrap(((IUnknown *const *)views)[i]);
    return copy->items;
}

#define DEFINE_STAGE(stage)                                                                      \
    static void STDMETHODCALLTYPE set_resources_##stage(ID3D11DeviceContext1 *iface, UINT first, \
                                                        UINT count,                              \
                                                        ID3D11ShaderResourceView *const *views)  \
    {                                                                                            \
        struct views copy;                                                                       \
        REAL(iface)->stage##SetShaderResources(iface, first, count,                              \
                                               unwrap_all(&copy, count, views));                 \
    }
STAGES(DEFINE_STAGE)

static void STDMETHODCALLTYPE set_compute_views(ID3D11DeviceContext1 *iface, UINT first, UINT count,
                                                UAV const *views, const UINT *counters)
{
    struct views copy;

    REAL(iface)->CSSetUnorderedAccessViews(iface, first, count, unwrap_all(&copy, count, views),
                                           counters);
}

static void STDMETHODCALLTYPE set_targets(ID3D11DeviceContext1 *iface, UINT count,
                                          ID3D11RenderTargetView *const *targets,
                                          ID3D11DepthStencilView *depth)
{
    struct views copy;

    REAL(iface)->OMSetRenderTargets(iface, count, unwrap_all(&copy, count, targets), depth);
}

static void STDMETHODCALLTYPE set_targets_and_views(ID3D11DeviceContext1 *iface, UINT target_count,
                                                    ID3D11RenderTargetView *const *targets,
                                                    ID3D11DepthStencilView *depth, UINT first,
                                                    UINT count, UAV const *views,
                                                    const UINT *counters)
{
    struct views target_copy, view_copy;

    REAL(iface)->OMSetRenderTargetsAndUnorderedAccessViews(
        iface, target_count, unwrap_all(&target_copy, target_count, targets), depth, first, count,
        unwrap_all(&view_copy, count, views), counters);
}

#define CONTEXT_HOOK(method, function) \
    HOOK(ID3D11DeviceContext1, ID3D11DeviceContext, method, function)
#define STAGE_ENTRY(stage) CONTEXT_HOOK(stage##SetShaderResources, set_resources_##stage),
#define CONTEXT_ENTRY(since, result, method, ...) \
    HOOK(ID3D11DeviceContext1, since, method, hook_##method),
#define DEVICE_ENTRY(since, result, method, ...) HOOK(ID3D11Device, since, method, hook_##method),

/* clang-format off */
static const struct hook context_hooks[] = {
    CONTEXT_HOOK(CSSetUnorderedAccessViews, set_compute_views),
    CONTEXT_HOOK(OMSetRenderTargets, set_targets),
    CONTEXT_HOOK(OMSetRenderTargetsAndUnorderedAccessViews, set_targets_and_views),
    STAGES(STAGE_ENTRY)
    CONTEXT_METHODS(CONTEXT_ENTRY)
    CONTEXT_COMMANDS(CONTEXT_ENTRY)
};
/* clang-format on */
static const struct hook device_hooks[] = {DEVICE_METHODS(DEVICE_ENTRY)};
static struct hook_set context_set = HOOK_SET(context_hooks), device_set = HOOK_SET(device_hooks);

/* Wine's deferred contexts share the immediate one's vtable. */
HRESULT unwrap_start(ID3D11Device2 *device)
{
    ID3D11DeviceContext *context;
    HRESULT hr;

    ID3D11Device2_GetImmediateContext(device, &context);
    hr = vtable_patch(&context_set, context);
    ID3D11DeviceContext_Release(context);
    return FAILED(hr) ? hr : vtable_patch(&device_set, device);
}
