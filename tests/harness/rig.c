#include "harness/rig.h"

#include <stdlib.h>
#include <string.h>

HWND create_window(void)
{
    HWND window = CreateWindowW(L"static", L"d3dloss test", WS_OVERLAPPEDWINDOW | WS_VISIBLE, 0, 0,
                                160, 120, NULL, NULL, NULL, NULL);

    assert_non_null(window);
    pump_messages();
    return window;
}

DXGI_SWAP_CHAIN_DESC1 rig_swapchain_desc(unsigned int flags)
{
    return (DXGI_SWAP_CHAIN_DESC1){
        .Width = RIG_SIZE,
        .Height = RIG_SIZE,
        .Format = DXGI_FORMAT_R8G8B8A8_UNORM,
        .SampleDesc = {.Count = 1},
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = 2,
        .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD,
        .Flags = flags == RIG_WAITABLE ? DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT : 0,
    };
}

void rig_need_api(void)
{
    if (setting_is("API", "d3d12") && setting_is("TEST_HAS_D3D12", "0"))
        test_skip("DXVK has no Direct3D 12 without vkd3d-proton");
}

HRESULT rig_try_create(struct rig *rig, unsigned int flags)
{
    const DXGI_SWAP_CHAIN_DESC1 desc = rig_swapchain_desc(flags);
    const uint32_t devices_before = faults->device_count;
    HRESULT hr;

    rig_need_api();
    if (!rig->api)
        rig->api = setting_is("API", "d3d12") ? &rig_d3d12 : &rig_d3d11;
    rig->presents = 0;
    hr = rig->api->create(rig);
    rig->gpu = faults->device_count == devices_before
                   ? NULL
                   : &faults->devices[(faults->device_count - 1) % FAULT_DEVICE_SLOTS];
    if (FAILED(hr) || !(flags & RIG_SWAPCHAIN))
        return hr;
    if (!rig->window)
        rig->window = create_window();
    if (FAILED(hr = CreateDXGIFactory1(&IID_IDXGIFactory2, (void **)&rig->factory)))
        return hr;
    return IDXGIFactory2_CreateSwapChainForHwnd(rig->factory, rig->presenter, rig->window, &desc,
                                                NULL, NULL, &rig->swapchain);
}

void rig_follow_newest_gpu(struct rig *rig)
{
    rig->gpu = faults->device_count ? &faults->devices[faults->device_count - 1] : NULL;
}

void rig_create(struct rig *rig, unsigned int flags)
{
    assert_ok(rig_try_create(rig, flags));
}

ULONG rig_destroy(struct rig *rig)
{
    RELEASE(rig->swapchain);
    RELEASE(rig->factory);
    return rig->api->destroy(rig);
}

static bool renders_with_opengl(const struct rig *rig)
{
    return rig->api == &rig_d3d11 && setting_is("WINE_D3D_CONFIG", "renderer=gl");
}

void rig_need_gpu(const struct rig *rig)
{
    if (renders_with_opengl(rig))
        test_skip("the OpenGL renderer has no Vulkan device");
    assert_non_null(rig->gpu);
}

void rig_draw(struct rig *rig)
{
    rig->shade += 37;
    rig->api->draw(rig);
}

HRESULT rig_read(struct rig *rig)
{
    BYTE shade;
    const HRESULT hr = rig->api->read(rig, &shade);

    return FAILED(hr) || shade == rig->shade || has_kernel() ? hr : E_UNEXPECTED;
}

HRESULT rig_frame(struct rig *rig)
{
    HRESULT hr;

    /* In this order the read also waits for the present. lavapipe crashes if the process exits
     * while it compiles the shader for that. */
    hr = rig->swapchain ? IDXGISwapChain1_Present(rig->swapchain, 0, 0) : S_OK;
    rig->presents += rig->swapchain && hr == S_OK;
    rig_draw(rig);
    return FAILED(hr) ? hr : rig_read(rig);
}

void rig_settle(struct rig *rig)
{
    assert_soon(!rig->gpu || rig->gpu->presents >= rig->presents);
    rig_draw(rig);
    assert_ok(rig_read(rig));
}

HANDLE rig_listen(struct rig *rig)
{
    HANDLE event = create_event();

    assert_ok(rig->api->listen(rig, event));
    return event;
}

HRESULT rig_reason(struct rig *rig)
{
    return rig->api->reason(rig);
}

void rig_hang(struct rig *rig)
{
    rig_need_gpu(rig);
    /* A present that hung first would hold the queue, and the draw would block behind it. NVK
     * waits inside its first submit. */
    if (rig->presents || has_kernel())
        rig_settle(rig);
    rig->gpu->work = WORK_HANGS;
    rig_draw(rig);
    assert_soon(rig->gpu->hung_jobs);
}

void rig_stall(struct rig *rig)
{
    rig_hang(rig);
    Sleep(1800);
}

void rig_lose(struct rig *rig)
{
    if (renders_with_opengl(rig))
    {
        assert_ok(force_removal(rig->device, S_OK));
        return;
    }
    assert_non_null(rig->gpu);
    rig->gpu->is_lost = true;
}

void rig_remove(struct rig *rig)
{
    rig_lose(rig);
    if (faults->driver == DRIVER_SUBMIT_ONLY)
        rig_draw(rig);
    assert_soon(FAILED(rig_reason(rig)));
}

void rig_recover(struct rig *rig)
{
    const unsigned int flags = rig->swapchain ? RIG_SWAPCHAIN : 0;

    rig_destroy(rig);
    rig_create(rig, flags);
    for (int i = 0; i < 3; ++i)
        assert_ok(rig_frame(rig));
    assert_ok(rig_reason(rig));
}
