/* ID3D10Device: its reason, and its creating methods in the form that com/creator.h describes. */
#include "d3d10/d3d10.h"

#include "com/binding.h"
#include "com/creator.h"
#include "d3d10/results.h"

static struct hook_set set;

/* clang-format off */
#define RESOURCE_CREATOR(X, kind, desc) \
    X(ID3D10Device, Create##kind, NULL, const D3D10_##desc *, const D3D10_SUBRESOURCE_DATA *, \
      ID3D10##kind **)
#define VIEW_CREATOR(X, since, kind, desc) \
    X(since, Create##kind, NULL, ID3D10Resource *, const D3D10_##desc *, ID3D10##kind **)
#define SHADER_CREATOR(X, kind) \
    X(ID3D10Device, Create##kind, NULL, const void *, SIZE_T, ID3D10##kind **)
#define PLAIN_CREATOR(X, since, kind, desc) \
    X(since, Create##kind, NULL, const D3D10_##desc *, ID3D10##kind **)

#define CREATORS(X) \
    RESOURCE_CREATOR(X, Buffer, BUFFER_DESC) \
    RESOURCE_CREATOR(X, Texture1D, TEXTURE1D_DESC) \
    RESOURCE_CREATOR(X, Texture2D, TEXTURE2D_DESC) \
    RESOURCE_CREATOR(X, Texture3D, TEXTURE3D_DESC) \
    VIEW_CREATOR(X, ID3D10Device, ShaderResourceView, SHADER_RESOURCE_VIEW_DESC) \
    VIEW_CREATOR(X, ID3D10Device, RenderTargetView, RENDER_TARGET_VIEW_DESC) \
    VIEW_CREATOR(X, ID3D10Device, DepthStencilView, DEPTH_STENCIL_VIEW_DESC) \
    X(ID3D10Device, CreateInputLayout, NULL, const D3D10_INPUT_ELEMENT_DESC *, UINT, const void *, \
      SIZE_T, ID3D10InputLayout **) \
    SHADER_CREATOR(X, VertexShader) \
    SHADER_CREATOR(X, GeometryShader) \
    SHADER_CREATOR(X, PixelShader) \
    X(ID3D10Device, CreateGeometryShaderWithStreamOutput, NULL, const void *, SIZE_T, \
      const D3D10_SO_DECLARATION_ENTRY *, UINT, UINT, ID3D10GeometryShader **) \
    PLAIN_CREATOR(X, ID3D10Device, BlendState, BLEND_DESC) \
    PLAIN_CREATOR(X, ID3D10Device, DepthStencilState, DEPTH_STENCIL_DESC) \
    PLAIN_CREATOR(X, ID3D10Device, RasterizerState, RASTERIZER_DESC) \
    PLAIN_CREATOR(X, ID3D10Device, SamplerState, SAMPLER_DESC) \
    PLAIN_CREATOR(X, ID3D10Device, Query, QUERY_DESC) \
    PLAIN_CREATOR(X, ID3D10Device, Predicate, QUERY_DESC) \
    PLAIN_CREATOR(X, ID3D10Device, Counter, COUNTER_DESC) \
    X(ID3D10Device, OpenSharedResource, NULL, HANDLE, REFIID, void **) \
    VIEW_CREATOR(X, ID3D10Device1, ShaderResourceView1, SHADER_RESOURCE_VIEW_DESC1) \
    PLAIN_CREATOR(X, ID3D10Device1, BlendState1, BLEND_DESC1)
/* clang-format on */

#define DEFINE(since, ...) DEFINE_CREATOR(set, ID3D10Device1, object_is_removed(iface), __VA_ARGS__)
CREATORS(DEFINE)

static HRESULT STDMETHODCALLTYPE get_removed_reason(ID3D10Device1 *iface)
{
    return binding_merge_reason(binding_find(iface),
                                ORIGINALS(set, ID3D10Device1, iface)->GetDeviceRemovedReason(iface),
                                "GetDeviceRemovedReason");
}

#define ENTRY(since, method, ...) HOOK(ID3D10Device1, since, method, hook_##method),
static const struct hook hooks[] = {
    HOOK(ID3D10Device1, ID3D10Device, GetDeviceRemovedReason, get_removed_reason), CREATORS(ENTRY)};
static struct hook_set set = HOOK_SET(hooks);

HRESULT d3d10_adopt_device(IUnknown *parent, IUnknown *device)
{
    struct binding *binding;
    HRESULT hr;

    if (binding_find(device) || !(binding = binding_search(device)))
        return S_OK;
    /* First, because the calls below ask the device for this interface again. */
    if (!directory_add(&bindings, device, binding))
        return E_OUTOFMEMORY;
    if (!vtable_is_patched(&set, device) && FAILED(hr = d3d10_hook_results((ID3D10Device *)device)))
        return hr;
    return vtable_patch(&set, device);
}
