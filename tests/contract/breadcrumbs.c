/* DRED's breadcrumbs. Where progress matters, the work really runs. */
#include "harness/dred.h"
#include "harness/triangle.h"

#include <string.h>

static struct rig rig;
static struct slow slow;

#define LIST(method, ...) ID3D12GraphicsCommandList_##method(rig.d12.list, ##__VA_ARGS__)

static void start(void)
{
    dred_turn_on(dred_settings());
    rig_create(&rig, 0);
    slow_create(&slow, &rig);
    assert_ok(rig_frame(&rig));
}

static const D3D12_AUTO_BREADCRUMB_NODE1 *await_hang(void)
{
    assert_set(rig_listen(&rig));
    return dred_breadcrumbs(rig.d12.device);
}

static const D3D12_AUTO_BREADCRUMB_NODE1 *remove_now(void)
{
    assert_ok(force_removal(rig.device, S_OK));
    return dred_breadcrumbs(rig.d12.device);
}

static void assert_history(const D3D12_AUTO_BREADCRUMB_NODE1 *node, const UINT *ops, size_t size)
{
    assert_non_null(node);
    assert_int_equal(node->BreadcrumbCount, size / sizeof(*ops));
    assert_memory_equal(node->pCommandHistory, ops, size);
}

#define ASSERT_HISTORY(node, ...)                                            \
    assert_history(node, (const UINT[]){OP_BEGIN_COMMAND_LIST, __VA_ARGS__}, \
                   sizeof((const UINT[]){OP_BEGIN_COMMAND_LIST, __VA_ARGS__}))

static void assert_context(const D3D12_AUTO_BREADCRUMB_NODE1 *node, UINT number, UINT index,
                           const WCHAR *text)
{
    assert_true(number < node->BreadcrumbContextsCount);
    assert_int_equal(node->pBreadcrumbContexts[number].BreadcrumbIndex, index);
    assert_memory_equal(node->pBreadcrumbContexts[number].pContextString, text,
                        (wcslen(text) + 1) * sizeof(WCHAR));
}

TEST(the_count_names_a_dispatch_that_never_ends_and_outlives_its_list, HANGS)
{
    const D3D12_AUTO_BREADCRUMB_NODE1 *node;
    D3D12_DRED_AUTO_BREADCRUMBS_OUTPUT old;
    const void *list;

    start();
    LIST(SetName, L"Shadow pass \u00e9");
    ID3D12CommandQueue_SetPrivateData(rig.d12.queue, &WKPDID_D3DDebugObjectName, 4,
                                      "Main and no zero");
    dred_begin(&rig);
    dred_clear(&rig);
    dred_event(&rig, "Cascade 2");
    dred_dispatch(&slow, false);
    LIST(SetMarker, 0, L"Here", 8);
    dred_dispatch(&slow, true);
    dred_dispatch(&slow, false);
    LIST(EndEvent);
    dred_execute(&rig);
    LIST(SetName, L"Next frame");
    dred_begin(&rig);
    dred_clear(&rig);
    dred_execute(&rig);
    list = rig.d12.list;
    RELEASE(rig.d12.list);

    node = await_hang();
    ASSERT_HISTORY(node, OP(CLEARRENDERTARGETVIEW), OP(BEGINEVENT), OP(DISPATCH), OP(SETMARKER),
                   OP(DISPATCH), OP(DISPATCH), OP(ENDEVENT));
    assert_int_equal(*node->pLastBreadcrumbValue, 5);
    assert_ptr_equal(node->pCommandList, list);
    assert_ptr_equal(node->pCommandQueue, rig.d12.queue);
    assert_string_equal(node->pCommandListDebugNameA, "Shadow pass \u00e9");
    assert_true(!wcscmp(node->pCommandListDebugNameW, L"Shadow pass \u00e9"));
    assert_string_equal(node->pCommandQueueDebugNameA, "Main");
    assert_true(!wcscmp(node->pCommandQueueDebugNameW, L"Main"));
    assert_int_equal(node->BreadcrumbContextsCount, 2);
    assert_context(node, 0, 2, L"Cascade 2");
    assert_context(node, 1, 4, L"Here");
    ASSERT_HISTORY(node->pNext, OP(CLEARRENDERTARGETVIEW));
    assert_string_equal(node->pNext->pCommandListDebugNameA, "Next frame");
    assert_int_equal(*node->pNext->pLastBreadcrumbValue, 0);
    assert_null(node->pNext->pNext);

    assert_ok(
        ID3D12DeviceRemovedExtendedData2_GetAutoBreadcrumbsOutput(dred_data(rig.d12.device), &old));
    assert_int_equal(*old.pHeadAutoBreadcrumbNode->pLastBreadcrumbValue, 5);
    assert_int_equal(old.pHeadAutoBreadcrumbNode->pNext->BreadcrumbCount, 2);
    assert_null(old.pHeadAutoBreadcrumbNode->pNext->pNext);
}

TEST(a_list_that_hangs_in_its_first_command_has_counted_one, HANGS)
{
    start();
    dred_begin(&rig);
    dred_dispatch(&slow, true);
    dred_execute(&rig);
    assert_int_equal(*await_hang()->pLastBreadcrumbValue, 1);
}

TEST(the_history_is_a_ring_and_the_count_goes_on, HANGS)
{
    const UINT before = 70001;
    const D3D12_AUTO_BREADCRUMB_NODE1 *node;

    start();
    dred_begin(&rig);
    for (UINT i = 1; i < before; ++i)
        LIST(SetMarker, 1, "m", 2);
    dred_dispatch(&slow, true);
    dred_clear(&rig);
    dred_execute(&rig);
    node = await_hang();
    assert_int_equal(node->BreadcrumbCount, before + 2);
    assert_int_equal(*node->pLastBreadcrumbValue, before);
    assert_int_equal(node->pCommandHistory[before % 65536], OP(DISPATCH));
    assert_int_equal(node->pCommandHistory[0], OP(SETMARKER));
    assert_int_equal(node->BreadcrumbContextsCount, 65534);
    assert_context(node, 0, before + 2 - 65536, L"m");
}

TEST(with_markers_only_nothing_else_counts_and_without_contexts_there_is_no_text, HANGS)
{
    Settings *settings = dred_settings();
    const D3D12_AUTO_BREADCRUMB_NODE1 *node;

    settings->lpVtbl->SetAutoBreadcrumbsEnablement(settings, ON);
    settings->lpVtbl->UseMarkersOnlyAutoBreadcrumbs(settings, TRUE);
    rig_create(&rig, 0);
    slow_create(&slow, &rig);
    dred_begin(&rig);
    dred_event(&rig, "first");
    dred_clear(&rig);
    LIST(EndEvent);
    dred_event(&rig, "second");
    dred_dispatch(&slow, true);
    LIST(EndEvent);
    dred_execute(&rig);
    node = await_hang();
    ASSERT_HISTORY(node, OP(BEGINEVENT), OP(ENDEVENT), OP(BEGINEVENT), OP(ENDEVENT));
    assert_int_equal(*node->pLastBreadcrumbValue, 4);
    assert_int_equal(node->BreadcrumbContextsCount, getenv("D3DLOSS_DRED") ? 2 : 0);
}

static void prepare_draws(void)
{
    struct triangle triangle;
    ID3D12Resource *buffer;
    float *scale;

    start();
    triangle_create(&triangle, &rig);
    assert_ok(rig12_buffer(&rig, D3D12_HEAP_TYPE_UPLOAD, 256, &buffer));
    assert_ok(ID3D12Resource_Map(buffer, 0, NULL, (void **)&scale));
    scale[0] = scale[1] = scale[2] = scale[3] = 1;
    dred_begin(&rig);
    triangle_bind(&triangle, &rig);
    LIST(SetGraphicsRootConstantBufferView, 0, ID3D12Resource_GetGPUVirtualAddress(buffer));
}

TEST(a_draw_is_placed_to_the_draws_between_two_events, HANGS)
{
    prepare_draws();
    LIST(DrawInstanced, 3, 1, 0, 0);
    dred_event(&rig, "Trees");
    LIST(DrawInstanced, 3, 1, 0, 0);
    LIST(DrawInstanced, 3000, 0x7fffffff, 0, 0);
    LIST(EndEvent);
    LIST(DrawInstanced, 3, 1, 0, 0);
    dred_execute(&rig);
    assert_int_equal(*await_hang()->pLastBreadcrumbValue, 3);
}

/* The simulated kernel follows the driver's packets as far as the draw of this size. */
#define ENDLESS_SIZE 3000

static void follow_packets(void)
{
    faults->kernel.runs_packets = true;
    faults->kernel.endless_size = ENDLESS_SIZE;
    faults->kernel.timeout_ms = 200;
}

TEST(on_radv_a_draw_is_placed_to_itself_or_its_group, ON_RADV " GUILTY=1|8|9|72|73|1000|70000")
{
    const UINT guilty = setting_number("GUILTY", 0);
    const D3D12_AUTO_BREADCRUMB_NODE1 *node;

    follow_packets();
    prepare_draws();
    for (UINT draw = 1; draw <= guilty + 100; ++draw)
        LIST(DrawInstanced, draw == guilty ? ENDLESS_SIZE : 3, 1, 0, 0);
    dred_execute(&rig);
    node = await_hang();
    assert_int_equal(node->BreadcrumbCount, guilty + 101);
    assert_null(node->pNext);
    if (!setting_is("TEST_DIRECT3D", "dxvk"))
        assert_int_equal(*node->pLastBreadcrumbValue, 1);
    else if (guilty <= 73)
        assert_int_equal(*node->pLastBreadcrumbValue, guilty == 72 ? 9 : guilty);
    else
        assert_in_range(*node->pLastBreadcrumbValue, guilty - guilty / 5, guilty);
}

TEST(on_radv_the_count_names_a_dispatch_and_finished_lists_are_gone, ON_RADV)
{
    const D3D12_AUTO_BREADCRUMB_NODE1 *node;

    follow_packets();
    start();
    dred_begin(&rig);
    dred_clear(&rig);
    dred_dispatch(&slow, false);
    LIST(Dispatch, ENDLESS_SIZE, 1, 1);
    dred_dispatch(&slow, false);
    dred_execute(&rig);
    node = await_hang();
    ASSERT_HISTORY(node, OP(CLEARRENDERTARGETVIEW), OP(DISPATCH), OP(DISPATCH), OP(DISPATCH));
    assert_int_equal(*node->pLastBreadcrumbValue, 3);
    assert_null(node->pNext);
}

TEST(the_history_keeps_the_kind_of_each_draw, D3D12 ON_LAVAPIPE " COUNT=63|64|5000|70000")
{
    const UINT count = setting_number("COUNT", 0);
    const D3D12_AUTO_BREADCRUMB_NODE1 *node;

    prepare_draws();
    for (UINT i = 1; i <= count; ++i)
    {
        if (i % 7)
            LIST(DrawInstanced, 0, 0, 0, 0);
        else
            LIST(DrawIndexedInstanced, 0, 0, 0, 0, 0);
    }
    dred_block_queue(&rig);
    dred_execute(&rig);
    node = remove_now();
    assert_int_equal(node->BreadcrumbCount, count + 1);
    for (UINT i = count - MIN(count, 65536) + 1; i <= count; ++i)
        assert_int_equal(node->pCommandHistory[i % 65536],
                         i % 7 ? OP(DRAWINSTANCED) : OP(DRAWINDEXEDINSTANCED));
}

TEST(counts_between_draws_leave_the_picture_as_it_is, D3D12 ON_LAVAPIPE)
{
    const D3D12_RECT corner = {0, 0, 1, 1}, elsewhere = {8, 8, 9, 9};
    const BYTE *pixels;

    prepare_draws();
    dred_clear(&rig);
    for (int i = 0; i < 300; ++i)
    {
        LIST(RSSetScissorRects, 1, i == 5 ? &corner : &elsewhere);
        LIST(DrawInstanced, 3, 1, 0, 0);
        if (i % 3 == 0)
            LIST(SetMarker, 1, "m", 2);
    }
    rig12_copy_target(&rig.d12);
    dred_execute(&rig);
    assert_ok(ID3D12CommandQueue_Signal(rig.d12.queue, rig.d12.fence, ++rig.d12.value));
    rig.shade = 0xff;
    assert_ok(rig_read(&rig));
    assert_ok(ID3D12Resource_Map(rig.d12.readback, 0, NULL, (void **)&pixels));
    for (size_t i = 1; i < (size_t)RIG_SIZE * RIG_SIZE; ++i)
        assert_int_equal(pixels[4 * i], i == 8 * RIG_SIZE + 8 ? 0xff : 0);
    assert_null(remove_now());
}

TEST(the_counts_are_those_of_the_moment_of_removal, D3D12 ON_LAVAPIPE " LP_NUM_THREADS=1")
{
    const D3D12_AUTO_BREADCRUMB_NODE1 *node;

    start();
    slow_calibrate(&slow);
    slow_submit(&slow, 700);
    Sleep(200);
    assert_ok(force_removal(rig.device, S_OK));
    slow_wait_for_rest();
    node = dred_breadcrumbs(rig.d12.device);
    ASSERT_HISTORY(node, OP(DISPATCH));
    assert_in_range(*node->pLastBreadcrumbValue, 0, 1);
}

TEST(work_counts_and_state_does_not_and_a_bundle_is_one, D3D12)
{
    const D3D12_COMMAND_LIST_TYPE type = D3D12_COMMAND_LIST_TYPE_BUNDLE;
    const D3D12_AUTO_BREADCRUMB_NODE1 *node;
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList *bundle;
    ID3D12Resource *from, *to;

    start();
    assert_ok(rig12_buffer(&rig, D3D12_HEAP_TYPE_UPLOAD, 256, &from));
    assert_ok(rig12_buffer(&rig, D3D12_HEAP_TYPE_DEFAULT, 256, &to));
    dred_block_queue(&rig);
    dred_begin(&rig);
    LIST(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    LIST(OMSetRenderTargets, 0, NULL, FALSE, NULL);
    LIST(CopyResource, to, from);
    LIST(CopyBufferRegion, to, 0, from, 0, 4);
    rig12_copy_target(&rig.d12);
    /* Wine's vkd3d makes no bundles. */
    if (SUCCEEDED(ID3D12Device_CreateCommandAllocator(
            rig.d12.device, type, &IID_ID3D12CommandAllocator, (void **)&allocator)))
    {
        assert_ok(ID3D12Device_CreateCommandList(rig.d12.device, 0, type, allocator, slow.pipeline,
                                                 &IID_ID3D12GraphicsCommandList, (void **)&bundle));
        ID3D12GraphicsCommandList_SetComputeRootSignature(bundle, slow.signature);
        ID3D12GraphicsCommandList_Dispatch(bundle, 1, 1, 1);
        assert_ok(ID3D12GraphicsCommandList_Close(bundle));
    }
    else
    {
        bundle = rig.d12.list;
    }
    LIST(ExecuteBundle, bundle);
    dred_execute(&rig);
    for (node = remove_now(); node->pNext;)
        node = node->pNext;
    ASSERT_HISTORY(node, OP(COPYRESOURCE), OP(COPYBUFFERREGION), OP(RESOURCEBARRIER),
                   OP(COPYTEXTUREREGION), OP(RESOURCEBARRIER), OP(EXECUTEBUNDLE));
    assert_int_equal(*node->pLastBreadcrumbValue, 0);
    assert_null(node->pCommandListDebugNameW);
}

TEST(a_list_that_runs_again_has_a_node_for_each_unfinished_run, D3D12 ON_LAVAPIPE)
{
    const D3D12_AUTO_BREADCRUMB_NODE1 *node;

    start();
    dred_block_queue(&rig);
    for (int i = 0; i < 2; ++i)
        ID3D12CommandQueue_ExecuteCommandLists(rig.d12.queue, 1,
                                               (ID3D12CommandList **)&rig.d12.list);
    node = remove_now();
    assert_true(node && node->pNext && !node->pNext->pNext);
    assert_int_equal(*node->pLastBreadcrumbValue + *node->pNext->pLastBreadcrumbValue, 0);
}

#define THREADS 4
#define ROUNDS 300

/* Each thread has a queue of another kind. Its last list stays behind a fence. */
static DWORD WINAPI record_many(void *argument)
{
    static const D3D12_COMMAND_LIST_TYPE types[] = {D3D12_COMMAND_LIST_TYPE_DIRECT,
                                                    D3D12_COMMAND_LIST_TYPE_COMPUTE,
                                                    D3D12_COMMAND_LIST_TYPE_COPY};
    const UINT number = (UINT)(uintptr_t)argument;
    const D3D12_COMMAND_QUEUE_DESC desc = {.Type = types[number % ARRAY_SIZE(types)]};
    const WCHAR name[] = {(WCHAR)(L'0' + number), 0};
    ID3D12Fence *fence = rig12_fence(&rig);
    ID3D12Device *device = rig.d12.device;
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList *list;
    ID3D12Resource *from, *to;
    ID3D12CommandQueue *queue;

    assert_ok(rig12_buffer(&rig, D3D12_HEAP_TYPE_UPLOAD, 256, &from));
    assert_ok(rig12_buffer(&rig, D3D12_HEAP_TYPE_DEFAULT, 256, &to));
    assert_ok(
        ID3D12Device_CreateCommandQueue(device, &desc, &IID_ID3D12CommandQueue, (void **)&queue));
    assert_ok(ID3D12Device_CreateCommandAllocator(device, desc.Type, &IID_ID3D12CommandAllocator,
                                                  (void **)&allocator));
    for (UINT round = 1; round <= ROUNDS; ++round)
    {
        assert_ok(ID3D12CommandAllocator_Reset(allocator));
        assert_ok(ID3D12Device_CreateCommandList(device, 0, desc.Type, allocator, NULL,
                                                 &IID_ID3D12GraphicsCommandList, (void **)&list));
        ID3D12GraphicsCommandList_SetName(list, name);
        for (UINT i = 0; i <= number; ++i)
            ID3D12GraphicsCommandList_CopyResource(list, to, from);
        assert_ok(ID3D12GraphicsCommandList_Close(list));
        if (round == ROUNDS)
            assert_ok(ID3D12CommandQueue_Wait(queue, rig.d12.listener_fence, 1));
        ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&list);
        if (round == ROUNDS)
            break;
        assert_ok(ID3D12CommandQueue_Signal(queue, fence, round));
        assert_ok(ID3D12Fence_SetEventOnCompletion(fence, round, NULL));
        RELEASE(list);
    }
    return S_OK;
}

TEST(lists_of_every_kind_may_be_recorded_on_many_threads, D3D12 ON_LAVAPIPE)
{
    HANDLE threads[THREADS];
    UINT seen = 0, count = 0;

    start();
    for (uintptr_t i = 0; i < THREADS; ++i)
        threads[i] = start_thread(record_many, (void *)i);
    for (size_t i = 0; i < THREADS; ++i)
        assert_int_equal(WaitForSingleObject(threads[i], 5 * PATIENCE_MS), WAIT_OBJECT_0);
    for (const D3D12_AUTO_BREADCRUMB_NODE1 *node = remove_now(); node; node = node->pNext, ++count)
    {
        const UINT number = (UINT)(node->pCommandListDebugNameA[0] - '0');

        assert_int_equal(node->BreadcrumbCount, number + 2);
        seen |= 1U << number;
    }
    assert_int_equal(count, THREADS);
    assert_int_equal(seen, (1U << THREADS) - 1);
}

TEST(the_device_goes_with_the_programs_last_reference_healthy_or_removed, D3D12 " D3DLOSS_DRED=1")
{
    rig_create(&rig, 0);
    assert_ok(rig_frame(&rig));
    assert_int_equal(rig_destroy(&rig), 0);
    rig_create(&rig, 0);
    rig_draw(&rig);
    rig_remove(&rig);
    dred_breadcrumbs(rig.d12.device);
    assert_int_equal(rig_destroy(&rig), 0);
}

/* No command executes on this driver, so no list is ever seen to finish. */
TEST(memory_is_bounded_even_if_no_list_ever_finishes, D3D12 " ONLY_ON=radv D3DLOSS_DRED=1")
{
    static char text[250];
    size_t before = 0;

    memset(text, 'x', sizeof(text));
    rig_create(&rig, 0);
    for (int frame = 0; frame < 600; ++frame)
    {
        if (frame == 300)
            before = measure_usage().memory;
        dred_begin(&rig);
        for (int i = 0; i < 1000; ++i)
            LIST(SetMarker, 1, text, sizeof(text));
        dred_execute(&rig);
        assert_ok(rig_frame(&rig));
    }
    assert_true(measure_usage().memory < before + (20 << 20));
    assert_non_null(remove_now());
}

TEST(a_render_pass_may_be_suspended_and_resumed_also_in_the_next_list, D3D12)
{
    static const D3D12_RENDER_PASS_FLAGS both =
        D3D12_RENDER_PASS_FLAG_SUSPENDING_PASS | D3D12_RENDER_PASS_FLAG_RESUMING_PASS;
    const D3D12_RENDER_PASS_FLAGS flags[] = {D3D12_RENDER_PASS_FLAG_SUSPENDING_PASS, both,
                                             D3D12_RENDER_PASS_FLAG_RESUMING_PASS};
    D3D12_RENDER_PASS_RENDER_TARGET_DESC target = {
        .BeginningAccess.Type = D3D12_RENDER_PASS_BEGINNING_ACCESS_TYPE_PRESERVE,
        .EndingAccess.Type = D3D12_RENDER_PASS_ENDING_ACCESS_TYPE_PRESERVE};
    ID3D12GraphicsCommandList4 *lists[2];

    start();
    target.cpuDescriptor = rig12_view(&rig.d12);
    if (FAILED(QUERY(rig.d12.list, ID3D12GraphicsCommandList4, &lists[0])))
        test_skip("render passes");
    dred_begin(&rig);
    for (size_t i = 0; i < ARRAY_SIZE(flags); ++i)
    {
        ID3D12GraphicsCommandList4 *list;

        if (i == 2)
        {
            assert_ok(LIST(Close));
            assert_ok(ID3D12Device_CreateCommandList(
                rig.d12.device, 0, D3D12_COMMAND_LIST_TYPE_DIRECT, rig.d12.allocator, NULL,
                &IID_ID3D12GraphicsCommandList4, (void **)&lists[1]));
        }
        list = lists[i == 2];
        ID3D12GraphicsCommandList4_BeginRenderPass(list, 1, &target, NULL, flags[i]);
        ID3D12GraphicsCommandList4_EndRenderPass(list);
    }
    assert_ok(ID3D12GraphicsCommandList4_Close(lists[1]));
    ID3D12CommandQueue_ExecuteCommandLists(rig.d12.queue, 2, (ID3D12CommandList **)lists);
    rig.d12.has_unfenced_work = true;
    assert_ok(rig_frame(&rig));
    if (!has_kernel())
        assert_null(remove_now());
}
