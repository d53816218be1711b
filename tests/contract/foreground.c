/* Occlusion by another window. This needs the display to itself. */
#include "harness/rig.h"

TEST(a_full_screen_window_that_loses_and_regains_the_foreground_notifies, " ONLY_ON=dxvk")
{
    HANDLE event = create_event();
    HWND rival = create_window();
    struct rig rig = {0};
    DXGI_SWAP_CHAIN_FULLSCREEN_DESC desc;
    DWORD cookie;

    rig_create(&rig, RIG_SWAPCHAIN);
    assert_true(SetForegroundWindow(rig.window));
    assert_ok(IDXGISwapChain1_SetFullscreenState(rig.swapchain, TRUE, NULL));
    assert_ok(IDXGISwapChain1_Present(rig.swapchain, 0, DXGI_PRESENT_TEST));
    assert_ok(IDXGIFactory2_RegisterOcclusionStatusEvent(rig.factory, event, &cookie));
    assert_stays_unset(event);

    assert_true(SetForegroundWindow(rival));
    assert_set(event);
    assert_hr(IDXGISwapChain1_Present(rig.swapchain, 0, DXGI_PRESENT_TEST), DXGI_STATUS_OCCLUDED);
    assert_stays_unset(event);
    assert_true(SetForegroundWindow(rig.window));
    assert_set_once(event);
    assert_ok(IDXGISwapChain1_Present(rig.swapchain, 0, DXGI_PRESENT_TEST));
    /* Asking must not have ended full screen. */
    assert_ok(IDXGISwapChain1_GetFullscreenDesc(rig.swapchain, &desc));
    assert_false(desc.Windowed);
    assert_ok(IDXGISwapChain1_SetFullscreenState(rig.swapchain, FALSE, NULL));
}
