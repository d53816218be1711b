/* A small renderer on either API, so that one case can test both. API says which. */
#pragma once

#include "harness/test.h"

#define RIG_SIZE 64

enum rig_flags
{
    RIG_SWAPCHAIN = 1,
    RIG_WAITABLE = 2 | RIG_SWAPCHAIN, /* with a frame-latency object */
};

struct rig11
{
    ID3D11Device *device;
    ID3D11Device4 *device4; /* null on a bare backend that lacks it */
    ID3D11DeviceContext *context;
    ID3D11Texture2D *target, *copy, *staging;
    ID3D11RenderTargetView *view;
    DWORD cookie;
};

struct rig12
{
    ID3D12Device *device;
    ID3D12CommandQueue *queue;
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList *list;
    ID3D12Resource *target, *readback;
    ID3D12DescriptorHeap *heap;
    ID3D12Fence *fence, *listener_fence;
    UINT64 value;
    bool has_unfenced_work;
};

struct rig
{
    const struct rig_api *api;
    IUnknown *device;         /* holds no reference */
    IUnknown *presenter;      /* what a swap chain is created for; holds none either */
    struct fault_device *gpu; /* null where there is no Vulkan device */
    HWND window;
    IDXGIFactory2 *factory;
    IDXGISwapChain1 *swapchain;
    BYTE shade;            /* of the last frame drawn */
    unsigned int presents; /* that rig_frame has made on this device */
    struct rig11 d11;
    struct rig12 d12;
};

struct rig_api
{
    HRESULT (*create)(struct rig *rig);
    ULONG (*destroy)(struct rig *rig);
    void (*draw)(struct rig *rig);
    HRESULT (*read)(struct rig *rig, BYTE *shade);
    HRESULT (*listen)(struct rig *rig, HANDLE event);
    HRESULT (*reason)(struct rig *rig);
};

extern const struct rig_api rig_d3d11, rig_d3d12;

/* For a device that the test has made in its own way, and stored in the rig. */
HRESULT rig11_furnish(struct rig *rig);
HRESULT rig12_furnish(struct rig *rig);
/* Square RGBA render targets. */
D3D11_TEXTURE2D_DESC rig11_texture_desc(UINT size);
HRESULT rig12_texture(const struct rig12 *d, UINT size, D3D12_RESOURCE_STATES state,
                      ID3D12Resource **texture);
D3D12_CPU_DESCRIPTOR_HANDLE rig12_view(const struct rig12 *d);
/* Records the copy that rig_read reads. */
void rig12_copy_target(const struct rig12 *d);
ID3D12Fence *rig12_fence(struct rig *rig);
HRESULT rig12_buffer(struct rig *rig, D3D12_HEAP_TYPE type, UINT64 size, ID3D12Resource **buffer);

HWND create_window(void);
DXGI_SWAP_CHAIN_DESC1 rig_swapchain_desc(unsigned int flags);

/* The rig starts zeroed, and keeps its API and window from one device to the next. A failure
 * leaves it ready for rig_destroy. */
HRESULT rig_try_create(struct rig *rig, unsigned int flags);
void rig_create(struct rig *rig, unsigned int flags);
/* Returns the device's last count. */
ULONG rig_destroy(struct rig *rig);
/* For a device that the test has just made in its own way. */
void rig_follow_newest_gpu(struct rig *rig);
/* Skips the case if the backend lacks its API. Creating a rig does that too. */
void rig_need_api(void);
/* Skips the case if the device has no Vulkan device behind it. */
void rig_need_gpu(const struct rig *rig);

/* Submits a clear to a new shade, and a copy of it, and does not wait. */
void rig_draw(struct rig *rig);
/* Waits for that and reads it back. E_UNEXPECTED means the wrong shade, where commands execute. */
HRESULT rig_read(struct rig *rig);
/* Presents if there is a swap chain, draws and reads. Returns the first failure. */
HRESULT rig_frame(struct rig *rig);

/* Returns when the GPU is idle, even with a backend that presents on its own thread. */
void rig_settle(struct rig *rig);
/* Asks to be told of removal, in the API's documented way. Returns the event. */
HANDLE rig_listen(struct rig *rig);
HRESULT rig_reason(struct rig *rig);
/* Makes the GPU hang, and submits work to it. */
void rig_hang(struct rig *rig);
/* The same, and lets it be stalled for long enough to take the blame for a loss. */
void rig_stall(struct rig *rig);
/* Loses the Vulkan device, or forces the removal where there is none. */
void rig_lose(struct rig *rig);
/* The same, and waits until the device is removed. */
void rig_remove(struct rig *rig);
/* Releases everything, and draws with a new device on the same window. */
void rig_recover(struct rig *rig);
