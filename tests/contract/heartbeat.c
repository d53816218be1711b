/* The heartbeat, for drivers that tell of a loss only when they get a command buffer. */
#include "com/backend.h"
#include "harness/rig.h"

/* Longer than the heartbeat's period. */
#define LONG_QUIET_MS 1400
/* Longer than the watcher follows a program after its last work. */
#define SETTLING_MS 800

static void assert_no_submits(struct rig *rig)
{
    uint32_t submits;

    Sleep(SETTLING_MS);
    submits = rig->gpu->submits;
    Sleep(LONG_QUIET_MS);
    assert_int_equal(rig->gpu->submits, submits);
}

static void create_idle(struct rig *rig)
{
    rig_create(rig, 0);
    rig_need_gpu(rig);
    assert_ok(rig_frame(rig));
}

TEST(there_is_a_heartbeat_only_while_there_is_a_listener, BOTH_APIS)
{
    struct rig rig = {0};
    uint32_t submits;

    create_idle(&rig);
    assert_no_submits(&rig);
    submits = rig.gpu->submits;
    rig_listen(&rig);
    assert_soon(rig.gpu->submits > submits);

    if (rig.api == &rig_d3d12)
        assert_ok(ID3D12Fence_Signal(rig.d12.listener_fence, UINT64_MAX));
    else
        ID3D11Device4_UnregisterDeviceRemoved(rig.d11.device4, rig.d11.cookie);
    assert_no_submits(&rig);
    assert_ok(rig_frame(&rig));
}

TEST(an_idle_device_that_nobody_waits_on_makes_no_driver_call, BOTH_APIS)
{
    struct rig rig = {0};
    uint32_t calls;

    create_idle(&rig);
    Sleep(SETTLING_MS);
    calls = faults->calls + faults->kernel.ioctls;
    Sleep(LONG_QUIET_MS);
    assert_int_equal(faults->calls + faults->kernel.ioctls, calls);
    assert_ok(rig_frame(&rig));
}

TEST(a_driver_that_answers_any_wait_gets_no_heartbeat, D3D11 ON_LAVAPIPE)
{
    const uint32_t anv = 6;
    struct rig rig = {0};
    HANDLE event;

    faults->driver_id = anv;
    create_idle(&rig);
    event = rig_listen(&rig);
    assert_no_submits(&rig);
    rig_lose(&rig);
    assert_set(event);
}

TEST(a_driver_that_answers_no_wait_gets_no_probe, BOTH_APIS " ONLY_ON=kernel")
{
    struct rig rig = {0};
    uint32_t calls, submits;

    create_idle(&rig);
    rig_listen(&rig);
    Sleep(SETTLING_MS + LONG_QUIET_MS);
    submits = rig.gpu->submits;
    calls = faults->calls;
    Sleep(LONG_QUIET_MS);
    calls = faults->calls - calls;
    /* Each heartbeat is one submit, and one look at the fence of the last. */
    assert_in_range(calls, 1, 2 * (rig.gpu->submits - submits + 1));
}

TEST(a_setting_turns_the_heartbeat_off, D3D11 " D3DLOSS_HEARTBEAT=0")
{
    struct rig rig = {0};

    create_idle(&rig);
    rig_listen(&rig);
    assert_no_submits(&rig);
}

TEST(a_queue_handed_out_for_interop_gets_no_heartbeat,
     BOTH_APIS " ONLY_ON=dxvk,lavapipe CALL=old|new")
{
    typedef void(STDMETHODCALLTYPE * get_submission_queue)(IUnknown *, void **queue, UINT *);
    typedef void(STDMETHODCALLTYPE * get_submission_queue1)(IUnknown *, void **queue, UINT *,
                                                            UINT *);
    /* The older call takes fewer numbers, and on x64 ignores the rest. */
    typedef HRESULT (*get_queue_info)(IUnknown *, ID3D12CommandQueue *, void **queue, UINT *,
                                      UINT *, UINT *);
    const bool is_new = setting_is("CALL", "new");
    struct rig rig = {0};
    void *queue = NULL;
    IUnknown *interop;
    UINT n;

    create_idle(&rig);
    if (rig.api == &rig_d3d12)
    {
        assert_ok(is_new ? QUERY(rig.device, ID3D12DeviceExt1, &interop)
                         : QUERY(rig.device, ID3D12DXVKInteropDevice, &interop));
        assert_ok(((const get_queue_info *)interop->lpVtbl)[is_new ? 11 : 8](interop, rig.d12.queue,
                                                                             &queue, &n, &n, &n));
    }
    else
    {
        assert_ok(QUERY(rig.device, IDXGIVkInteropDevice, &interop));
        if (is_new)
            ((const get_submission_queue1 *)interop->lpVtbl)[9](interop, &queue, &n, &n);
        else
            ((const get_submission_queue *)interop->lpVtbl)[4](interop, &queue, &n);
    }
    assert_non_null(queue);
    rig_listen(&rig);
    assert_no_submits(&rig);
}
