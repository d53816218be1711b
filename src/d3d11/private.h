/* What the files of this folder share. */
#pragma once

#include "com/binding.h"
#include "com/creator.h"

struct d3d11_device
{
    struct binding binding;
    /* For a backend that has ID3D11Device2 and lacks ID3D11Device4; otherwise both are null. */
    ID3D11Device4 ID3D11Device4_iface;
    ID3D11Device2 *backend;
};

/* Null for an object that is no Direct3D 11 device of ours. */
static inline struct d3d11_device *d3d11_device_find(const void *object)
{
    return (struct d3d11_device *)binding_find(object);
}

HRESULT d3d11_hook_creators(ID3D11Device *iface);
HRESULT d3d11_adopt_context(IUnknown *parent, IUnknown *context);
HRESULT d3d11_adopt_fence(IUnknown *parent, IUnknown *fence);

extern const struct fence_methods d3d11_fence_methods;
extern const ID3D11Device4Vtbl d3d11_device4_vtable;
