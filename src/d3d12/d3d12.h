/* Direct3D 12, as the entry points see it. */
#pragma once

#include "com/direct3d.h"
#include "vulkan/pairing.h"

/* Takes the result of a call that created a device during "pairing", hooks and binds the device,
 * and gives the result for the program. */
HRESULT d3d12_finish_creation(HRESULT hr, const struct pairing *pairing, void **out);
/* Hooks what D3D12GetInterface gave, if devices can come from it. */
HRESULT d3d12_adopt_interface(IUnknown *parent, IUnknown *object);
/* For a device that D3D12CreateDevice has just given: if that is a removed one, swaps it for one
 * that works, or fails. */
HRESULT d3d12_avoid_removed(PFN_D3D12_GET_INTERFACE get_interface, IUnknown *adapter,
                            D3D_FEATURE_LEVEL level, REFIID iid, void **out);
