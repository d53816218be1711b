#pragma once

#include "com/direct3d.h"

/* Stands in for d3d10core.dll's D3D10CoreCreateDevice. */
HRESULT WINAPI create_d3d10_device(IDXGIFactory *factory, IDXGIAdapter *adapter, UINT flags,
                                   D3D_FEATURE_LEVEL level, ID3D10Device **device);
/* mingw-w64's headers lack it. */
HRESULT WINAPI DXGIDeclareAdapterRemovalSupport(void);
