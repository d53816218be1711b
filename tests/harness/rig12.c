#include "harness/rig.h"

#define ROW_PITCH (RIG_SIZE * 4)

ID3D12Fence *rig12_fence(struct rig *rig)
{
    ID3D12Fence *fence;

    assert_ok(ID3D12Device_CreateFence(rig->d12.device, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    return fence;
}

HRESULT rig12_buffer(struct rig *rig, D3D12_HEAP_TYPE type, UINT64 size, ID3D12Resource **buffer)
{
    const D3D12_HEAP_PROPERTIES heap = {.Type = type};
    const D3D12_RESOURCE_DESC desc = {
        .Dimension = D3D12_RESOURCE_DIMENSION_BUFFER,
        .Width = size,
        .Height = 1,
        .DepthOrArraySize = 1,
        .MipLevels = 1,
        .SampleDesc = {.Count = 1},
        .Layout = D3D12_TEXTURE_LAYOUT_ROW_MAJOR,
    };
    const D3D12_RESOURCE_STATES state = type == D3D12_HEAP_TYPE_UPLOAD
                                            ? D3D12_RESOURCE_STATE_GENERIC_READ
                                            : D3D12_RESOURCE_STATE_COPY_DEST;

    return ID3D12Device_CreateCommittedResource(rig->d12.device, &heap, 0, &desc, state, NULL,
                                                &IID_ID3D12Resource, (void **)buffer);
}

HRESULT rig12_texture(const struct rig12 *d, UINT size, D3D12_RESOURCE_STATES state,
                      ID3D12Resource **texture)
{
    const D3D12_HEAP_PROPERTIES heap = {.Type = D3D12_HEAP_TYPE_DEFAULT};
    const D3D12_RESOURCE_DESC desc = {
        .Dimension = D3D12_RESOURCE_DIMENSION_TEXTURE2D,
        .Width = size,
        .Height = size,
        .DepthOrArraySize = 1,
        .MipLevels = 1,
        .Format = DXGI_FORMAT_R8G8B8A8_UNORM,
        .SampleDesc = {.Count = 1},
        .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET,
    };

    return ID3D12Device_CreateCommittedResource(d->device, &heap, 0, &desc, state, NULL,
                                                &IID_ID3D12Resource, (void **)texture);
}

D3D12_CPU_DESCRIPTOR_HANDLE rig12_view(const struct rig12 *d)
{
    D3D12_CPU_DESCRIPTOR_HANDLE view;

    ID3D12DescriptorHeap_GetCPUDescriptorHandleForHeapStart(d->heap, &view);
    return view;
}

HRESULT rig12_furnish(struct rig *rig)
{
    const D3D12_COMMAND_QUEUE_DESC queue = {.Type = D3D12_COMMAND_LIST_TYPE_DIRECT};
    const D3D12_DESCRIPTOR_HEAP_DESC views = {.Type = D3D12_DESCRIPTOR_HEAP_TYPE_RTV,
                                              .NumDescriptors = 1};
    struct rig12 *d = &rig->d12;
    HRESULT hr;

    rig->api = &rig_d3d12;
    rig->device = (IUnknown *)d->device;
    d->value = 0;
    if (FAILED(hr = ID3D12Device_CreateCommandQueue(d->device, &queue, &IID_ID3D12CommandQueue,
                                                    (void **)&d->queue)) ||
        FAILED(hr = ID3D12Device_CreateCommandAllocator(
                   d->device, queue.Type, &IID_ID3D12CommandAllocator, (void **)&d->allocator)) ||
        FAILED(hr = ID3D12Device_CreateCommandList(d->device, 0, queue.Type, d->allocator, NULL,
                                                   &IID_ID3D12GraphicsCommandList,
                                                   (void **)&d->list)) ||
        FAILED(
            hr = ID3D12Device_CreateFence(d->device, 0, 0, &IID_ID3D12Fence, (void **)&d->fence)) ||
        FAILED(hr = ID3D12Device_CreateFence(d->device, 0, 0, &IID_ID3D12Fence,
                                             (void **)&d->listener_fence)) ||
        FAILED(hr = ID3D12Device_CreateDescriptorHeap(d->device, &views, &IID_ID3D12DescriptorHeap,
                                                      (void **)&d->heap)) ||
        FAILED(hr = rig12_texture(d, RIG_SIZE, D3D12_RESOURCE_STATE_RENDER_TARGET, &d->target)) ||
        FAILED(hr = rig12_buffer(rig, D3D12_HEAP_TYPE_READBACK, (UINT64)ROW_PITCH * RIG_SIZE,
                                 &d->readback)))
        return hr;
    rig->presenter = (IUnknown *)d->queue;
    ID3D12Device_CreateRenderTargetView(d->device, d->target, NULL, rig12_view(d));
    return ID3D12GraphicsCommandList_Close(d->list);
}

static HRESULT create(struct rig *rig)
{
    const HRESULT hr = D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device,
                                         (void **)&rig->d12.device);
    return FAILED(hr) ? hr : rig12_furnish(rig);
}

static HRESULT wait_for_queue(struct rig12 *d)
{
    const HRESULT hr = ID3D12CommandQueue_Signal(d->queue, d->fence, ++d->value);

    return FAILED(hr) ? hr : ID3D12Fence_SetEventOnCompletion(d->fence, d->value, NULL);
}

static ULONG destroy(struct rig *rig)
{
    struct rig12 *d = &rig->d12;

    if (d->queue && d->fence)
        wait_for_queue(d);
    RELEASE(d->list);
    RELEASE(d->allocator);
    RELEASE(d->target);
    RELEASE(d->readback);
    RELEASE(d->heap);
    RELEASE(d->queue);
    RELEASE(d->fence);
    RELEASE(d->listener_fence);
    return RELEASE(d->device);
}

static void change_state(const struct rig12 *d, D3D12_RESOURCE_STATES from,
                         D3D12_RESOURCE_STATES to)
{
    const D3D12_RESOURCE_BARRIER barrier = {
        .Transition = {.pResource = d->target, .StateBefore = from, .StateAfter = to}};

    ID3D12GraphicsCommandList_ResourceBarrier(d->list, 1, &barrier);
}

void rig12_copy_target(const struct rig12 *d)
{
    const D3D12_TEXTURE_COPY_LOCATION source = {.pResource = d->target};
    const D3D12_TEXTURE_COPY_LOCATION destination = {
        .pResource = d->readback,
        .Type = D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
        .PlacedFootprint.Footprint = {DXGI_FORMAT_R8G8B8A8_UNORM, RIG_SIZE, RIG_SIZE, 1, ROW_PITCH},
    };

    change_state(d, D3D12_RESOURCE_STATE_RENDER_TARGET, D3D12_RESOURCE_STATE_COPY_SOURCE);
    ID3D12GraphicsCommandList_CopyTextureRegion(d->list, &destination, 0, 0, 0, &source, NULL);
    change_state(d, D3D12_RESOURCE_STATE_COPY_SOURCE, D3D12_RESOURCE_STATE_RENDER_TARGET);
}

static void draw(struct rig *rig)
{
    const float colour[4] = {(float)rig->shade / 255, 0, 0, 1};
    struct rig12 *d = &rig->d12;

    if (!d->has_unfenced_work && ID3D12Fence_GetCompletedValue(d->fence) >= d->value)
        ID3D12CommandAllocator_Reset(d->allocator);
    d->has_unfenced_work = false;
    ID3D12GraphicsCommandList_Reset(d->list, d->allocator, NULL);
    ID3D12GraphicsCommandList_ClearRenderTargetView(d->list, rig12_view(d), colour, 0, NULL);
    rig12_copy_target(d);
    ID3D12GraphicsCommandList_Close(d->list);
    ID3D12CommandQueue_ExecuteCommandLists(d->queue, 1, (ID3D12CommandList **)&d->list);
    ID3D12CommandQueue_Signal(d->queue, d->fence, ++d->value);
}

static HRESULT read_back(struct rig *rig, BYTE *shade)
{
    struct rig12 *d = &rig->d12;
    const BYTE *data;
    HRESULT hr;

    if (FAILED(hr = ID3D12Fence_SetEventOnCompletion(d->fence, d->value, NULL)) ||
        FAILED(hr = ID3D12Resource_Map(d->readback, 0, NULL, (void **)&data)))
        return hr;
    *shade = *data;
    ID3D12Resource_Unmap(d->readback, 0, &(D3D12_RANGE){0});
    return hr;
}

static HRESULT add_listener(struct rig *rig, HANDLE event)
{
    return ID3D12Fence_SetEventOnCompletion(rig->d12.listener_fence, UINT64_MAX, event);
}

static HRESULT reason(struct rig *rig)
{
    return ID3D12Device_GetDeviceRemovedReason(rig->d12.device);
}

const struct rig_api rig_d3d12 = {create, destroy, draw, read_back, add_listener, reason};
