/* Direct3D 12, as the entry points see it. */
#pragma once

#include "com/direct3d.h"
#include "dred/dred.h"

/* One call that may make a device. */
struct d3d12_creation
{
    struct pairing pairing;
    struct dred_features dred;
};

/* "factory" is null for D3D12CreateDevice. */
void d3d12_begin_creation(struct d3d12_creation *creation, ID3D12DeviceFactory *factory);
/* Takes the call's result, hooks and binds the device, and gives the result for the program. */
HRESULT d3d12_finish_creation(struct d3d12_creation *creation, HRESULT hr, void **out);
/* Hooks what D3D12GetInterface gave, if devices can come from it. */
HRESULT d3d12_adopt_interface(IUnknown *parent, IUnknown *object);
/* For a device that D3D12CreateDevice has just given: if that is a removed one, swaps it for one
 * that works, or fails. */
HRESULT d3d12_avoid_removed(PFN_D3D12_GET_INTERFACE get_interface, IUnknown *adapter,
                            D3D_FEATURE_LEVEL level, REFIID iid, void **out);
