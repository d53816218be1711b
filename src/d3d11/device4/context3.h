/* The methods of ID3D11DeviceContext2 and 3, for a backend that has no tiled resources, annotations
 * or protected content, and says so. */
#pragma once

#include "com/direct3d.h"

void context3_fill_vtable(ID3D11DeviceContext3Vtbl *vtable);
