// Uses each call of d3dloss.h from C++. It needs no C library, so that any linker can link it.
#include <d3d11.h>
#include <d3dloss.h>

extern "C" int start()
{
    ID3D11Device *device;

    if (d3dloss_get_version() != D3DLOSS_VERSION ||
        FAILED(D3D11CreateDevice(nullptr, D3D_DRIVER_TYPE_HARDWARE, nullptr, 0, nullptr, 0,
                                 D3D11_SDK_VERSION, &device, nullptr, nullptr)) ||
        FAILED(d3dloss_is_watching(device)) ||
        d3dloss_remove_device(device, DXGI_ERROR_DEVICE_HUNG) != S_OK)
        ExitProcess(1);
    ExitProcess(device->GetDeviceRemovedReason() == DXGI_ERROR_DEVICE_HUNG ? 0 : 2);
}
