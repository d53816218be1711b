/* D3DLOSS_HANG_TIMEOUT. */
#include "harness/slow.h"

#define TIMEOUT_MS 1000
#define WITH_TIMEOUT BOTH_APIS " D3DLOSS_HANG_TIMEOUT=1000 LP_NUM_THREADS=1"
/* Long enough for a false alarm to go off. */
#define PAST_TIMEOUT_MS (TIMEOUT_MS + 500)

static struct rig rig;
static HANDLE event;

static void create(unsigned int flags)
{
    rig_create(&rig, flags);
    rig_need_gpu(&rig);
    event = rig_listen(&rig);
    assert_ok(rig_frame(&rig));
}

static void assert_no_alarm(void)
{
    assert_ok(rig_frame(&rig));
    assert_ok(rig_reason(&rig));
    assert_int_equal(WaitForSingleObject(event, 0), WAIT_TIMEOUT);
}

TEST(a_hung_device_is_removed_and_nothing_is_freed_until_its_work_ends, WITH_TIMEOUT)
{
    struct fault_device *gpu;
    uint32_t frees;
    DWORD start;

    create(RIG_SWAPCHAIN);
    gpu = rig.gpu;
    start = GetTickCount();
    rig_hang(&rig);
    assert_removed(rig_frame(&rig));
    assert_true(GetTickCount() - start >= TIMEOUT_MS);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_HUNG);
    assert_set_once(event);

    frees = gpu->frees;
    for (int frame = 0; frame < 100; ++frame)
        assert_removed(rig_frame(&rig));
    rig_recover(&rig);
    Sleep(QUIET_MS);
    assert_int_equal(gpu->frees, frees);
    assert_false(gpu->is_destroyed);

    gpu->work = WORK_FINISHED;
    assert_soon(gpu->is_destroyed);
    assert_true(gpu->frees > frees);
    assert_ok(rig_frame(&rig));
}

TEST(really_slow_work_is_a_hang_and_the_program_goes_on_beside_it,
     WITH_TIMEOUT ON_LAVAPIPE " TARGET=window|texture")
{
    const bool presents = setting_is("TARGET", "window");
    struct fault_device *gpu;
    struct slow slow;

    create(presents ? RIG_SWAPCHAIN : 0);
    gpu = rig.gpu;
    slow_create(&slow, &rig);
    slow_calibrate(&slow);
    slow_submit(&slow, 3 * TIMEOUT_MS);
    assert_removed(rig_frame(&rig));
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_HUNG);
    assert_set(event);
    for (int frame = 0; frame < 20; ++frame)
        assert_removed(rig_frame(&rig));
    slow_destroy(&slow);
    rig_destroy(&rig);
    /* Newer lavapipe makes and destroys an image view only between jobs, so a backend's presenting
     * thread can sit in the driver until the work has ended. */
    if (!presents)
        assert_false(gpu->is_destroyed);

    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig_frame(&rig));
    slow_wait_for_rest();
    assert_soon(gpu->is_destroyed);
    assert_ok(rig_frame(&rig));
}

TEST(an_idle_or_minimised_program_is_no_hang, WITH_TIMEOUT)
{
    create(RIG_SWAPCHAIN);
    Sleep(PAST_TIMEOUT_MS);
    assert_no_alarm();
    ShowWindow(rig.window, SW_MINIMIZE);
    for (const DWORD start = GetTickCount(); GetTickCount() - start < PAST_TIMEOUT_MS; Sleep(50))
        assert_ok(rig_frame(&rig));
    ShowWindow(rig.window, SW_RESTORE);
    assert_no_alarm();
}

TEST(a_queue_that_waits_for_a_fence_signalled_later_is_no_hang, D3D12 " D3DLOSS_HANG_TIMEOUT=1000")
{
    ID3D12Fence *fence;

    create(0);
    fence = rig12_fence(&rig);
    assert_ok(ID3D12CommandQueue_Wait(rig.d12.queue, fence, 1));
    rig_draw(&rig);
    Sleep(PAST_TIMEOUT_MS);
    assert_ok(ID3D12Fence_Signal(fence, 1));
    assert_ok(rig_read(&rig));
    assert_no_alarm();
}

TEST(a_long_run_of_short_jobs_is_no_hang, WITH_TIMEOUT ON_LAVAPIPE)
{
    struct slow slow;
    DWORD start;

    create(0);
    slow_create(&slow, &rig);
    slow_calibrate(&slow);
    start = GetTickCount();
    for (int job = 0; job < 120; ++job)
        slow_submit(&slow, 20);
    assert_no_alarm();
    assert_true(GetTickCount() - start > TIMEOUT_MS);
}

TEST(a_long_shader_compile_is_no_hang, WITH_TIMEOUT)
{
    struct slow slow;

    create(0);
    rig_draw(&rig);
    faults->compile_delay_ms = PAST_TIMEOUT_MS;
    slow_create(&slow, &rig);
    slow_submit(&slow, 1);
    assert_no_alarm();
    assert_true(faults->slow_compiles);
}

TEST(lavapipe_itself_loses_the_device,
     D3D11 " ONLY_ON=dxvk,lavapipe VK_INSTANCE_LAYERS= MESA_VK_MAX_TIMEOUT=700 LP_NUM_THREADS=1")
{
    struct slow slow;

    rig_create(&rig, 0);
    assert_null(rig.gpu);
    event = rig_listen(&rig);
    slow_create(&slow, &rig);
    slow_calibrate(&slow);
    /* The jobs of the calibration are not to make this one look usual. */
    Sleep(1000);
    slow_submit(&slow, 3000);
    assert_removed(rig_frame(&rig));
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_HUNG);
    assert_set_once(event);
    /* lavapipe goes on running the lost work. */
    slow_destroy(&slow);
    rig_recover(&rig);
    slow_wait_for_rest();
}
