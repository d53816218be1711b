/* Programs whose log, report or Vulkan calls the Python tests beside this file look at. */
#include "harness/slow.h"
#include "loader/patch.h"

#include <string.h>

#define DRIVEN " DRIVEN_BY=python"

static struct rig rig;

static void draw_three_frames(void)
{
    rig_create(&rig, RIG_SWAPCHAIN);
    for (int frame = 0; frame < 3; ++frame)
        assert_ok(rig_frame(&rig));
}

TEST(healthy, DRIVEN)
{
    draw_three_frames();
    rig_destroy(&rig);
}

static void remove_as_asked(void)
{
    ID3D12Device5 *device5;

    if (setting_is("HOW", "api"))
        force_removal(rig.device, DXGI_ERROR_DRIVER_INTERNAL_ERROR);
    if (setting_is("HOW", "remove-device"))
    {
        if (FAILED(QUERY(rig.device, ID3D12Device5, &device5)))
            test_skip("the backend has no ID3D12Device5");
        ID3D12Device5_RemoveDevice(device5);
    }
    if (setting_is("HOW", "timeout") || setting_is("HOW", "busy"))
        rig_stall(&rig);
    if (setting_is("HOW", "running"))
    {
        rig_hang(&rig);
        rig_remove(&rig);
    }
    if (setting_is("HOW", "page-fault"))
    {
        faults->kernel.hang_is_page_fault = true;
        faults->kernel.timeout_ms = 1;
        rig_hang(&rig);
    }
    if (setting_is("HOW", "heartbeat-hangs") || setting_is("HOW", "signal-hangs"))
        rig.gpu->work = WORK_HANGS;
    if (setting_is("HOW", "signal-hangs"))
        assert_ok(ID3D12CommandQueue_Signal(rig.d12.queue, rig.d12.fence, ++rig.d12.value));
    if (setting_is("HOW", "idle") || setting_is("HOW", "busy") || setting_is("HOW", "submit"))
        rig_lose(&rig);
    if (setting_is("HOW", "submit") || setting_is("HOW", "remove-after"))
        rig_frame(&rig);
}

/* Ends the process the moment that it can learn of the removal. */
static DWORD WINAPI die_when_told(void *unused)
{
    while (SUCCEEDED(rig_reason(&rig)))
        SwitchToThread();
    end_process(EXIT_SUCCESS);
}

TEST(removed, DRIVEN)
{
    faults->offer_fault_extension = getenv("FAULT") != NULL;
    faults->refuse_fault_extension = setting_is("FAULT", "refused");
    faults->more_fault_items = setting_number("MORE_ITEMS", 0);
    draw_three_frames();
    rig_settle(&rig);
    if (getenv("NEEDS_GPU"))
        rig_need_gpu(&rig);
    rig_listen(&rig);
    Sleep(QUIET_MS);
    /* Until the queue has taken more work, some drivers leave the last frame in doubt. */
    if (getenv("RESTED"))
        Sleep(6 * QUIET_MS);
    start_thread(die_when_told, NULL);
    remove_as_asked();
    Sleep(PATIENCE_MS);
    fail_msg("the device was not removed");
}

TEST(fault_then_reset, DRIVEN)
{
    draw_three_frames();
    faults->kernel.hang_is_page_fault = true;
    faults->kernel.timeout_ms = 1;
    rig_hang(&rig);
    assert_soon(rig_reason(&rig) == DXGI_ERROR_DEVICE_HUNG);
    rig_recover(&rig);
    rig_remove(&rig);
}

TEST(presenting_on, DRIVEN)
{
    draw_three_frames();
    rig_settle(&rig);
    assert_ok(force_removal(rig.device, S_OK));
    for (int frame = 0; frame < 200; ++frame)
    {
        if (frame == 100)
        {
            Sleep(QUIET_MS);
            print_message("BEGIN\n");
        }
        assert_removed(IDXGISwapChain1_Present(rig.swapchain, 0, 0));
    }
    print_message("END\n");
}

TEST(leaking, DRIVEN)
{
    draw_three_frames();
    IUnknown_AddRef(rig.device);
    assert_ok(force_removal(rig.device, S_OK));
    for (int attempt = 0; attempt < 3; ++attempt)
    {
        rig_destroy(&rig);
        rig_try_create(&rig, 0);
    }
}

TEST(foreign_device, DRIVEN)
{
    const DXGI_SWAP_CHAIN_DESC1 desc = rig_swapchain_desc(RIG_SWAPCHAIN);
    IDXGISwapChain1 *swapchain;
    ID3D11Device *device;

    assert_ok(CreateDXGIFactory1(&IID_IDXGIFactory2, (void **)&rig.factory));
    assert_ok(((PFN_D3D11_CREATE_DEVICE)(any_function)GetProcAddress(
        LoadLibraryW(L"C:\\windows\\system32\\d3d11.dll"), "D3D11CreateDevice"))(
        NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &device, NULL, NULL));
    for (int i = 0; i < 2; ++i)
        assert_ok(IDXGIFactory2_CreateSwapChainForHwnd(
            rig.factory, (IUnknown *)device, create_window(), &desc, NULL, NULL, &swapchain));
}

TEST(untouched, DRIVEN)
{
    MEMORY_BASIC_INFORMATION present;

    draw_three_frames();
    VirtualQuery((const void *)(uintptr_t)rig.swapchain->lpVtbl->Present, &present,
                 sizeof(present));
    assert_ptr_not_equal(present.AllocationBase, GetModuleHandleW(L"d3dloss.dll"));
    assert_hr(force_removal(rig.device, S_OK), DXGI_ERROR_UNSUPPORTED);
    assert_ok(rig_frame(&rig));
}

TEST(no_backend, DRIVEN)
{
    for (int attempt = 0; attempt < 3; ++attempt)
    {
        rig.d11.device = (void *)1;
        assert_hr(rig_try_create(&rig, 0), DXGI_ERROR_UNSUPPORTED);
        assert_null(rig.d11.device);
    }
}

/* Lets vtables be patched, but not the import tables, in which GetProcAddress stands. */
static BOOL WINAPI protect_all_but_imports(void *address, SIZE_T size, DWORD protection, DWORD *old)
{
    if (*(any_function *)address !=
        (any_function)GetProcAddress(GetModuleHandleW(L"kernel32.dll"), "GetProcAddress"))
        return VirtualProtect(address, size, protection, old);
    SetLastError(ERROR_ACCESS_DENIED);
    return FALSE;
}

static any_function choose_protect(const char *name, HMODULE unused)
{
    return strcmp(name, "VirtualProtect") ? NULL : (any_function)protect_all_but_imports;
}

TEST(no_tap, DRIVEN)
{
    assert_true(patch_imports(GetModuleHandleW(L"d3dloss.dll"), choose_protect, NULL));
    for (int device = 0; device < 2; ++device)
    {
        HANDLE event;

        draw_three_frames();
        event = rig_listen(&rig);
        assert_ok(force_removal(rig.device, S_OK));
        assert_set(event);
        rig_destroy(&rig);
    }
}

/* Prints how far handles, threads and memory have grown over the rounds. */
TEST(rounds, DRIVEN)
{
    const unsigned int warm_up = 5, rounds = setting_number("ROUNDS", 1);
    HANDLE event = create_event();
    struct usage before = {0}, after;

    for (unsigned int round = 0; round < warm_up + rounds; ++round)
    {
        if (round == warm_up)
        {
            Sleep(QUIET_MS);
            before = measure_usage();
        }
        rig_create(&rig, RIG_SWAPCHAIN);
        assert_ok(rig_frame(&rig));
        if (getenv("LOSE"))
        {
            assert_ok(rig.api->listen(&rig, event));
            rig_lose(&rig);
            assert_removed(rig_frame(&rig));
            assert_set(event);
        }
        rig_destroy(&rig);
        pump_messages();
    }
    Sleep(QUIET_MS);
    after = measure_usage();
    print_message("GROWTH %d %d %d\n", (int)(after.handles - before.handles),
                  (int)(after.threads - before.threads),
                  (int)((ptrdiff_t)(after.memory - before.memory) / 1024));
}

TEST(resting, DRIVEN)
{
    rig_create(&rig, 0);
    assert_ok(rig_frame(&rig));
    print_message("READY\n");
    Sleep(INFINITE);
}

TEST(stopped, DRIVEN)
{
    draw_three_frames();
    rig_hang(&rig);
    Sleep(100);
    print_message("READY\n");
    /* The test stops us here past the timeout, and makes this file as it lets us go on. */
    while (GetFileAttributesW(L"continued") == INVALID_FILE_ATTRIBUTES)
        Sleep(10);
    Sleep(QUIET_MS);
    assert_ok(rig_reason(&rig));
    assert_soon(rig_reason(&rig) == DXGI_ERROR_DEVICE_HUNG);
}

/* Brings about every Vulkan call that we make ourselves. */
TEST(validated, DRIVEN)
{
    const bool is_bare = !GetModuleHandleW(L"d3dloss.dll");
    struct slow slow;

    faults->offer_fault_extension = true;
    draw_three_frames();
    rig_need_gpu(&rig);
    if (!is_bare)
        rig_listen(&rig);
    Sleep(is_bare ? 0 : 2300);
    assert_ok(IDXGISwapChain1_ResizeBuffers(rig.swapchain, 0, 32, 32, DXGI_FORMAT_UNKNOWN, 0));
    for (int frame = 0; frame < 50; ++frame)
        assert_ok(rig_frame(&rig));
    rig_destroy(&rig);

    draw_three_frames();
    slow_create(&slow, &rig);
    slow_calibrate(&slow);
    slow_submit(&slow, 300);
    rig_draw(&rig);
    Sleep(50);
    if (!is_bare)
        assert_ok(force_removal(rig.device, S_OK));
    for (int frame = 0; frame < 5; ++frame)
        assert_hr(rig_frame(&rig), is_bare ? S_OK : DXGI_ERROR_DEVICE_REMOVED);
    slow_destroy(&slow);
    rig_destroy(&rig);
    assert_soon(rig.gpu->is_destroyed);
}
