/* Direct3D 12, as the entry points see it. */
#pragma once

#include "com/direct3d.h"
#include "vulkan/pairing.h"

/* Takes the result of a call that created a device during "pairing", hooks and binds the device,
 * and gives the result for the program. */
HRESULT d3d12_finish_creation(HRESULT hr, const struct pairing *pairing, void **out);
/* Hooks what D3D12GetInterface gave, if devices can come from it. */
HRESULT d3d12_adopt_interface(IUnknown *parent, IUnknown *object);
