/* ID3D12Device11 to 15, under names of our own, so that no header's version matters. */
#pragma once

#include "com/direct3d.h"

DEFINE_GUID(IID_Device13, 0x14eecffc, 0x4df8, 0x40f7, 0xa1, 0x18, 0x5c, 0x81, 0x6f, 0x45, 0x69,
            0x5e);
DEFINE_GUID(IID_Device14, 0x5f6e592d, 0xd895, 0x44c2, 0x8e, 0x4a, 0x88, 0xad, 0x49, 0x26, 0xd3,
            0x23);
DEFINE_GUID(IID_Device15, 0x76cff76f, 0x1e9b, 0x4450, 0x8c, 0xdc, 0x34, 0xf1, 0xaf, 0x78, 0x8e,
            0x5b);

typedef struct NewestDevice
{
    const struct NewestDeviceVtbl *lpVtbl;
} NewestDevice;

#define OUT_DESCRIPTOR D3D12_CPU_DESCRIPTOR_HANDLE

/* In the order of the vtable. X(the interface that brought the method, the method, its types...)
 * returns an object; Y returns none; Z(method) is one that we leave alone. */
/* clang-format off */
#define NEWEST_METHODS(X, Y, Z) \
    Z(CreateSampler2) \
    Z(GetResourceAllocationInfo3) \
    X(Device13, OpenExistingHeapFromAddress1, const void *, SIZE_T, REFIID, void **) \
    X(Device14, CreateRootSignatureFromSubobjectInLibrary, UINT, const void *, SIZE_T, LPCWSTR, \
      REFIID, void **) \
    Z(RegisterTrimNotificationCallback) \
    Z(UnregisterTrimNotificationCallback) \
    Y(Device15, TryCreateShaderResourceView, ID3D12Resource *, \
      const D3D12_SHADER_RESOURCE_VIEW_DESC *, OUT_DESCRIPTOR) \
    Y(Device15, TryCreateUnorderedAccessView, ID3D12Resource *, ID3D12Resource *, \
      const D3D12_UNORDERED_ACCESS_VIEW_DESC *, OUT_DESCRIPTOR) \
    Y(Device15, TryCreateConstantBufferView, const D3D12_CONSTANT_BUFFER_VIEW_DESC *, OUT_DESCRIPTOR) \
    Y(Device15, TryCreateSampler2, const struct D3D12_SAMPLER_DESC2 *, OUT_DESCRIPTOR) \
    Y(Device15, TryCreateRenderTargetView, ID3D12Resource *, const D3D12_RENDER_TARGET_VIEW_DESC *, \
      OUT_DESCRIPTOR) \
    Y(Device15, TryCreateDepthStencilView, ID3D12Resource *, const D3D12_DEPTH_STENCIL_VIEW_DESC *, \
      OUT_DESCRIPTOR) \
    Y(Device15, TryCreateSamplerFeedbackUnorderedAccessView, ID3D12Resource *, ID3D12Resource *, \
      OUT_DESCRIPTOR) \
    X(Device15, CreateQueryHeap1, const D3D12_QUERY_HEAP_DESC *, UINT, REFIID, void **) \
    Y(Device15, ResolveQueryData, ID3D12QueryHeap *, D3D12_QUERY_TYPE, UINT, UINT, void *)
/* clang-format on */

struct D3D12_SAMPLER_DESC2;

typedef struct NewestDeviceVtbl
{
    ID3D12Device10Vtbl older;
#define DECLARE(since, method, ...) HRESULT(STDMETHODCALLTYPE *method)(NewestDevice *, __VA_ARGS__);
#define SKIP(method) void (*method)(void);
    NEWEST_METHODS(DECLARE, DECLARE, SKIP)
#undef DECLARE
#undef SKIP
} NewestDeviceVtbl;
