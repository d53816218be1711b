/* What a factory says of adapters that have come or gone. */
#pragma once

#include "com/direct3d.h"

HRESULT adapters_adopt_factory(IUnknown *factory);
