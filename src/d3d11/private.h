/* What the files of this folder share. */
#pragma once

#include "com/binding.h"
#include "com/creator.h"

HRESULT d3d11_hook_creators(ID3D11Device *iface, bool is_on12);
HRESULT d3d11_adopt_context(IUnknown *parent, IUnknown *context);
HRESULT d3d11_adopt_fence(IUnknown *parent, IUnknown *fence);

extern const struct fence_methods d3d11_fence_methods;
