/* What holds for every device. */
#include "harness/rig.h"

#include <d3dloss.h>

TEST(an_idle_program_is_told_once_and_can_start_again, BOTH_APIS EVERY_DRIVER)
{
    struct rig rig = {0};
    HANDLE event;

    rig_create(&rig, RIG_SWAPCHAIN);
    event = rig_listen(&rig);
    assert_ok(rig_frame(&rig));
    rig_settle(&rig);
    assert_stays_unset(event);
    assert_ok(rig_reason(&rig));

    rig_lose(&rig);
    assert_set(event);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_RESET);
    assert_removed(rig_frame(&rig));
    rig_recover(&rig);
    assert_stays_unset(event);
}

TEST(a_paused_program_that_only_polls_the_reason_is_told, BOTH_APIS EVERY_DRIVER)
{
    struct rig rig = {0};

    rig_create(&rig, 0);
    assert_ok(rig_frame(&rig));
    Sleep(5 * QUIET_MS);
    rig_lose(&rig);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_RESET);
}

TEST(a_busy_program_is_told_by_its_own_calls, BOTH_APIS EVERY_DRIVER " D3DLOSS_HEARTBEAT=0")
{
    struct rig rig = {0};
    HRESULT hr = S_OK;
    HANDLE event;

    rig_create(&rig, RIG_SWAPCHAIN);
    event = rig_listen(&rig);
    for (int frame = 0; frame < 20 && SUCCEEDED(hr); ++frame)
    {
        if (frame == 3)
            rig_lose(&rig);
        hr = rig_frame(&rig);
    }
    assert_removed(hr);
    assert_true(FAILED(rig_reason(&rig)));
    assert_set_once(event);
    rig_recover(&rig);
}

TEST(a_loss_after_a_stall_is_a_hang_and_the_first_cause_wins, BOTH_APIS)
{
    struct rig rig = {0};

    rig_create(&rig, 0);
    rig_stall(&rig);
    rig_remove(&rig);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_HUNG);
    assert_hr(force_removal(rig.device, DXGI_ERROR_DRIVER_INTERNAL_ERROR), S_FALSE);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_HUNG);
    assert_removed(rig_frame(&rig));
    rig_destroy(&rig);
    assert_true(rig.gpu->is_destroyed);
}

TEST(a_forced_removal_has_the_reason_asked_for_and_calls_still_say_removed, BOTH_APIS)
{
    static const HRESULT reasons[] = {
        S_OK,
        DXGI_ERROR_DEVICE_HUNG,
        DXGI_ERROR_DEVICE_RESET,
        DXGI_ERROR_DEVICE_REMOVED,
        DXGI_ERROR_DRIVER_INTERNAL_ERROR,
        DXGI_ERROR_INVALID_CALL,
    };
    struct rig rig = {0};

    for (size_t i = 0; i < ARRAY_SIZE(reasons); ++i)
    {
        HANDLE event;

        rig_create(&rig, 0);
        event = rig_listen(&rig);
        assert_ok(rig_frame(&rig));
        assert_ok(force_removal(rig.device, reasons[i]));
        assert_hr(rig_reason(&rig), reasons[i] ? reasons[i] : DXGI_ERROR_DEVICE_RESET);
        assert_set(event);
        assert_removed(rig_frame(&rig));
        rig_destroy(&rig);
    }
}

TEST(the_public_calls_take_any_interface_of_a_device_and_refuse_the_rest, BOTH_APIS)
{
    HRESULT(WINAPI * is_watching)
    (IUnknown *) = (HRESULT(WINAPI *)(IUnknown *))d3dloss_function("d3dloss_is_watching");
    struct rig rig = {0};
    IUnknown *identity;

    rig_create(&rig, RIG_SWAPCHAIN);
    assert_int_equal(((UINT(WINAPI *)(void))d3dloss_function("d3dloss_get_version"))(),
                     D3DLOSS_VERSION);
    assert_hr(is_watching(NULL), E_INVALIDARG);
    assert_hr(is_watching((IUnknown *)rig.swapchain), E_INVALIDARG);
    assert_hr(force_removal(NULL, S_OK), E_INVALIDARG);
    assert_hr(force_removal(rig.factory, S_OK), E_INVALIDARG);
    assert_hr(force_removal(rig.device, E_FAIL), E_INVALIDARG);
    assert_ok(rig_frame(&rig));

    assert_ok(QUERY(rig.device, IUnknown, &identity));
    assert_hr(is_watching(identity), rig.gpu ? S_OK : S_FALSE);
    assert_ok(force_removal(rig.d11.device4 ? (IUnknown *)rig.d11.device4 : identity, S_OK));
    assert_removed(rig_frame(&rig));
}

TEST(other_devices_are_untouched_and_a_new_one_works_beside_the_removed_one, BOTH_APIS)
{
    struct rig lost = {0}, other = {.api = &rig_d3d11}, later = {.api = &rig_d3d11};
    HANDLE other_event;

    rig_create(&lost, RIG_SWAPCHAIN);
    rig_create(&other, RIG_SWAPCHAIN);
    other_event = rig_listen(&other);
    rig_remove(&lost);
    rig_create(&later, RIG_SWAPCHAIN);
    for (int i = 0; i < 3; ++i)
    {
        assert_removed(rig_frame(&lost));
        assert_ok(rig_frame(&other));
        assert_ok(rig_frame(&later));
    }
    assert_ok(rig_reason(&other));
    assert_stays_unset(other_event);
}

TEST(objects_can_be_released_with_the_device_first, BOTH_APIS)
{
    struct rig rig = {0};

    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig_frame(&rig));
    rig_draw(&rig);
    rig_remove(&rig);
    RELEASE(rig.d11.device);
    RELEASE(rig.d11.device4);
    RELEASE(rig.d11.context);
    RELEASE(rig.d12.device);
    RELEASE(rig.d12.fence);
    RELEASE(rig.d12.queue);
    RELEASE(rig.d12.allocator);
    rig.api->destroy(&rig);
    RELEASE(rig.factory);
    assert_int_equal(RELEASE(rig.swapchain), 0);
    if (rig.gpu)
        assert_true(rig.gpu->is_destroyed);
}

TEST(a_device_released_at_once_with_several_frames_unfinished_is_not_leaked, BOTH_APIS)
{
    struct rig rig = {0};

    rig_create(&rig, 0);
    rig_hang(&rig);
    /* Wine's vkd3d waits for one signal at a time, and these are to queue up behind the first. */
    if (rig.api == &rig_d3d12)
        assert_soon(rig.gpu->waiters);
    rig_draw(&rig);
    rig_draw(&rig);
    assert_ok(force_removal(rig.device, S_OK));
    rig_destroy(&rig);
    rig.gpu->work = WORK_FINISHED;
    assert_soon(rig.gpu->is_destroyed);
}

TEST(a_long_stall_is_not_a_removal, BOTH_APIS)
{
    struct rig rig = {0};
    HANDLE event;

    rig_create(&rig, 0);
    event = rig_listen(&rig);
    rig_hang(&rig);
    /* Windows would have reset the GPU after two seconds. */
    assert_int_equal(WaitForSingleObject(event, 2500), WAIT_TIMEOUT);
    assert_ok(rig_reason(&rig));
}

TEST(a_driver_that_makes_no_new_device_gives_an_error_at_once, BOTH_APIS)
{
    struct rig rig = {0};

    rig_create(&rig, RIG_SWAPCHAIN);
    rig_need_gpu(&rig);
    rig_remove(&rig);
    rig_destroy(&rig);
    faults->refuse_devices = true;
    for (int attempt = 0; attempt < 3; ++attempt)
    {
        assert_true(FAILED(rig_try_create(&rig, RIG_SWAPCHAIN)));
        assert_null(rig.d11.device);
        assert_null(rig.d12.device);
    }
    faults->refuse_devices = false;
    rig_recover(&rig);
}

/* Two minutes of frames at 60 Hz; in a full run, a real minute at whatever rate it reaches. */
TEST(a_program_that_ignores_the_removal_neither_crashes_nor_grows,
     BOTH_APIS " GPU=lost|hung TIMEOUT=120")
{
    const size_t allowance = (size_t)4 << 20;
    /* A long run first goes once round wined3d's queue of commands, which has up to 16 MB. */
    const int warm_up = getenv("TEST_FULL") ? 150000 : 1000;
    struct usage before = {0}, after;
    struct rig rig = {0};
    DWORD start;

    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig_frame(&rig));
    if (setting_is("GPU", "hung"))
    {
        rig_hang(&rig);
        assert_ok(force_removal(rig.device, S_OK));
    }
    rig_remove(&rig);
    start = GetTickCount();
    for (int frame = 0;
         frame < warm_up + 6200 || (getenv("TEST_FULL") && GetTickCount() - start < 60000); ++frame)
    {
        if (frame == warm_up)
        {
            before = measure_usage();
            start = GetTickCount();
        }
        assert_removed(rig_frame(&rig));
    }
    after = measure_usage();
    assert_in_range(after.memory, 0, before.memory + allowance);
    assert_in_range(after.handles, 0, before.handles);
}

TEST(remove_after_removes_each_device_at_that_present, BOTH_APIS " D3DLOSS_REMOVE_AFTER=4")
{
    struct rig rig = {0};

    for (int device = 0; device < 2; ++device)
    {
        HANDLE event;

        rig_create(&rig, RIG_SWAPCHAIN);
        event = rig_listen(&rig);
        for (int frame = 1; frame < 4; ++frame)
        {
            assert_ok(IDXGISwapChain1_Present(rig.swapchain, 0, DXGI_PRESENT_TEST));
            assert_ok(rig_frame(&rig));
        }
        assert_removed(
            IDXGISwapChain1_Present1(rig.swapchain, 0, 0, &(DXGI_PRESENT_PARAMETERS){0}));
        assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_RESET);
        assert_set(event);
        rig_destroy(&rig);
    }
}
