/* Direct3D 10. Both backends make it another face of a Direct3D 11 device, whose fate it shares. */
#pragma once

#include "com/direct3d.h"

/* Hooks an ID3D10Device, if its Direct3D 11 device is bound. */
HRESULT d3d10_adopt_device(IUnknown *parent, IUnknown *device);
