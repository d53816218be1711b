/* The heartbeat, for drivers that tell of a loss only when they get a command buffer. */
#include "com/backend.h"
#include "harness/rig.h"

/* Longer than the heartbeat's period. */
#define LONG_QUIET_MS 1400

static void assert_no_submits(struct rig *rig)
{
    uint32_t submits;

    Sleep(QUIET_MS);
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

TEST(a_setting_turns_the_heartbeat_off, D3D11 " D3DLOSS_HEARTBEAT=0")
{
    struct rig rig = {0};

    create_idle(&rig);
    rig_listen(&rig);
    assert_no_submits(&rig);
}

TEST(a_queue_handed_out_for_interop_gets_no_heartbeat, BOTH_APIS " ONLY_ON=dxvk CALL=old|new")
{
    /* The older calls take fewer numbers, and on x64 ignore the rest. */
    typedef void (*get_submission_queue)(IUnknown *, void **queue, UINT *, UINT *);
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
        ((const get_submission_queue *)interop->lpVtbl)[is_new ? 9 : 4](interop, &queue, &n, &n);
    }
    assert_non_null(queue);
    rig_listen(&rig);
    assert_no_submits(&rig);
}
