/* The Map and GetData methods of Direct3D 10's objects. */
#pragma once

#include "com/direct3d.h"

/* Hooks them all at once, by objects of our own, since a program may get any of them from a
 * Direct3D 11 object. The device's creating methods must be the backend's still. */
HRESULT d3d10_hook_results(ID3D10Device *device);
