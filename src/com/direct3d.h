/* The Direct3D headers, in the one order that works: DirectX-Headers must come first, since
 * mingw-w64 has older files of the same names. */
#pragma once

#include <windows.h>

#include <directx/d3d12.h>

#include <d3d11_4.h>
#include <dxgi1_6.h>
