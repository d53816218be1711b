/* IDXGISurface, through which a Direct3D 10 or 11 texture can be read too. */
#pragma once

#include "com/direct3d.h"

#include <stdbool.h>

bool surface_is_hooked(void);
/* Hooks every surface, by way of a texture of one level. */
HRESULT surface_hook(IUnknown *texture);
