/* DXVK's and vkd3d-proton's interfaces for sharing their Vulkan objects. VR runtimes take a queue
 * through them and submit past the tap. */
#pragma once

#include "com/direct3d.h"
#include "core/device.h"

/* Both do nothing for a backend without such an interface. */
HRESULT interop_watch_d3d11(ID3D11Device *device);
HRESULT interop_watch_d3d12(ID3D12Device *device);

/* The device that the tap made for this one, or null. */
struct device *interop_find_d3d12(ID3D12Device *device);
