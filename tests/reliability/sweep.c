/* A loss at every point: at the Nth Vulkan call that can report one, from creation to teardown,
 * and with work in flight. */
#include "harness/load.h"

#define SAMPLE_SIZE 6

static void use_query(struct rig *rig)
{
    const D3D11_QUERY_DESC desc = {.Query = D3D11_QUERY_OCCLUSION};
    ID3D11Asynchronous *query = NULL;
    UINT64 samples;

    assert_ok_or_removed(ID3D11Device_CreateQuery(rig->d11.device, &desc, (ID3D11Query **)&query));
    if (!query)
        return;
    ID3D11DeviceContext_Begin(rig->d11.context, query);
    ID3D11DeviceContext_End(rig->d11.context, query);
    rig_draw(rig);
    assert_soon(
        ID3D11DeviceContext_GetData(rig->d11.context, query, &samples, sizeof(samples), 0) == S_OK);
    RELEASE(query);
}

/* Returns the number of such calls that the run made. */
static uint32_t run_script(struct rig *rig, HANDLE event, uint32_t lose_at)
{
    struct load loads[2] = {0};
    static int width;
    bool is_told = false;
    HRESULT hr;

    faults->calls = 0;
    faults->lose_at_call = lose_at;
    hr = rig_try_create(rig, RIG_SWAPCHAIN);
    /* The first call is vkCreateDevice, and each backend has its own code for that. */
    if (lose_at == 1 && FAILED(hr) && !rig->gpu)
        hr = DXGI_ERROR_DEVICE_REMOVED;
    else
        rig_need_gpu(rig);
    assert_ok_or_removed(hr);
    if (SUCCEEDED(hr))
    {
        assert_ok(rig->api->listen(rig, event));
        for (int frame = 0; frame < 4; ++frame)
        {
            if (frame == 1 || frame == 2)
                load_submit(&loads[frame - 1], rig, 512, 20);
            /* A backend may keep its Vulkan swap chain unless the window or interval changes. */
            if (frame == 2)
            {
                MoveWindow(rig->window, 0, 0, ++width % 2 ? 170 : 160, 120, FALSE);
                assert_ok_or_removed(IDXGISwapChain1_ResizeBuffers(rig->swapchain, 0, 32, 32,
                                                                   DXGI_FORMAT_UNKNOWN, 0));
                assert_ok_or_removed(IDXGISwapChain1_Present(rig->swapchain, 1, 0));
            }
            assert_ok_or_removed(rig_frame(rig));
        }
        if (rig->d11.device)
            use_query(rig);
        /* Released with a resize still queued, Wine 10.0's swap chain frees its old buffers under
         * a running present, whether or not anything has reported a loss. */
        assert_soon(!rig->d12.device || rig->gpu->is_lost || rig->gpu->presents >= rig->presents);
        if ((is_told = rig->gpu->is_lost))
        {
            assert_set(event);
            assert_true(FAILED(rig_reason(rig)));
        }
    }
    load_destroy(&loads[0]);
    load_destroy(&loads[1]);
    rig_destroy(rig);
    if (faults->driver == DRIVER_WEDGED && rig->gpu && rig->gpu->is_lost)
        rig->gpu->work = WORK_FINISHED;

    /* A loss in the teardown may or may not come in time, and vkd3d-proton fires the waits of a
     * fence that is released. Either way there is no second signal. */
    if (!is_told && SUCCEEDED(hr) && (rig->gpu->is_lost || rig->api == &rig_d3d12))
        WaitForSingleObject(event, 0);
    assert_int_equal(WaitForSingleObject(event, 0), WAIT_TIMEOUT);
    faults->lose_at_call = 0;
    return faults->calls;
}

TEST(a_loss_at_any_call_gives_one_notification_and_no_hang,
     BOTH_APIS ON_LAVAPIPE " DRIVER=reporting|submit-only|stuck|wedged TIMEOUT=120")
{
    const unsigned int seed = setting_number("TEST_SEED", 1);
    HANDLE event = create_event();
    struct rig rig = {0};
    uint32_t calls, step;

    run_script(&rig, event, 0);
    calls = run_script(&rig, event, 0);
    assert_true(calls > SAMPLE_SIZE);
    step = getenv("TEST_FULL") ? 1 : calls / SAMPLE_SIZE;
    srand(seed + faults->driver);
    for (uint32_t first = 1; first <= calls; first += step)
    {
        const uint32_t call = first + (uint32_t)rand() % step;

        print_message("TEST_SEED=%u: losing the device at call %u of %u\n", seed, call, calls);
        run_script(&rig, event, call);
    }
    assert_stays_unset(event);
    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig_frame(&rig));
}
