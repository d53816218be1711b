/* Direct3D 11, as the entry points see it. */
#pragma once

#include "com/direct3d.h"
#include "core/device.h"

/* Hooks a new device and binds it to "device". */
HRESULT d3d11_adopt_device(ID3D11Device *iface, struct device *device, bool is_on12);
