/* Wine's Direct2D, which never looks whether its device is removed. */
#pragma once

#include "com/direct3d.h"

/* An adopter for a device's new context state. Direct2D makes one for each render target, so the
 * first is the moment to hook it, if it is loaded. */
HRESULT direct2d_notice(IUnknown *device, IUnknown *state);
