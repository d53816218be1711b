/* What the files of this folder share. */
#pragma once

#include "com/binding.h"
#include "com/creator.h"

HRESULT d3d12_hook_creators(ID3D12Device *iface);
HRESULT d3d12_adopt_fence(IUnknown *parent, IUnknown *fence);
HRESULT d3d12_adopt_queue(IUnknown *parent, IUnknown *queue);
HRESULT d3d12_adopt_resource(IUnknown *parent, IUnknown *resource);

extern const struct fence_methods d3d12_fence_methods;
