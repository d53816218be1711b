/* A removed device creates nothing. */
#include "com/surface.h"
#include "d2d/direct2d.h"
#include "d3d11/methods.h"
#include "d3d11/private.h"

#include <d3d11on12.h>

static struct hook_set device_set, video_set, on12_set;

/* By a texture of our own, since the program's may have more levels than a surface can. */
static HRESULT hook_surfaces(ID3D11Device *device)
{
    static const D3D11_TEXTURE2D_DESC desc = {
        .Width = 1,
        .Height = 1,
        .MipLevels = 1,
        .ArraySize = 1,
        .Format = DXGI_FORMAT_R8G8B8A8_UNORM,
        .SampleDesc = {.Count = 1},
        .Usage = D3D11_USAGE_STAGING,
        .CPUAccessFlags = D3D11_CPU_ACCESS_READ,
    };
    ID3D11Texture2D *texture;
    HRESULT hr;

    if (FAILED(ORIGINALS(device_set, ID3D11Device, device)
                   ->CreateTexture2D(device, &desc, NULL, &texture)))
        return S_OK;
    hr = surface_hook((IUnknown *)texture);
    ID3D11Texture2D_Release(texture);
    return hr;
}

#define DEFINE_TEXTURE_ADOPTER(name, type, description)                                            \
    static HRESULT name(IUnknown *parent, IUnknown *texture)                                       \
    {                                                                                              \
        description desc;                                                                          \
        if (surface_is_hooked())                                                                   \
            return S_OK;                                                                           \
        type##_GetDesc((type *)texture, &desc);                                                    \
        return desc.CPUAccessFlags & D3D11_CPU_ACCESS_READ ? hook_surfaces((ID3D11Device *)parent) \
                                                           : S_OK;                                 \
    }
DEFINE_TEXTURE_ADOPTER(adopt_texture, ID3D11Texture2D, D3D11_TEXTURE2D_DESC)
DEFINE_TEXTURE_ADOPTER(adopt_texture1d, ID3D11Texture1D, D3D11_TEXTURE1D_DESC)

/* By another of the device's interfaces. */
static bool is_removed(IUnknown *iface)
{
    return any_device_removed() && device_is_removed(binding_device(binding_search(iface)));
}

#define DEFINE(since, ...) \
    DEFINE_CREATOR(device_set, ID3D11Device5, object_is_removed(iface), __VA_ARGS__)
D3D11_CREATORS(DEFINE)

#define DEFINE_VIDEO(since, ...) \
    DEFINE_CREATOR(video_set, ID3D11VideoDevice, is_removed((IUnknown *)iface), __VA_ARGS__)
D3D11_VIDEO_CREATORS(DEFINE_VIDEO)

DEFINE_CREATOR(on12_set, ID3D11On12Device, is_removed((IUnknown *)iface), CreateWrappedResource,
               NULL, IUnknown *, const D3D11_RESOURCE_FLAGS *, D3D12_RESOURCE_STATES,
               D3D12_RESOURCE_STATES, REFIID, void **)

#define ENTRY(since, method, ...) HOOK(ID3D11Device5, since, method, hook_##method),
static const struct hook device_hooks[] = {D3D11_CREATORS(ENTRY)};

#define VIDEO_ENTRY(since, method, ...) HOOK(ID3D11VideoDevice, since, method, hook_##method),
static const struct hook video_hooks[] = {D3D11_VIDEO_CREATORS(VIDEO_ENTRY)};

static const struct hook on12_hooks[] = {
    HOOK(ID3D11On12Device, ID3D11On12Device, CreateWrappedResource, hook_CreateWrappedResource),
};

static struct hook_set device_set = HOOK_SET(device_hooks), video_set = HOOK_SET(video_hooks),
                       on12_set = HOOK_SET(on12_hooks);

HRESULT d3d11_hook_creators(ID3D11Device *iface, bool is_on12)
{
    HRESULT hr = vtable_patch(&device_set, iface);

    if (SUCCEEDED(hr))
        hr = vtable_patch_interface(&video_set, (IUnknown *)iface, &IID_ID3D11VideoDevice);
    if (SUCCEEDED(hr) && is_on12)
        hr = vtable_patch_interface(&on12_set, (IUnknown *)iface, &IID_ID3D11On12Device);
    return hr;
}
