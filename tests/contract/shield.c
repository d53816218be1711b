/* Nothing is freed, reset or rewritten under work that may still run. The layer counts that in
 * every case of the suite; these bring it about. */
#include "harness/load.h"

static struct rig rig;
static struct load load;

static HANDLE start_work(UINT size, unsigned int copies)
{
    HANDLE event;

    rig_create(&rig, RIG_SWAPCHAIN);
    rig_need_gpu(&rig);
    assert_ok(rig_frame(&rig));
    rig_settle(&rig);
    event = rig_listen(&rig);
    load_submit(&load, &rig, size, copies);
    assert_soon(rig.gpu->running);
    return event;
}

static void remove_as_asked(void)
{
    if (setting_is("DRIVER", "forced"))
        assert_ok(force_removal(rig.device, S_OK));
    else
        rig_remove(&rig);
}

TEST(everything_can_be_released_while_the_lost_work_runs_on,
     BOTH_APIS ON_LAVAPIPE " DRIVER=reporting|submit-only|stuck|forced LP_NUM_THREADS=1")
{
    HANDLE event = start_work(2048, 200);
    const struct fault_device *gpu = rig.gpu;

    remove_as_asked();
    assert_set(event);
    load_destroy(&load);
    rig_recover(&rig);
    assert_soon(gpu->is_destroyed);
}

/* Descriptors and constants in mapped memory have no other protection. */
TEST(nobody_is_told_before_short_work_has_ended, BOTH_APIS ON_LAVAPIPE " DRIVER=reporting|forced")
{
    HANDLE event = start_work(1024, 40);

    remove_as_asked();
    assert_set(event);
    assert_int_equal(rig.gpu->running, 0);
}

/* Mesa's queue thread may not have come to the last present yet. */
TEST(the_last_presents_semaphore_outlives_a_lost_devices_swap_chain, D3D11 ON_LAVAPIPE)
{
    const struct fault_device *gpu;
    uint32_t frees;

    rig_create(&rig, RIG_SWAPCHAIN);
    rig_need_gpu(&rig);
    assert_ok(rig_frame(&rig));
    rig_settle(&rig);
    rig_remove(&rig);
    gpu = rig.gpu;
    frees = faults->presented_frees;
    RELEASE(rig.swapchain);
    ID3D11DeviceContext_Flush(rig.d11.context);
    Sleep(QUIET_MS);
    assert_int_equal(faults->presented_frees, frees);
    rig_destroy(&rig);
    assert_soon(gpu->is_destroyed);
    assert_true(faults->presented_frees > frees);
}

TEST(a_driver_whose_waits_never_end_blocks_nobody_and_keeps_its_objects,
     BOTH_APIS ON_LAVAPIPE " DRIVER=wedged")
{
    struct fault_device *gpu;
    uint32_t frees;

    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig_frame(&rig));
    rig_hang(&rig);
    gpu = rig.gpu;
    rig_remove(&rig);
    frees = gpu->frees;
    for (int frame = 0; frame < 20; ++frame)
        assert_removed(rig_frame(&rig));
    rig_recover(&rig);
    assert_int_equal(gpu->frees, frees);
    assert_false(gpu->is_destroyed);

    /* Wine 10.0 corrupts its heap if a surface goes after its window has got a newer one. */
    rig_destroy(&rig);
    frees = faults->surface_frees;
    gpu->work = WORK_FINISHED;
    assert_soon(gpu->is_destroyed);
    assert_int_equal(faults->surface_frees, frees);
}

TEST(losses_in_a_row_with_work_in_flight_all_recover, BOTH_APIS " TIMEOUT=120")
{
    const unsigned int rounds = getenv("TEST_FULL") ? 1000 : 10;
    unsigned int in_flight = 0;

    srand(setting_number("TEST_SEED", 1));
    for (unsigned int round = 0; in_flight < rounds; ++round)
    {
        uint32_t submits;
        HANDLE event;

        assert_in_range(round, 0, 3 * rounds);
        rig_create(&rig, RIG_SWAPCHAIN);
        rig_need_gpu(&rig);
        assert_ok(rig_frame(&rig));
        event = rig_listen(&rig);
        faults->kernel.job_us = 50000;
        submits = rig.gpu->submits;
        load_submit(&load, &rig, 1024, 20);
        assert_soon(rig.gpu->submits > submits);
        Sleep((DWORD)rand() % 3);
        in_flight += rig.gpu->running != 0;
        rig_remove(&rig);
        faults->kernel.job_us = 0;
        assert_set(event);
        CloseHandle(event);
        load_destroy(&load);
        rig_destroy(&rig);
        pump_messages();
    }
    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig_frame(&rig));
}
