#include "com/backend.h"

#include "loader/query.h"

bool backend_is_dxvk_factory(IUnknown *factory)
{
    return peek_interface(factory, &IID_IDXGIVkInteropFactory);
}

/* DXVK comes first because it logs every interface that it does not know. */
const char *backend_of_d3d11(ID3D11Device *device)
{
    if (peek_interface((IUnknown *)device, &IID_IDXGIVkInteropDevice))
        return BACKEND_DXVK;
    return peek_interface((IUnknown *)device, &IID_IWineDXGIDevice) ? BACKEND_WINED3D
                                                                    : "an unknown backend";
}

/* Wine's vkd3d has no interface of its own. */
const char *backend_of_d3d12(ID3D12Device *device)
{
    return peek_interface((IUnknown *)device, &IID_ID3D12DXVKInteropDevice) ? BACKEND_VKD3D_PROTON
                                                                            : BACKEND_VKD3D;
}
