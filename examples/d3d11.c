#include "renderer.h"

static ID3D11Device *device;
static ID3D11Device4 *device4;
static ID3D11DeviceContext *context;
static IDXGISwapChain1 *swapchain;
static ID3D11RenderTargetView *view;
static DWORD cookie;

static HRESULT create(IDXGIFactory2 *factory, IDXGIAdapter1 *adapter, HWND window, HANDLE removed)
{
    ID3D11Resource *buffer;
    HRESULT hr;

    if (FAILED(hr = D3D11CreateDevice((IDXGIAdapter *)adapter, D3D_DRIVER_TYPE_UNKNOWN, NULL, 0,
                                      NULL, 0, D3D11_SDK_VERSION, &device, NULL, &context)))
        return hr;
    /* Where there is no event, the result of Present still tells. */
    if (SUCCEEDED(ID3D11Device_QueryInterface(device, &IID_ID3D11Device4, (void **)&device4)) &&
        FAILED(ID3D11Device4_RegisterDeviceRemovedEvent(device4, removed, &cookie)))
        RELEASE(device4);

    if (FAILED(hr = IDXGIFactory2_CreateSwapChainForHwnd(
                   factory, (IUnknown *)device, window, &swapchain_desc, NULL, NULL, &swapchain)) ||
        FAILED(hr = IDXGISwapChain1_GetBuffer(swapchain, 0, &IID_ID3D11Resource, (void **)&buffer)))
        return hr;
    hr = ID3D11Device_CreateRenderTargetView(device, buffer, NULL, &view);
    RELEASE(buffer);
    return hr;
}

static void destroy(void)
{
    if (device4)
        ID3D11Device4_UnregisterDeviceRemoved(device4, cookie);
    RELEASE(view);
    RELEASE(swapchain);
    /* Direct3D 11 destroys a swap chain only when the context has let go of it. */
    if (context)
    {
        ID3D11DeviceContext_ClearState(context);
        ID3D11DeviceContext_Flush(context);
    }
    RELEASE(context);
    RELEASE(device4);
    RELEASE(device);
}

static HRESULT draw(const float colour[4])
{
    ID3D11DeviceContext_ClearRenderTargetView(context, view, colour);
    return IDXGISwapChain1_Present(swapchain, 0, 0);
}

static HRESULT get_removed_reason(void)
{
    return ID3D11Device_GetDeviceRemovedReason(device);
}

const struct renderer d3d11_renderer = {create, destroy, draw, get_removed_reason};
