/* What the files of this folder share. */
#pragma once

#include "com/binding.h"
#include "com/creator.h"

HRESULT d3d12_hook_creators(ID3D12Device *iface);
HRESULT d3d12_adopt_fence(IUnknown *parent, IUnknown *fence);
HRESULT d3d12_adopt_queue(IUnknown *parent, IUnknown *queue);
HRESULT d3d12_adopt_resource(IUnknown *parent, IUnknown *resource);

/* A fence that is not followed, and so keeps the backend's value. A removed device makes it too. */
HRESULT d3d12_create_own_fence(ID3D12Device *iface, ID3D12Fence **fence);

typedef HRESULT(STDMETHODCALLTYPE *queue_signaller)(ID3D12CommandQueue *queue, ID3D12Fence *fence,
                                                    UINT64 value);

/* Call before the last Release of a removed device's queue, with the backend's own Signal. */
void d3d12_drain_queue(ID3D12Device *device, ID3D12CommandQueue *queue, queue_signaller signal);

extern const struct fence_methods d3d12_fence_methods;
