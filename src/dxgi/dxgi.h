/* DXGI, as the entry points see it. */
#pragma once

#include "com/direct3d.h"

#include <stdbool.h>

HRESULT dxgi_adopt_factory(IUnknown *parent, IUnknown *factory);
bool dxgi_has_seen_factory(void);
/* "factory" made the swap chain, and may be null. "device" is what it was made for: a device, or a
 * Direct3D 12 queue. It may be called again for the same swap chain, once that device is bound. */
HRESULT dxgi_adopt_swapchain(IUnknown *factory, IUnknown *device, IUnknown *swapchain);
