/* The calls of a command list that count as operations, other than markers and events. */
#pragma once

#include "dred/recording.h"

#define OP(name) D3D12_AUTO_BREADCRUMB_OP_##name
#define RESOURCE_AT ID3D12Resource *, UINT64
#define RECTS UINT, const D3D12_RECT *
#define UAV D3D12_GPU_DESCRIPTOR_HANDLE, D3D12_CPU_DESCRIPTOR_HANDLE, ID3D12Resource *
#define DEPENDENTS UINT, ID3D12Resource *const *, const D3D12_SUBRESOURCE_RANGE_UINT64 *
#define RAYTRACING(name) D3D12_RAYTRACING_ACCELERATION_STRUCTURE_##name

/* X(the version of the interface that brought it, the method, its operation, its types...) */
/* clang-format off */
#define DRAWS(X) \
    X(, DrawInstanced, OP(DRAWINSTANCED), UINT, UINT, UINT, UINT) \
    X(, DrawIndexedInstanced, OP(DRAWINDEXEDINSTANCED), UINT, UINT, UINT, INT, UINT) \
    X(6, DispatchMesh, OP(DISPATCHMESH), UINT, UINT, UINT)

#define OTHER_WORK(X) \
    X(, Dispatch, OP(DISPATCH), UINT, UINT, UINT) \
    X(, CopyBufferRegion, OP(COPYBUFFERREGION), RESOURCE_AT, RESOURCE_AT, UINT64) \
    X(, CopyTextureRegion, OP(COPYTEXTUREREGION), const D3D12_TEXTURE_COPY_LOCATION *, UINT, UINT, \
      UINT, const D3D12_TEXTURE_COPY_LOCATION *, const D3D12_BOX *) \
    X(, CopyResource, OP(COPYRESOURCE), ID3D12Resource *, ID3D12Resource *) \
    X(, CopyTiles, OP(COPYTILES), ID3D12Resource *, const D3D12_TILED_RESOURCE_COORDINATE *, \
      const D3D12_TILE_REGION_SIZE *, RESOURCE_AT, D3D12_TILE_COPY_FLAGS) \
    X(, ResolveSubresource, OP(RESOLVESUBRESOURCE), ID3D12Resource *, UINT, ID3D12Resource *, UINT, \
      DXGI_FORMAT) \
    X(, ResourceBarrier, OP(RESOURCEBARRIER), UINT, const D3D12_RESOURCE_BARRIER *) \
    X(, ExecuteBundle, OP(EXECUTEBUNDLE), ID3D12GraphicsCommandList *) \
    X(, ClearDepthStencilView, OP(CLEARDEPTHSTENCILVIEW), D3D12_CPU_DESCRIPTOR_HANDLE, \
      D3D12_CLEAR_FLAGS, FLOAT, UINT8, RECTS) \
    X(, ClearRenderTargetView, OP(CLEARRENDERTARGETVIEW), D3D12_CPU_DESCRIPTOR_HANDLE, \
      const FLOAT *, RECTS) \
    X(, ClearUnorderedAccessViewUint, OP(CLEARUNORDEREDACCESSVIEW), UAV, const UINT *, RECTS) \
    X(, ClearUnorderedAccessViewFloat, OP(CLEARUNORDEREDACCESSVIEW), UAV, const FLOAT *, RECTS) \
    X(, ResolveQueryData, OP(RESOLVEQUERYDATA), ID3D12QueryHeap *, D3D12_QUERY_TYPE, UINT, UINT, \
      RESOURCE_AT) \
    X(, ExecuteIndirect, OP(EXECUTEINDIRECT), ID3D12CommandSignature *, UINT, RESOURCE_AT, \
      RESOURCE_AT) \
    X(1, AtomicCopyBufferUINT, OP(ATOMICCOPYBUFFERUINT), RESOURCE_AT, RESOURCE_AT, DEPENDENTS) \
    X(1, AtomicCopyBufferUINT64, OP(ATOMICCOPYBUFFERUINT64), RESOURCE_AT, RESOURCE_AT, DEPENDENTS) \
    X(1, ResolveSubresourceRegion, OP(RESOLVESUBRESOURCEREGION), ID3D12Resource *, UINT, UINT, UINT, \
      ID3D12Resource *, UINT, D3D12_RECT *, DXGI_FORMAT, D3D12_RESOLVE_MODE) \
    X(2, WriteBufferImmediate, OP(WRITEBUFFERIMMEDIATE), UINT, \
      const D3D12_WRITEBUFFERIMMEDIATE_PARAMETER *, const D3D12_WRITEBUFFERIMMEDIATE_MODE *) \
    X(3, SetProtectedResourceSession, OP(SETPROTECTEDRESOURCESESSION), \
      ID3D12ProtectedResourceSession *) \
    X(4, InitializeMetaCommand, OP(INITIALIZEMETACOMMAND), ID3D12MetaCommand *, const void *, SIZE_T) \
    X(4, ExecuteMetaCommand, OP(EXECUTEMETACOMMAND), ID3D12MetaCommand *, const void *, SIZE_T) \
    X(4, BuildRaytracingAccelerationStructure, OP(BUILDRAYTRACINGACCELERATIONSTRUCTURE), \
      const D3D12_BUILD_RAYTRACING_ACCELERATION_STRUCTURE_DESC *, UINT, \
      const RAYTRACING(POSTBUILD_INFO_DESC) *) \
    X(4, EmitRaytracingAccelerationStructurePostbuildInfo, \
      OP(EMITRAYTRACINGACCELERATIONSTRUCTUREPOSTBUILDINFO), const RAYTRACING(POSTBUILD_INFO_DESC) *, \
      UINT, const D3D12_GPU_VIRTUAL_ADDRESS *) \
    X(4, CopyRaytracingAccelerationStructure, OP(COPYRAYTRACINGACCELERATIONSTRUCTURE), \
      D3D12_GPU_VIRTUAL_ADDRESS, D3D12_GPU_VIRTUAL_ADDRESS, RAYTRACING(COPY_MODE)) \
    X(4, SetPipelineState1, OP(SETPIPELINESTATE1), ID3D12StateObject *) \
    X(4, DispatchRays, OP(DISPATCHRAYS), const D3D12_DISPATCH_RAYS_DESC *) \
    X(7, Barrier, OP_BARRIER, UINT32, const D3D12_BARRIER_GROUP *)
/* clang-format on */
