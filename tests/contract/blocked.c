/* No thread stays blocked on a removed device, wherever it was. DRIVER is a kind of driver that
 * loses the device, or a removal that is forced while the GPU stays hung. */
#include "harness/rig.h"

#define EVERY_WAY " DRIVER=reporting|submit-only|stuck|wedged|forced"

static struct rig rig;

/* Sees the thread block, removes the device, and gives the thread's result. */
static HRESULT remove_under(LPTHREAD_START_ROUTINE body, void *argument)
{
    HANDLE thread = start_thread(body, argument);

    assert_stays_unset(thread);
    if (setting_is("DRIVER", "forced"))
        assert_ok(force_removal(rig.device, S_OK));
    else
        rig_lose(&rig);
    return join_thread(thread);
}

static DWORD WINAPI read_back(void *unused)
{
    return (DWORD)rig_read(&rig);
}

TEST(a_read_map_or_a_null_event_fence_wait_comes_back, BOTH_APIS EVERY_WAY)
{
    rig_create(&rig, 0);
    rig_hang(&rig);
    assert_removed(remove_under(read_back, NULL));
    rig_recover(&rig);
}

static DWORD WINAPI poll_query(void *query)
{
    HRESULT hr;

    while ((hr = ID3D11DeviceContext_GetData(rig.d11.context, query, NULL, 0, 0)) == S_FALSE)
        Sleep(1);
    return (DWORD)hr;
}

TEST(a_get_data_loop_ends, D3D11 EVERY_WAY)
{
    ID3D11Query *query;

    rig_create(&rig, 0);
    assert_ok(ID3D11Device_CreateQuery(rig.d11.device,
                                       &(D3D11_QUERY_DESC){.Query = D3D11_QUERY_EVENT}, &query));
    rig_hang(&rig);
    ID3D11DeviceContext_End(rig.d11.context, (ID3D11Asynchronous *)query);
    assert_ok(remove_under(poll_query, query));
}

static DWORD WINAPI present_until_told(void *unused)
{
    HRESULT hr;

    /* Wine's Direct3D 12 queues presents without limit, hence the pause. */
    while (SUCCEEDED(hr = IDXGISwapChain1_Present(rig.swapchain, 0, 0)))
        Sleep(1);
    return (DWORD)hr;
}

TEST(present_comes_back, BOTH_APIS EVERY_WAY)
{
    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig_frame(&rig));
    rig_hang(&rig);
    assert_removed(remove_under(present_until_told, NULL));
    rig_recover(&rig);
}

static DWORD WINAPI release_everything(void *unused)
{
    rig_destroy(&rig);
    return S_OK;
}

TEST(the_last_release_comes_back, BOTH_APIS EVERY_DRIVER)
{
    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig_frame(&rig));
    rig_hang(&rig);
    assert_ok(remove_under(release_everything, NULL));
    rig_recover(&rig);
}

TEST(a_queue_behind_waits_that_are_never_satisfied_drains, D3D12 EVERY_WAY)
{
    ID3D12Fence *fence;

    rig_create(&rig, RIG_SWAPCHAIN);
    fence = rig12_fence(&rig);
    /* Each signal rewinds the fence below the next wait, after we have completed it. */
    for (UINT64 value = 1; value <= 10; ++value)
    {
        assert_ok(ID3D12CommandQueue_Wait(rig.d12.queue, fence, 1000));
        assert_ok(ID3D12CommandQueue_Signal(rig.d12.queue, fence, value));
    }
    rig_draw(&rig);
    assert_ok(IDXGISwapChain1_Present(rig.swapchain, 0, 0));
    assert_removed(remove_under(read_back, NULL));
    RELEASE(rig.swapchain);
    RELEASE(rig.d12.queue);
    assert_int_equal(ID3D12Fence_GetCompletedValue(fence), UINT64_MAX);
    RELEASE(fence);
    rig_recover(&rig);
}

static DWORD WINAPI pace_frames(void *object)
{
    /* Far more waits than the object can have had counts for. */
    for (int failures = 0; failures < 40;)
    {
        WaitForSingleObject(object, INFINITE);
        failures += FAILED(IDXGISwapChain1_Present(rig.swapchain, 0, 0));
    }
    return S_OK;
}

static DWORD WINAPI wait_without_presenting(void *object)
{
    for (int i = 0; i < 20; ++i)
        WaitForSingleObject(object, INFINITE);
    return S_OK;
}

TEST(the_frame_latency_object_blocks_nobody,
     BOTH_APIS " DRIVER=reporting|forced WAITER=pacing|idle")
{
    IDXGISwapChain2 *swapchain;
    HANDLE object = NULL;

    rig_create(&rig, RIG_WAITABLE);
    if (FAILED(QUERY(rig.swapchain, IDXGISwapChain2, &swapchain)) ||
        !(object = IDXGISwapChain2_GetFrameLatencyWaitableObject(swapchain)))
        test_skip("the backend has no frame-latency object for Direct3D 11");
    RELEASE(swapchain);
    rig_hang(&rig);
    assert_ok(
        remove_under(setting_is("WAITER", "idle") ? wait_without_presenting : pace_frames, object));
    rig_recover(&rig);
}
