#include "harness/rig.h"

D3D11_TEXTURE2D_DESC rig11_texture_desc(UINT size)
{
    return (D3D11_TEXTURE2D_DESC){
        .Width = size,
        .Height = size,
        .MipLevels = 1,
        .ArraySize = 1,
        .Format = DXGI_FORMAT_R8G8B8A8_UNORM,
        .SampleDesc = {.Count = 1},
        .BindFlags = D3D11_BIND_RENDER_TARGET,
    };
}

HRESULT rig11_furnish(struct rig *rig)
{
    struct rig11 *d = &rig->d11;
    D3D11_TEXTURE2D_DESC desc = rig11_texture_desc(RIG_SIZE);
    HRESULT hr;

    rig->api = &rig_d3d11;
    rig->device = rig->presenter = (IUnknown *)d->device;
    QUERY(d->device, ID3D11Device4, &d->device4);
    ID3D11Device_GetImmediateContext(d->device, &d->context);
    if (FAILED(hr = ID3D11Device_CreateTexture2D(d->device, &desc, NULL, &d->target)) ||
        FAILED(hr = ID3D11Device_CreateTexture2D(d->device, &desc, NULL, &d->copy)) ||
        FAILED(hr = ID3D11Device_CreateRenderTargetView(d->device, (ID3D11Resource *)d->target,
                                                        NULL, &d->view)))
        return hr;
    desc.Usage = D3D11_USAGE_STAGING;
    desc.BindFlags = 0;
    desc.CPUAccessFlags = D3D11_CPU_ACCESS_READ | D3D11_CPU_ACCESS_WRITE;
    return ID3D11Device_CreateTexture2D(d->device, &desc, NULL, &d->staging);
}

static HRESULT create(struct rig *rig)
{
    const HRESULT hr = D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0,
                                         D3D11_SDK_VERSION, &rig->d11.device, NULL, NULL);

    return FAILED(hr) ? hr : rig11_furnish(rig);
}

static ULONG destroy(struct rig *rig)
{
    struct rig11 *d = &rig->d11;

    RELEASE(d->view);
    RELEASE(d->target);
    RELEASE(d->copy);
    RELEASE(d->staging);
    RELEASE(d->context);
    RELEASE(d->device4);
    return RELEASE(d->device);
}

static void draw(struct rig *rig)
{
    const float colour[4] = {(float)rig->shade / 255, 0, 0, 1};
    const struct rig11 *d = &rig->d11;

    ID3D11DeviceContext_ClearRenderTargetView(d->context, d->view, colour);
    /* Wine 10's Vulkan renderer misreads a cleared target copied straight to a staging texture. */
    ID3D11DeviceContext_CopyResource(d->context, (ID3D11Resource *)d->copy,
                                     (ID3D11Resource *)d->target);
    ID3D11DeviceContext_CopyResource(d->context, (ID3D11Resource *)d->staging,
                                     (ID3D11Resource *)d->copy);
    ID3D11DeviceContext_Flush(d->context);
}

static HRESULT read_back(struct rig *rig, BYTE *shade)
{
    const struct rig11 *d = &rig->d11;
    D3D11_MAPPED_SUBRESOURCE mapped;
    const HRESULT hr = ID3D11DeviceContext_Map(d->context, (ID3D11Resource *)d->staging, 0,
                                               D3D11_MAP_READ, 0, &mapped);

    if (FAILED(hr))
        return hr;
    *shade = *(const BYTE *)mapped.pData;
    ID3D11DeviceContext_Unmap(d->context, (ID3D11Resource *)d->staging, 0);
    return hr;
}

static HRESULT add_listener(struct rig *rig, HANDLE event)
{
    struct rig11 *d = &rig->d11;

    return d->device4 ? ID3D11Device4_RegisterDeviceRemovedEvent(d->device4, event, &d->cookie)
                      : E_NOINTERFACE;
}

static HRESULT reason(struct rig *rig)
{
    return ID3D11Device_GetDeviceRemovedReason(rig->d11.device);
}

const struct rig_api rig_d3d11 = {create, destroy, draw, read_back, add_listener, reason};
