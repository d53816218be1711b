/* Direct3D 12 after removal. */
#include "harness/rig.h"

TEST(every_fence_reads_the_maximum_for_ever, D3D12)
{
    struct rig rig = {0};
    ID3D12Fence *fences[20];

    rig_create(&rig, 0);
    for (size_t i = 0; i < ARRAY_SIZE(fences); ++i)
        fences[i] = rig12_fence(&rig);
    rig_hang(&rig);
    for (size_t i = 0; i < ARRAY_SIZE(fences); i += 2)
        assert_ok(ID3D12CommandQueue_Signal(rig.d12.queue, fences[i], 5));
    rig_lose(&rig);
    assert_soon(ID3D12Fence_GetCompletedValue(fences[0]));
    assert_true(FAILED(rig_reason(&rig)));
    for (int round = 0; round < 2; ++round)
    {
        for (size_t i = 0; i < ARRAY_SIZE(fences); ++i)
        {
            assert_ok(ID3D12Fence_Signal(fences[i], 7));
            assert_removed(ID3D12CommandQueue_Signal(rig.d12.queue, fences[i], 8));
            assert_int_equal(ID3D12Fence_GetCompletedValue(fences[i]), UINT64_MAX);
        }
        Sleep(QUIET_MS);
    }
}

TEST(a_pending_wait_fires_once_a_later_one_at_once_and_a_finished_one_not_again, D3D12)
{
    HANDLE finished = create_event(), pending = create_event(), queued = create_event(),
           later = create_event();
    struct rig rig = {0};
    ID3D12Fence *fence;

    rig_create(&rig, 0);
    fence = rig12_fence(&rig);
    assert_ok(ID3D12Fence_SetEventOnCompletion(fence, 1, finished));
    assert_ok(ID3D12CommandQueue_Signal(rig.d12.queue, fence, 1));
    assert_set(finished);
    rig_hang(&rig);
    assert_ok(ID3D12CommandQueue_Signal(rig.d12.queue, fence, 2));
    assert_ok(ID3D12Fence_SetEventOnCompletion(fence, 2, queued));
    assert_ok(ID3D12Fence_SetEventOnCompletion(fence, 3, pending));

    rig_lose(&rig);
    assert_set_once(pending);
    assert_set_once(queued);
    assert_ok(ID3D12Fence_SetEventOnCompletion(fence, 4, later));
    assert_set_now(later);
    assert_ok(ID3D12Fence_SetEventOnCompletion(fence, 4, NULL));
    assert_stays_unset(later);
    assert_stays_unset(finished);
}

TEST(a_wait_fires_although_its_fence_is_released_right_after_the_removal, D3D12)
{
    struct rig rig = {0};
    HANDLE event;

    rig_create(&rig, 0);
    event = rig_listen(&rig);
    assert_ok(force_removal(rig.device, S_OK));
    assert_int_equal(RELEASE(rig.d12.listener_fence), 0);
    assert_set_now(event);
    assert_stays_unset(event);
}

struct multiple
{
    ID3D12Device1 *device;
    ID3D12Fence *fences[2];
};

static HRESULT wait_for_multiple(const struct multiple *wait, D3D12_MULTIPLE_FENCE_WAIT_FLAGS flags,
                                 HANDLE event)
{
    static const UINT64 values[] = {1, 1};

    return ID3D12Device1_SetEventOnMultipleFenceCompletion(wait->device, wait->fences, values, 2,
                                                           flags, event);
}

static DWORD WINAPI block_on_multiple(void *wait)
{
    return (DWORD)wait_for_multiple(wait, D3D12_MULTIPLE_FENCE_WAIT_FLAG_ALL, NULL);
}

TEST(waits_on_several_fences_are_released_once, D3D12 EVERY_DRIVER)
{
    HANDLE all = create_event(), any = create_event(), thread;
    struct rig rig = {0};
    struct multiple wait;

    rig_create(&rig, 0);
    wait.fences[0] = rig12_fence(&rig);
    wait.fences[1] = rig12_fence(&rig);
    if (FAILED(QUERY(rig.device, ID3D12Device1, &wait.device)) ||
        wait_for_multiple(&wait, D3D12_MULTIPLE_FENCE_WAIT_FLAG_ALL, all) == E_NOTIMPL)
        test_skip("the backend has no SetEventOnMultipleFenceCompletion");
    assert_ok(wait_for_multiple(&wait, D3D12_MULTIPLE_FENCE_WAIT_FLAG_ANY, any));
    thread = start_thread(block_on_multiple, &wait);
    assert_stays_unset(thread);
    rig_lose(&rig);
    assert_set_once(all);
    assert_set_once(any);
    assert_ok(join_thread(thread));
    assert_ok(wait_for_multiple(&wait, D3D12_MULTIPLE_FENCE_WAIT_FLAG_ALL, all));
    assert_set_now(all);
}

TEST(map_fails_while_close_and_reset_do_not_report_it, D3D12)
{
    ID3D12Resource *upload;
    struct rig rig = {0};
    void *data = &data;

    rig_create(&rig, 0);
    assert_ok(rig12_buffer(&rig, D3D12_HEAP_TYPE_UPLOAD, 256, &upload));
    assert_ok(rig_frame(&rig));
    rig_remove(&rig);
    assert_removed(ID3D12Resource_Map(upload, 0, NULL, &data));
    assert_null(data);
    assert_removed(ID3D12Resource_ReadFromSubresource(rig.d12.target, &data, 4, 4, 0, NULL));
    assert_ok(ID3D12CommandAllocator_Reset(rig.d12.allocator));
    assert_ok(ID3D12GraphicsCommandList_Reset(rig.d12.list, rig.d12.allocator, NULL));
    assert_ok(ID3D12GraphicsCommandList_Close(rig.d12.list));
}

TEST(five_calls_of_remove_device_give_one_notification, D3D12)
{
    ID3D12Device5 *device5;
    struct rig rig = {0};
    HANDLE event;

    rig_create(&rig, RIG_SWAPCHAIN);
    if (FAILED(QUERY(rig.device, ID3D12Device5, &device5)))
        test_skip("the backend has no ID3D12Device5");
    event = rig_listen(&rig);
    rig_draw(&rig);
    ID3D12Device5_RemoveDevice(device5);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_REMOVED);
    assert_set(event);
    for (int i = 1; i < 5; ++i)
        ID3D12Device5_RemoveDevice(device5);
    assert_stays_unset(event);
    RELEASE(device5);
    rig_recover(&rig);
}

TEST(a_removal_by_the_backend_keeps_its_reason_and_does_all_the_rest, D3D12)
{
    struct rig rig = {0};
    HANDLE event;

    rig_create(&rig, RIG_SWAPCHAIN);
    event = rig_listen(&rig);
    assert_ok(ID3D12GraphicsCommandList_Reset(rig.d12.list, rig.d12.allocator, NULL));
    ID3D12CommandQueue_ExecuteCommandLists(rig.d12.queue, 1, (ID3D12CommandList **)&rig.d12.list);
    assert_set_once(event);
    assert_hr(rig_reason(&rig), DXGI_ERROR_INVALID_CALL);
    assert_removed(IDXGISwapChain1_Present(rig.swapchain, 0, 0));
    rig_recover(&rig);
}

TEST(signalling_the_maximum_removes_nothing, D3D12)
{
    struct rig rig = {0};
    ID3D12Fence *fence;
    HANDLE event;

    rig_create(&rig, 0);
    event = rig_listen(&rig);
    fence = rig12_fence(&rig);
    assert_ok(ID3D12Fence_Signal(fence, UINT64_MAX));
    assert_stays_unset(event);
    assert_ok(ID3D12Fence_Signal(fence, 3));
    assert_int_equal(ID3D12Fence_GetCompletedValue(fence), 3);
    assert_ok(rig_frame(&rig));
}
