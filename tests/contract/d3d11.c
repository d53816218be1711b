/* Direct3D 11 after removal. */
#include "harness/rig.h"

TEST(a_read_map_fails_and_a_write_map_gives_memory, "")
{
    const D3D11_BUFFER_DESC desc = {
        4096, D3D11_USAGE_DYNAMIC, D3D11_BIND_VERTEX_BUFFER, D3D11_CPU_ACCESS_WRITE, 0, 0};
    D3D11_MAPPED_SUBRESOURCE mapped;
    ID3D11Resource *staging, *buffer;
    struct rig rig = {0};

    rig_create(&rig, 0);
    staging = (ID3D11Resource *)rig.d11.staging;
    assert_ok(ID3D11Device_CreateBuffer(rig.d11.device, &desc, NULL, (ID3D11Buffer **)&buffer));
    rig_remove(&rig);
    for (D3D11_MAP type = D3D11_MAP_READ; type <= D3D11_MAP_WRITE_NO_OVERWRITE; ++type)
    {
        ID3D11Resource *resource = type < D3D11_MAP_WRITE_DISCARD ? staging : buffer;
        const UINT flags = resource == staging ? D3D11_MAP_FLAG_DO_NOT_WAIT : 0;
        HRESULT hr;

        rig_draw(&rig);
        mapped.pData = &mapped;
        hr = ID3D11DeviceContext_Map(rig.d11.context, resource, 0, type, flags, &mapped);
        if (type == D3D11_MAP_READ || type == D3D11_MAP_READ_WRITE)
        {
            assert_removed(hr);
            assert_null(mapped.pData);
            continue;
        }
        assert_ok(hr);
        memset(mapped.pData, 0xab, desc.ByteWidth);
        ID3D11DeviceContext_Unmap(rig.d11.context, resource, 0);
    }
}

static DWORD WINAPI read_surface(void *surface)
{
    DXGI_MAPPED_RECT mapped;

    return (DWORD)IDXGISurface_Map((IDXGISurface *)surface, &mapped, DXGI_MAP_READ);
}

TEST(a_surface_cannot_be_read_either_also_by_a_map_that_was_blocked, "")
{
    DXGI_MAPPED_RECT mapped;
    IDXGISurface *surface;
    struct rig rig = {0};
    HANDLE thread = NULL;

    rig_create(&rig, 0);
    assert_ok(QUERY(rig.d11.staging, IDXGISurface, &surface));
    assert_ok(read_surface(surface));
    assert_ok(IDXGISurface_Unmap(surface));
    if (rig.gpu)
    {
        rig_hang(&rig);
        assert_stays_unset(thread = start_thread(read_surface, surface));
    }
    rig_lose(&rig);
    if (thread)
        assert_removed(join_thread(thread));
    assert_removed(IDXGISurface_Map(surface, &mapped, DXGI_MAP_READ | DXGI_MAP_WRITE));
    assert_null(mapped.pBits);
    assert_ok(IDXGISurface_Map(surface, &mapped, DXGI_MAP_WRITE));
    assert_non_null(mapped.pBits);
}

TEST(queries_end_with_events_done_timestamps_disjoint_and_counts_zero, "")
{
    static const D3D11_QUERY types[] = {D3D11_QUERY_EVENT,
                                        D3D11_QUERY_OCCLUSION,
                                        D3D11_QUERY_TIMESTAMP,
                                        D3D11_QUERY_TIMESTAMP_DISJOINT,
                                        D3D11_QUERY_PIPELINE_STATISTICS,
                                        D3D11_QUERY_OCCLUSION_PREDICATE};
    ID3D11Asynchronous *queries[ARRAY_SIZE(types)];
    struct rig rig = {0};

    rig_create(&rig, 0);
    if (rig.gpu)
        rig_hang(&rig);
    for (size_t i = 0; i < ARRAY_SIZE(types); ++i)
    {
        assert_ok(ID3D11Device_CreateQuery(rig.d11.device, &(D3D11_QUERY_DESC){.Query = types[i]},
                                           (ID3D11Query **)&queries[i]));
        if (types[i] != D3D11_QUERY_EVENT && types[i] != D3D11_QUERY_TIMESTAMP)
            ID3D11DeviceContext_Begin(rig.d11.context, queries[i]);
        ID3D11DeviceContext_End(rig.d11.context, queries[i]);
    }
    rig_remove(&rig);

    for (size_t i = 0; i < ARRAY_SIZE(types); ++i)
    {
        const UINT size = ID3D11Asynchronous_GetDataSize(queries[i]);
        static const BYTE zeroes[128];
        union
        {
            BYTE bytes[128];
            BOOL done;
            D3D11_QUERY_DATA_TIMESTAMP_DISJOINT disjoint;
        } data;

        memset(&data, 0xcc, sizeof(data));
        assert_ok(ID3D11DeviceContext_GetData(rig.d11.context, queries[i], NULL, 0,
                                              D3D11_ASYNC_GETDATA_DONOTFLUSH));
        assert_ok(ID3D11DeviceContext_GetData(rig.d11.context, queries[i], &data, size, 0));
        assert_int_equal(data.bytes[size], 0xcc);
        if (types[i] == D3D11_QUERY_EVENT)
            assert_int_equal(data.done, TRUE);
        else if (types[i] == D3D11_QUERY_TIMESTAMP_DISJOINT)
            assert_true(data.disjoint.Disjoint == TRUE && data.disjoint.Frequency);
        else
            assert_memory_equal(data.bytes, zeroes, size);
    }
}

TEST(a_gdi_surface_still_gives_a_device_context, "")
{
    const D3D11_TEXTURE2D_DESC desc = {16,
                                       16,
                                       1,
                                       1,
                                       DXGI_FORMAT_B8G8R8A8_UNORM,
                                       {1, 0},
                                       D3D11_USAGE_DEFAULT,
                                       D3D11_BIND_RENDER_TARGET,
                                       0,
                                       D3D11_RESOURCE_MISC_GDI_COMPATIBLE};
    ID3D11Texture2D *texture;
    IDXGISurface1 *surface;
    struct rig rig = {0};
    HDC dc;

    rig_create(&rig, 0);
    assert_ok(ID3D11Device_CreateTexture2D(rig.d11.device, &desc, NULL, &texture));
    assert_ok(QUERY(texture, IDXGISurface1, &surface));
    for (int round = 0; round < 2; ++round)
    {
        assert_ok(IDXGISurface1_GetDC(surface, FALSE, &dc));
        assert_ok(IDXGISurface1_ReleaseDC(surface, NULL));
        if (!round)
            rig_remove(&rig);
    }
}

TEST(a_deferred_context_finishes_no_list, "")
{
    ID3D11DeviceContext *deferred;
    ID3D11CommandList *list;
    struct rig rig = {0};

    rig_create(&rig, 0);
    assert_ok(ID3D11Device_CreateDeferredContext(rig.d11.device, 0, &deferred));
    assert_ok(ID3D11DeviceContext_FinishCommandList(deferred, FALSE, &list));
    rig_remove(&rig);
    ID3D11DeviceContext_ExecuteCommandList(rig.d11.context, list, FALSE);
    ID3D11CommandList_Release(list);
    assert_removed(ID3D11DeviceContext_FinishCommandList(deferred, FALSE, &list));
    assert_null(list);
    RELEASE(deferred);
    assert_int_equal(rig_destroy(&rig), 0);
}

TEST(enqueue_set_event_sets_its_event_after_removal, "")
{
    HANDLE event = create_event();
    struct rig rig = {0};
    IDXGIDevice2 *dxgi;

    rig_create(&rig, 0);
    assert_ok(QUERY(rig.device, IDXGIDevice2, &dxgi));
    rig_remove(&rig);
    assert_ok(IDXGIDevice2_EnqueueSetEvent(dxgi, event));
    assert_set_once(event);
}

TEST(the_events_of_flush1_and_enqueue_set_event_come_despite_a_hung_gpu, EVERY_DRIVER)
{
    HANDLE flushed = create_event(), enqueued = create_event();
    ID3D11DeviceContext3 *context;
    struct rig rig = {0};
    IDXGIDevice2 *dxgi;

    rig_create(&rig, 0);
    if (FAILED(QUERY(rig.d11.context, ID3D11DeviceContext3, &context)))
        test_skip("the backend has no Flush1");
    assert_ok(QUERY(rig.device, IDXGIDevice2, &dxgi));
    rig_hang(&rig);
    ID3D11DeviceContext3_Flush1(context, D3D11_CONTEXT_TYPE_ALL, flushed);
    assert_ok(IDXGIDevice2_EnqueueSetEvent(dxgi, enqueued));
    assert_stays_unset(flushed);
    rig_remove(&rig);
    assert_set_once(flushed);
    assert_set_once(enqueued);
    ID3D11DeviceContext3_Flush1(context, D3D11_CONTEXT_TYPE_ALL, flushed);
    assert_set_once(flushed);
}

static ID3D11Fence *create_fence(struct rig *rig, ID3D11DeviceContext4 **context)
{
    ID3D11Device5 *device5;
    ID3D11Fence *fence;

    if (FAILED(QUERY(rig->device, ID3D11Device5, &device5)))
        test_skip("the backend has no ID3D11Fence");
    assert_ok(ID3D11Device5_CreateFence(device5, 0, D3D11_FENCE_FLAG_NONE, &IID_ID3D11Fence,
                                        (void **)&fence));
    assert_ok(QUERY(rig->d11.context, ID3D11DeviceContext4, context));
    RELEASE(device5);
    return fence;
}

static DWORD WINAPI wait_for_fence(void *fence)
{
    return (DWORD)ID3D11Fence_SetEventOnCompletion((ID3D11Fence *)fence, 100, NULL);
}

TEST(a_d3d11_fence_behaves_as_a_d3d12_one, EVERY_DRIVER)
{
    HANDLE finished = create_event(), pending = create_event(), later = create_event(), thread;
    ID3D11DeviceContext4 *context;
    struct rig rig = {0};
    ID3D11Fence *fence;

    rig_create(&rig, 0);
    fence = create_fence(&rig, &context);
    assert_ok(ID3D11Fence_SetEventOnCompletion(fence, 1, finished));
    assert_ok(ID3D11DeviceContext4_Signal(context, fence, 1));
    assert_set(finished);
    assert_ok(ID3D11Fence_SetEventOnCompletion(fence, UINT64_MAX, pending));
    thread = start_thread(wait_for_fence, fence);
    assert_stays_unset(pending);

    rig_lose(&rig);
    assert_set_once(pending);
    assert_ok(join_thread(thread));
    assert_stays_unset(finished);
    ID3D11DeviceContext4_Signal(context, fence, 2);
    assert_int_equal(ID3D11Fence_GetCompletedValue(fence), UINT64_MAX);
    assert_ok(ID3D11Fence_SetEventOnCompletion(fence, 3, later));
    assert_set_now(later);
    RELEASE(fence);
    RELEASE(context);
    assert_int_equal(rig_destroy(&rig), 0);
}

TEST(a_context_that_waits_for_a_fence_is_no_hang_and_does_not_block_a_removal,
     ON_LAVAPIPE " D3DLOSS_HANG_TIMEOUT=1000")
{
    ID3D11DeviceContext4 *context;
    struct rig rig = {0};
    ID3D11Fence *fence;
    HANDLE event;

    rig_create(&rig, 0);
    fence = create_fence(&rig, &context);
    event = rig_listen(&rig);
    rig.gpu->work = WORK_BLOCKED;
    assert_ok(ID3D11DeviceContext4_Wait(context, fence, 1));
    rig_draw(&rig);
    assert_int_equal(WaitForSingleObject(event, 1600), WAIT_TIMEOUT);
    assert_ok(force_removal(rig.device, S_OK));
    assert_removed(rig_read(&rig));
    RELEASE(fence);
    RELEASE(context);
    rig_recover(&rig);
}
