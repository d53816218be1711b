/* A removed device creates nothing. */
#include "d3d11/methods.h"
#include "d3d11/private.h"

static struct hook_set device_set, video_set;

static bool video_is_removed(ID3D11VideoDevice *iface)
{
    return any_device_removed() &&
           device_is_removed(binding_device(binding_search((IUnknown *)iface)));
}

#define DEFINE(since, ...) \
    DEFINE_CREATOR(device_set, ID3D11Device5, object_is_removed(iface), __VA_ARGS__)
D3D11_OLD_CREATORS(DEFINE)
D3D11_NEW_CREATORS(DEFINE)

#define DEFINE_VIDEO(since, ...) \
    DEFINE_CREATOR(video_set, ID3D11VideoDevice, video_is_removed(iface), __VA_ARGS__)
D3D11_VIDEO_CREATORS(DEFINE_VIDEO)

#define ENTRY(since, method, ...) HOOK(ID3D11Device5, since, method, hook_##method),
static const struct hook device_hooks[] = {D3D11_OLD_CREATORS(ENTRY) D3D11_NEW_CREATORS(ENTRY)};

#define VIDEO_ENTRY(since, method, ...) HOOK(ID3D11VideoDevice, since, method, hook_##method),
static const struct hook video_hooks[] = {D3D11_VIDEO_CREATORS(VIDEO_ENTRY)};

static struct hook_set device_set = HOOK_SET(device_hooks), video_set = HOOK_SET(video_hooks);

HRESULT d3d11_hook_creators(ID3D11Device *iface)
{
    const HRESULT hr = vtable_patch(&device_set, iface);

    return FAILED(hr)
               ? hr
               : vtable_patch_interface(&video_set, (IUnknown *)iface, &IID_ID3D11VideoDevice);
}
