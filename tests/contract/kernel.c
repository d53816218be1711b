/* What happens only on Mesa's real radv and NVK, which hide a kill from every wait. */
#include "harness/rig.h"

#define ON_KERNEL " ONLY_ON=kernel"
#define KILL_MS 600

static struct rig rig;

static void create(unsigned int flags)
{
    rig_create(&rig, flags);
    for (int frame = 0; frame < 3; ++frame)
        assert_ok(rig_frame(&rig));
    rig_settle(&rig);
    faults->kernel.timeout_ms = KILL_MS;
    faults->kernel.hang_resets_gpu = setting_is("RESETS", "gpu");
}

static void assert_killed_work_is_not_finished(void)
{
    if (rig.api == &rig_d3d12)
    {
        assert_ok(ID3D12Fence_SetEventOnCompletion(rig.d12.fence, rig.d12.value, NULL));
        assert_int_equal(ID3D12Fence_GetCompletedValue(rig.d12.fence), UINT64_MAX);
    }
    assert_removed(rig_read(&rig));
}

TEST(a_job_that_hangs_until_it_is_killed_never_counts_as_finished,
     BOTH_APIS ON_KERNEL " RESETS=ring|gpu")
{
    create(0);
    ++faults->kernel.hangs;
    rig_draw(&rig);
    assert_killed_work_is_not_finished();
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_HUNG);
    rig_recover(&rig);
}

TEST(a_hang_inside_the_first_submit_is_the_programs_own, BOTH_APIS ON_KERNEL)
{
    rig_create(&rig, 0);
    faults->kernel.timeout_ms = KILL_MS;
    rig.gpu->work = WORK_HANGS;
    rig_draw(&rig);
    assert_removed(rig_read(&rig));
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_HUNG);
}

static DWORD WINAPI reset_under_the_job(void *unused)
{
    while (!rig.gpu->hung_jobs)
        SwitchToThread();
    ++faults->kernel.resets;
    return S_OK;
}

TEST(nor_does_one_that_is_killed_the_moment_it_starts, BOTH_APIS ON_KERNEL)
{
    HANDLE thread;

    create(0);
    rig.gpu->work = WORK_HANGS;
    thread = start_thread(reset_under_the_job, NULL);
    rig_draw(&rig);
    assert_killed_work_is_not_finished();
    join_thread(thread);
}

static DWORD WINAPI poll_query(void *query)
{
    while (ID3D11DeviceContext_GetData(rig.d11.context, query, NULL, 0, 0) == S_FALSE)
        Sleep(1);
    return (DWORD)rig_reason(&rig);
}

TEST(a_reset_ring_is_seen_by_a_program_that_submits_nothing_more,
     D3D11 ON_KERNEL " WAITS_FOR=event|query")
{
    const D3D11_QUERY_DESC desc = {.Query = D3D11_QUERY_TIMESTAMP};
    ID3D11Query *query;

    create(0);
    assert_ok(ID3D11Device_CreateQuery(rig.d11.device, &desc, &query));
    ++faults->kernel.hangs;
    ID3D11DeviceContext_End(rig.d11.context, (ID3D11Asynchronous *)query);
    rig_draw(&rig);
    if (setting_is("WAITS_FOR", "event"))
        assert_set(rig_listen(&rig));
    else
        assert_hr(join_thread(start_thread(poll_query, query)), DXGI_ERROR_DEVICE_HUNG);
}

/* Nothing waits for it. */
static void submit_to_compute_queue(void)
{
    const D3D12_COMMAND_QUEUE_DESC desc = {.Type = D3D12_COMMAND_LIST_TYPE_COMPUTE};
    ID3D12Device *device = rig.d12.device;
    ID3D12Resource *source, *destination;
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList *list;
    ID3D12CommandQueue *queue;

    assert_ok(rig12_buffer(&rig, D3D12_HEAP_TYPE_UPLOAD, 256, &source));
    assert_ok(rig12_buffer(&rig, D3D12_HEAP_TYPE_DEFAULT, 256, &destination));
    assert_ok(
        ID3D12Device_CreateCommandQueue(device, &desc, &IID_ID3D12CommandQueue, (void **)&queue));
    assert_ok(ID3D12Device_CreateCommandAllocator(device, desc.Type, &IID_ID3D12CommandAllocator,
                                                  (void **)&allocator));
    assert_ok(ID3D12Device_CreateCommandList(device, 0, desc.Type, allocator, NULL,
                                             &IID_ID3D12GraphicsCommandList, (void **)&list));
    ID3D12GraphicsCommandList_CopyResource(list, destination, source);
    assert_ok(ID3D12GraphicsCommandList_Close(list));
    ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&list);
}

static HRESULT draw_until_told(void)
{
    const DWORD start = GetTickCount();
    HRESULT hr;

    while (SUCCEEDED(hr = rig_frame(&rig)) && GetTickCount() - start < PATIENCE_MS)
        Sleep(1);
    return hr;
}

TEST(a_hang_on_a_compute_queue_is_seen_while_the_direct_queue_draws_on,
     D3D12 " ONLY_ON=radv KILL_MS=600|1")
{
    create(RIG_SWAPCHAIN);
    faults->kernel.timeout_ms = setting_number("KILL_MS", 0);
    faults->kernel.hang_is_on_compute = true;
    ++faults->kernel.hangs;
    submit_to_compute_queue();
    assert_removed(draw_until_told());
    if (faults->kernel.timeout_ms == KILL_MS)
        assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_HUNG);
}

TEST(work_on_a_ring_that_was_not_reset_ends_before_anyone_is_told, D3D12 " ONLY_ON=radv")
{
    const DWORD job_ms = 400;
    DWORD start;

    create(0);
    faults->kernel.compute_job_us = job_ms * 1000;
    start = GetTickCount();
    submit_to_compute_queue();
    Sleep(50);
    faults->kernel.timeout_ms = 1;
    ++faults->kernel.hangs;
    assert_removed(draw_until_told());
    assert_in_range(GetTickCount() - start, job_ms, PATIENCE_MS);
}

static DWORD WINAPI strike(void *delay)
{
    Sleep((DWORD)(uintptr_t)delay);
    if (setting_is("GUILTY", "self"))
        ++faults->kernel.hangs;
    else
        ++faults->kernel.resets;
    return S_OK;
}

/* Up to two frames ahead of the GPU, which is busy for most of the time. */
static void play_until_told(void)
{
    const DWORD start = GetTickCount();

    for (unsigned int frame = 0; GetTickCount() - start < PATIENCE_MS; ++frame)
    {
        rig_draw(&rig);
        if (FAILED(IDXGISwapChain1_Present(rig.swapchain, 0, 0)) ||
            (frame % 2 && FAILED(rig_read(&rig))))
            return;
    }
}

TEST(in_a_game_loop_the_reason_says_whose_fault_it_was,
     BOTH_APIS ON_KERNEL " GUILTY=self|other TIMEOUT=120")
{
    const HRESULT right =
        setting_is("GUILTY", "self") ? DXGI_ERROR_DEVICE_HUNG : DXGI_ERROR_DEVICE_RESET;
    const unsigned int runs = getenv("TEST_FULL") ? 100 : 4;
    unsigned int right_runs = 0;

    srand(setting_number("TEST_SEED", 1));
    for (unsigned int run = 0; run < runs; ++run)
    {
        HANDLE thread;

        faults->kernel.job_us = 0;
        create(RIG_SWAPCHAIN);
        faults->kernel.job_us = 500 + (uint32_t)rand() % 8000;
        faults->kernel.hang_resets_gpu = run % 2;
        thread = start_thread(strike, (void *)(uintptr_t)(20 + rand() % 100));
        play_until_told();
        join_thread(thread);
        assert_true(FAILED(rig_reason(&rig)));
        right_runs += rig_reason(&rig) == right;
        rig_destroy(&rig);
    }
    print_message("NOTE the reason was right in %u of %u runs\n", right_runs, runs);
    assert_in_range(right_runs, runs - runs / 100, runs);
}

TEST(a_game_whose_every_frame_is_slow_is_not_blamed_for_a_reset, BOTH_APIS ON_KERNEL)
{
    create(0);
    faults->kernel.job_us = 400000;
    for (int frame = 0; frame < 2; ++frame)
        assert_ok(rig_frame(&rig));
    rig_draw(&rig);
    Sleep(300);
    ++faults->kernel.resets;
    assert_killed_work_is_not_finished();
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_RESET);
}
