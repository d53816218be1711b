/* Runs of parameter types that Direct3D 12's creation methods share, for tables of them. */
#pragma once

#include "com/direct3d.h"

/* clang-format off */
#define OUT_OBJECT REFIID, void **
#define HEAP const D3D12_HEAP_PROPERTIES *, D3D12_HEAP_FLAGS
#define SESSION ID3D12ProtectedResourceSession *
#define RESOURCE(desc, state) const D3D12_##desc *, D3D12_##state, const D3D12_CLEAR_VALUE *
#if D3D12_SDK_VERSION < 610
#define FORMATS UINT32, DXGI_FORMAT *
#else
#define FORMATS UINT32, const DXGI_FORMAT *
#endif
/* clang-format on */
