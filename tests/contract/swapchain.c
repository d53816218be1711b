/* Swap chains after removal, and occlusion. */
#include "harness/rig.h"

#define OCCLUSION_MESSAGE (WM_APP + 7)

TEST(every_present_and_resize_returns_removed, BOTH_APIS)
{
    const UINT masks[2] = {1, 1};
    IDXGISwapChain3 *swapchain3;
    struct rig rig = {0};

    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(IDXGISwapChain1_Present1(rig.swapchain, 0, 0, &(DXGI_PRESENT_PARAMETERS){0}));
    assert_ok(IDXGISwapChain1_ResizeBuffers(rig.swapchain, 0, 32, 32, DXGI_FORMAT_UNKNOWN, 0));
    rig_remove(&rig);
    assert_removed(IDXGISwapChain1_Present(rig.swapchain, 1, 0));
    assert_removed(IDXGISwapChain1_Present(rig.swapchain, 0, DXGI_PRESENT_TEST));
    assert_removed(IDXGISwapChain1_Present1(rig.swapchain, 0, 0, &(DXGI_PRESENT_PARAMETERS){0}));
    assert_removed(IDXGISwapChain1_ResizeBuffers(rig.swapchain, 0, 48, 48, DXGI_FORMAT_UNKNOWN, 0));
    if (SUCCEEDED(QUERY(rig.swapchain, IDXGISwapChain3, &swapchain3)))
        assert_removed(
            IDXGISwapChain3_ResizeBuffers1(swapchain3, 2, 48, 48, DXGI_FORMAT_UNKNOWN, 0, masks,
                                           ((IUnknown *[]){rig.presenter, rig.presenter})));
}

TEST(bad_occlusion_registrations_are_an_invalid_call, "")
{
    HANDLE event = create_event(), mutex = CreateMutexW(NULL, FALSE, NULL);
    IDXGIFactory2 *factory;
    DWORD cookie, other;

    assert_ok(CreateDXGIFactory(&IID_IDXGIFactory2, (void **)&factory));
    assert_hr(IDXGIFactory2_RegisterOcclusionStatusEvent(factory, NULL, &cookie),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory2_RegisterOcclusionStatusEvent(factory, (HANDLE)0x7ff0, &cookie),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory2_RegisterOcclusionStatusEvent(factory, mutex, &cookie),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory2_RegisterOcclusionStatusEvent(factory, event, NULL),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory2_RegisterOcclusionStatusWindow(factory, NULL, WM_APP, &cookie),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory2_RegisterOcclusionStatusWindow(factory, (HWND)0x7ff0, WM_APP, &cookie),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(
        IDXGIFactory2_RegisterOcclusionStatusWindow(factory, GetDesktopWindow(), WM_APP, &cookie),
        DXGI_ERROR_INVALID_CALL);

    assert_ok(IDXGIFactory2_RegisterOcclusionStatusEvent(factory, event, &cookie));
    assert_hr(IDXGIFactory2_RegisterOcclusionStatusEvent(factory, event, &other),
              DXGI_ERROR_INVALID_CALL);
    assert_ok(IDXGIFactory2_RegisterOcclusionStatusEvent(factory, create_event(), &other));
    assert_true(cookie && other && cookie != other);
    IDXGIFactory2_UnregisterOcclusionStatus(factory, cookie);
    assert_ok(IDXGIFactory2_RegisterOcclusionStatusEvent(factory, event, &cookie));
    assert_int_equal(RELEASE(factory), 0);
    assert_stays_unset(event);
}

static unsigned int take_messages(HWND window)
{
    unsigned int count = 0;
    MSG message;

    while (PeekMessageW(&message, window, OCCLUSION_MESSAGE, OCCLUSION_MESSAGE, PM_REMOVE))
        ++count;
    return count;
}

TEST(minimising_and_restoring_notify_the_factorys_listeners_once_each, BOTH_APIS)
{
    HANDLE event = create_event(), foreign = create_event();
    DWORD event_cookie, window_cookie, foreign_cookie;
    IDXGIFactory2 *other_factory;
    struct rig rig = {0};

    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(CreateDXGIFactory1(&IID_IDXGIFactory2, (void **)&other_factory));
    assert_ok(IDXGIFactory2_RegisterOcclusionStatusEvent(other_factory, foreign, &foreign_cookie));
    assert_ok(IDXGIFactory2_RegisterOcclusionStatusEvent(rig.factory, event, &event_cookie));
    assert_ok(IDXGIFactory2_RegisterOcclusionStatusWindow(rig.factory, rig.window,
                                                          OCCLUSION_MESSAGE, &window_cookie));
    assert_ok(rig_frame(&rig));
    assert_stays_unset(event);
    for (int change = 0; change < 4; ++change)
    {
        ShowWindow(rig.window, change % 2 ? SW_RESTORE : SW_MINIMIZE);
        assert_set_once(event);
        assert_int_equal(take_messages(rig.window), 1);
    }
    assert_ok(IDXGISwapChain1_Present(rig.swapchain, 0, DXGI_PRESENT_TEST));

    IDXGIFactory2_UnregisterOcclusionStatus(rig.factory, event_cookie);
    IDXGIFactory2_UnregisterOcclusionStatus(rig.factory, window_cookie);
    ShowWindow(rig.window, SW_MINIMIZE);
    assert_stays_unset(event);
    assert_int_equal(take_messages(rig.window), 0);
    assert_stays_unset(foreign);
}

static void create_blit_swapchain(struct rig *rig)
{
    DXGI_SWAP_CHAIN_DESC1 desc = rig_swapchain_desc(RIG_SWAPCHAIN);

    rig_create(rig, RIG_SWAPCHAIN);
    RELEASE(rig->swapchain);
    desc.SwapEffect = DXGI_SWAP_EFFECT_DISCARD;
    assert_ok(IDXGIFactory2_CreateSwapChainForHwnd(rig->factory, rig->presenter, rig->window, &desc,
                                                   NULL, NULL, &rig->swapchain));
}

TEST(a_program_told_occluded_is_woken_although_the_window_was_back_before_it_registered, "")
{
    HANDLE event = create_event();
    struct rig rig = {0};
    DWORD cookie;

    create_blit_swapchain(&rig);
    ShowWindow(rig.window, SW_MINIMIZE);
    assert_hr(IDXGISwapChain1_Present(rig.swapchain, 0, 0), DXGI_STATUS_OCCLUDED);
    ShowWindow(rig.window, SW_RESTORE);
    assert_ok(IDXGIFactory2_RegisterOcclusionStatusEvent(rig.factory, event, &cookie));
    assert_set_once(event);
    assert_ok(IDXGISwapChain1_Present(rig.swapchain, 0, DXGI_PRESENT_TEST));
}

TEST(a_loss_that_is_first_met_in_making_a_vulkan_swap_chain_is_survived,
     BOTH_APIS ON_LAVAPIPE " IN=creation|resize")
{
    const bool is_resize = setting_is("IN", "resize");
    struct rig rig = {0};
    HRESULT hr;

    rig_create(&rig, RIG_SWAPCHAIN);
    rig_need_gpu(&rig);
    assert_ok(rig_frame(&rig));
    rig_settle(&rig);
    if (!is_resize)
        rig_destroy(&rig);
    faults->lose_at_swapchain = true;
    /* Some backends make it only for the next frame, and only for another size or interval. */
    MoveWindow(rig.window, 0, 0, 200, 150, FALSE);
    hr = is_resize ? IDXGISwapChain1_ResizeBuffers(rig.swapchain, 0, 32, 32, DXGI_FORMAT_UNKNOWN, 0)
                   : rig_try_create(&rig, RIG_SWAPCHAIN);
    for (UINT frame = 0; frame < 100 && SUCCEEDED(hr); ++frame, Sleep(10))
        hr = IDXGISwapChain1_Present(rig.swapchain, frame % 2, 0);
    assert_removed(hr);
    assert_false(faults->lose_at_swapchain);
    rig_destroy(&rig);
    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig_frame(&rig));
}

TEST(a_hidden_window_whose_present_waits_end_only_by_a_long_timeout_draws_on,
     D3D11 " ONLY_ON=dxvk,radv D3DLOSS_HANG_TIMEOUT=0|2000 HIDDEN_MS=300|1100")
{
    struct rig rig = {0};

    faults->hidden_window_ms = setting_number("HIDDEN_MS", 0);
    rig_create(&rig, RIG_SWAPCHAIN);
    for (int frame = 0; frame < 2; ++frame)
        assert_ok(IDXGISwapChain1_Present(rig.swapchain, 1, 0));
    assert_soon(faults->hidden_presents == 2);
}
