#include "dred.h"
#include "hang.h"

#include <stdint.h>

static ID3D12Device *device;
static ID3D12CommandQueue *queue;
static ID3D12CommandAllocator *allocator;
static ID3D12GraphicsCommandList *list;
static ID3D12DescriptorHeap *heap;
static ID3D12Fence *frame_fence, *removal_fence;
static IDXGISwapChain3 *swapchain;
static UINT64 frame;

static HRESULT create(IDXGIFactory2 *factory, IDXGIAdapter1 *adapter, HWND window, HANDLE removed)
{
    const D3D12_COMMAND_QUEUE_DESC queue_desc = {.Type = D3D12_COMMAND_LIST_TYPE_DIRECT};
    const D3D12_DESCRIPTOR_HEAP_DESC heap_desc = {.Type = D3D12_DESCRIPTOR_HEAP_TYPE_RTV,
                                                  .NumDescriptors = 1};
    IDXGISwapChain1 *swapchain1;
    HRESULT hr;

    frame = 0;
    dred_enable();
    /* Every fence of a removed device reads UINT64_MAX, so a wait for that value is the event. */
    if (FAILED(hr = D3D12CreateDevice((IUnknown *)adapter, D3D_FEATURE_LEVEL_11_0,
                                      &IID_ID3D12Device, (void **)&device)) ||
        FAILED(hr = ID3D12Device_CreateFence(device, 0, 0, &IID_ID3D12Fence,
                                             (void **)&removal_fence)) ||
        FAILED(hr = ID3D12Fence_SetEventOnCompletion(removal_fence, UINT64_MAX, removed)))
        return hr;

    if (FAILED(
            hr = ID3D12Device_CreateFence(device, 0, 0, &IID_ID3D12Fence, (void **)&frame_fence)) ||
        FAILED(hr = ID3D12Device_CreateCommandQueue(device, &queue_desc, &IID_ID3D12CommandQueue,
                                                    (void **)&queue)) ||
        FAILED(hr = ID3D12Device_CreateCommandAllocator(
                   device, queue_desc.Type, &IID_ID3D12CommandAllocator, (void **)&allocator)) ||
        FAILED(hr = ID3D12Device_CreateCommandList(device, 0, queue_desc.Type, allocator, NULL,
                                                   &IID_ID3D12GraphicsCommandList,
                                                   (void **)&list)) ||
        FAILED(hr = ID3D12GraphicsCommandList_Close(list)) ||
        FAILED(hr = ID3D12Device_CreateDescriptorHeap(device, &heap_desc, &IID_ID3D12DescriptorHeap,
                                                      (void **)&heap)) ||
        FAILED(hr = IDXGIFactory2_CreateSwapChainForHwnd(factory, (IUnknown *)queue, window,
                                                         &swapchain_desc, NULL, NULL, &swapchain1)))
        return hr;
    ID3D12CommandQueue_SetName(queue, L"Main");
    ID3D12GraphicsCommandList_SetName(list, L"Frame");
    hr = IDXGISwapChain1_QueryInterface(swapchain1, &IID_IDXGISwapChain3, (void **)&swapchain);
    RELEASE(swapchain1);
    return hr;
}

static void destroy(void)
{
    if (device && FAILED(ID3D12Device_GetDeviceRemovedReason(device)))
        dred_explain(device);
    hang_release();
    RELEASE(swapchain);
    RELEASE(heap);
    RELEASE(list);
    RELEASE(allocator);
    RELEASE(queue);
    RELEASE(frame_fence);
    RELEASE(removal_fence);
    RELEASE(device);
}

static void change_state(ID3D12Resource *buffer, D3D12_RESOURCE_STATES from,
                         D3D12_RESOURCE_STATES to)
{
    const D3D12_RESOURCE_BARRIER barrier = {
        .Transition = {.pResource = buffer, .StateBefore = from, .StateAfter = to}};

    ID3D12GraphicsCommandList_ResourceBarrier(list, 1, &barrier);
}

static HRESULT draw(const float colour[4])
{
    D3D12_CPU_DESCRIPTOR_HANDLE view;
    ID3D12Resource *buffer;
    HRESULT hr;

    if (FAILED(hr = IDXGISwapChain3_GetBuffer(swapchain,
                                              IDXGISwapChain3_GetCurrentBackBufferIndex(swapchain),
                                              &IID_ID3D12Resource, (void **)&buffer)))
        return hr;
    ID3D12DescriptorHeap_GetCPUDescriptorHandleForHeapStart(heap, &view);
    ID3D12Device_CreateRenderTargetView(device, buffer, NULL, view);

    ID3D12CommandAllocator_Reset(allocator);
    ID3D12GraphicsCommandList_Reset(list, allocator, NULL);
    change_state(buffer, D3D12_RESOURCE_STATE_PRESENT, D3D12_RESOURCE_STATE_RENDER_TARGET);
    ID3D12GraphicsCommandList_ClearRenderTargetView(list, view, colour, 0, NULL);
    if (is_to_hang && frame == FRAMES_PER_REPORT)
    {
        is_to_hang = false;
        say("recording a dispatch that is far too large", "");
        hang_record(device, list);
    }
    change_state(buffer, D3D12_RESOURCE_STATE_RENDER_TARGET, D3D12_RESOURCE_STATE_PRESENT);
    ID3D12GraphicsCommandList_Close(list);
    ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&list);
    RELEASE(buffer);

    /* This wait also ends when the device is removed. */
    if (FAILED(hr = IDXGISwapChain3_Present(swapchain, 0, 0)) ||
        FAILED(hr = ID3D12CommandQueue_Signal(queue, frame_fence, ++frame)))
        return hr;
    return ID3D12Fence_SetEventOnCompletion(frame_fence, frame, NULL);
}

static HRESULT get_removed_reason(void)
{
    return ID3D12Device_GetDeviceRemovedReason(device);
}

const struct renderer d3d12_renderer = {create, destroy, draw, get_removed_reason};
