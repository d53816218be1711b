/* A removed device creates nothing. The tables have the form that com/creator.h describes. */
#include "com/d3d12_parameters.h"
#include "d3d12/newest.h"
#include "d3d12/private.h"

static struct hook_set device_set, newest_set, library_set;

static HRESULT adopt_library(IUnknown *parent, IUnknown *library)
{
    return vtable_patch_as(&library_set, library, &IID_ID3D12PipelineLibrary);
}

/* clang-format off */
#define DEVICE_CREATORS(X) \
    X(ID3D12Device, CreateCommandQueue, d3d12_adopt_queue, const D3D12_COMMAND_QUEUE_DESC *, \
      OUT_OBJECT) \
    X(ID3D12Device, CreateCommandAllocator, NULL, D3D12_COMMAND_LIST_TYPE, OUT_OBJECT) \
    X(ID3D12Device, CreateGraphicsPipelineState, NULL, const D3D12_GRAPHICS_PIPELINE_STATE_DESC *, \
      OUT_OBJECT) \
    X(ID3D12Device, CreateComputePipelineState, NULL, const D3D12_COMPUTE_PIPELINE_STATE_DESC *, \
      OUT_OBJECT) \
    X(ID3D12Device, CreateCommandList, NULL, UINT, D3D12_COMMAND_LIST_TYPE, \
      ID3D12CommandAllocator *, ID3D12PipelineState *, OUT_OBJECT) \
    X(ID3D12Device, CreateDescriptorHeap, NULL, const D3D12_DESCRIPTOR_HEAP_DESC *, OUT_OBJECT) \
    X(ID3D12Device, CreateRootSignature, NULL, UINT, const void *, SIZE_T, OUT_OBJECT) \
    X(ID3D12Device, CreateCommittedResource, d3d12_adopt_resource, HEAP, \
      RESOURCE(RESOURCE_DESC, RESOURCE_STATES), OUT_OBJECT) \
    X(ID3D12Device, CreateHeap, NULL, const D3D12_HEAP_DESC *, OUT_OBJECT) \
    X(ID3D12Device, CreatePlacedResource, d3d12_adopt_resource, ID3D12Heap *, UINT64, \
      RESOURCE(RESOURCE_DESC, RESOURCE_STATES), OUT_OBJECT) \
    X(ID3D12Device, CreateReservedResource, d3d12_adopt_resource, \
      RESOURCE(RESOURCE_DESC, RESOURCE_STATES), OUT_OBJECT) \
    X(ID3D12Device, CreateSharedHandle, NULL, ID3D12DeviceChild *, const SECURITY_ATTRIBUTES *, \
      DWORD, LPCWSTR, HANDLE *) \
    X(ID3D12Device, OpenSharedHandle, NULL, HANDLE, OUT_OBJECT) \
    X(ID3D12Device, CreateFence, d3d12_adopt_fence, UINT64, D3D12_FENCE_FLAGS, OUT_OBJECT) \
    X(ID3D12Device, CreateQueryHeap, NULL, const D3D12_QUERY_HEAP_DESC *, OUT_OBJECT) \
    X(ID3D12Device, CreateCommandSignature, NULL, const D3D12_COMMAND_SIGNATURE_DESC *, \
      ID3D12RootSignature *, OUT_OBJECT) \
    X(ID3D12Device1, CreatePipelineLibrary, adopt_library, const void *, SIZE_T, OUT_OBJECT) \
    X(ID3D12Device2, CreatePipelineState, NULL, const D3D12_PIPELINE_STATE_STREAM_DESC *, \
      OUT_OBJECT) \
    X(ID3D12Device3, OpenExistingHeapFromAddress, NULL, const void *, OUT_OBJECT) \
    X(ID3D12Device3, OpenExistingHeapFromFileMapping, NULL, HANDLE, OUT_OBJECT) \
    X(ID3D12Device4, CreateCommandList1, NULL, UINT, D3D12_COMMAND_LIST_TYPE, \
      D3D12_COMMAND_LIST_FLAGS, OUT_OBJECT) \
    X(ID3D12Device4, CreateProtectedResourceSession, NULL, \
      const D3D12_PROTECTED_RESOURCE_SESSION_DESC *, OUT_OBJECT) \
    X(ID3D12Device4, CreateCommittedResource1, d3d12_adopt_resource, HEAP, \
      RESOURCE(RESOURCE_DESC, RESOURCE_STATES), SESSION, OUT_OBJECT) \
    X(ID3D12Device4, CreateHeap1, NULL, const D3D12_HEAP_DESC *, SESSION, OUT_OBJECT) \
    X(ID3D12Device4, CreateReservedResource1, d3d12_adopt_resource, \
      RESOURCE(RESOURCE_DESC, RESOURCE_STATES), SESSION, OUT_OBJECT) \
    X(ID3D12Device5, CreateLifetimeTracker, NULL, ID3D12LifetimeOwner *, OUT_OBJECT) \
    X(ID3D12Device5, CreateMetaCommand, NULL, REFGUID, UINT, const void *, SIZE_T, OUT_OBJECT) \
    X(ID3D12Device5, CreateStateObject, NULL, const D3D12_STATE_OBJECT_DESC *, OUT_OBJECT) \
    X(ID3D12Device7, AddToStateObject, NULL, const D3D12_STATE_OBJECT_DESC *, ID3D12StateObject *, \
      OUT_OBJECT) \
    X(ID3D12Device7, CreateProtectedResourceSession1, NULL, \
      const D3D12_PROTECTED_RESOURCE_SESSION_DESC1 *, OUT_OBJECT) \
    X(ID3D12Device8, CreateCommittedResource2, d3d12_adopt_resource, HEAP, \
      RESOURCE(RESOURCE_DESC1, RESOURCE_STATES), SESSION, OUT_OBJECT) \
    X(ID3D12Device8, CreatePlacedResource1, d3d12_adopt_resource, ID3D12Heap *, UINT64, \
      RESOURCE(RESOURCE_DESC1, RESOURCE_STATES), OUT_OBJECT) \
    X(ID3D12Device9, CreateShaderCacheSession, NULL, const D3D12_SHADER_CACHE_SESSION_DESC *, \
      OUT_OBJECT) \
    X(ID3D12Device9, CreateCommandQueue1, d3d12_adopt_queue, const D3D12_COMMAND_QUEUE_DESC *, \
      REFIID, OUT_OBJECT) \
    X(ID3D12Device10, CreateCommittedResource3, d3d12_adopt_resource, HEAP, \
      RESOURCE(RESOURCE_DESC1, BARRIER_LAYOUT), SESSION, FORMATS, OUT_OBJECT) \
    X(ID3D12Device10, CreatePlacedResource2, d3d12_adopt_resource, ID3D12Heap *, UINT64, \
      RESOURCE(RESOURCE_DESC1, BARRIER_LAYOUT), FORMATS, OUT_OBJECT) \
    X(ID3D12Device10, CreateReservedResource2, d3d12_adopt_resource, \
      RESOURCE(RESOURCE_DESC, BARRIER_LAYOUT), SESSION, FORMATS, OUT_OBJECT)

#define LIBRARY_CREATORS(X) \
    X(ID3D12PipelineLibrary, LoadGraphicsPipeline, NULL, LPCWSTR, \
      const D3D12_GRAPHICS_PIPELINE_STATE_DESC *, OUT_OBJECT) \
    X(ID3D12PipelineLibrary, LoadComputePipeline, NULL, LPCWSTR, \
      const D3D12_COMPUTE_PIPELINE_STATE_DESC *, OUT_OBJECT) \
    X(ID3D12PipelineLibrary1, LoadPipeline, NULL, LPCWSTR, \
      const D3D12_PIPELINE_STATE_STREAM_DESC *, OUT_OBJECT)
/* clang-format on */

#define DEFINE(since, ...) \
    DEFINE_CREATOR(device_set, ID3D12Device10, object_is_removed(iface), __VA_ARGS__)
DEVICE_CREATORS(DEFINE)

#define DEFINE_LIBRARY(since, ...)                      \
    DEFINE_CREATOR(library_set, ID3D12PipelineLibrary1, \
                   d3d12_child_is_removed((ID3D12DeviceChild *)iface), __VA_ARGS__)
LIBRARY_CREATORS(DEFINE_LIBRARY)

#define DEFINE_NEWEST(since, method, ...) \
    DEFINE_CREATOR(newest_set, NewestDevice, object_is_removed(iface), method, NULL, __VA_ARGS__)
#define DEFINE_REFUSED(since, method, ...)                                                       \
    static HRESULT STDMETHODCALLTYPE hook_##method(NewestDevice *iface, PARAMETERS(__VA_ARGS__)) \
    {                                                                                            \
        return object_is_removed(iface) ? DXGI_ERROR_DEVICE_REMOVED                              \
                                        : ORIGINALS(newest_set, NewestDevice, iface)             \
                                              ->method(iface, ARGUMENTS(__VA_ARGS__));           \
    }
#define LEAVE(method)
NEWEST_METHODS(DEFINE_NEWEST, DEFINE_REFUSED, LEAVE)

#define NEWEST_ENTRY(since, method, ...) HOOK(NewestDevice, since, method, hook_##method),
static const struct hook newest_hooks[] = {NEWEST_METHODS(NEWEST_ENTRY, NEWEST_ENTRY, LEAVE)};

#define ENTRY(since, method, ...) HOOK(ID3D12Device10, since, method, hook_##method),
static const struct hook device_hooks[] = {DEVICE_CREATORS(ENTRY)};

#define LIBRARY_ENTRY(since, method, ...) \
    HOOK(ID3D12PipelineLibrary1, since, method, hook_##method),
static const struct hook library_hooks[] = {LIBRARY_CREATORS(LIBRARY_ENTRY)};

static struct hook_set device_set = HOOK_SET(device_hooks), newest_set = HOOK_SET(newest_hooks),
                       library_set = HOOK_SET(library_hooks);

HRESULT d3d12_create_own_fence(ID3D12Device *iface, ID3D12Fence **fence)
{
    return ORIGINALS(device_set, ID3D12Device, iface)
        ->CreateFence(iface, 0, D3D12_FENCE_FLAG_NONE, &IID_ID3D12Fence, (void **)fence);
}

HRESULT d3d12_hook_creators(ID3D12Device *iface)
{
    const HRESULT hr = vtable_patch(&device_set, iface);

    return FAILED(hr) ? hr : vtable_patch(&newest_set, iface);
}
