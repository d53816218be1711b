/* Wine casts the objects that it is given back to its own, so each method that takes one must be
 * spared a facade. A program that never makes one gets none of these hooks. */
#pragma once

#include "com/direct3d.h"

/* Call before the device's first facade is made. */
HRESULT unwrap_start(ID3D11Device2 *device);
