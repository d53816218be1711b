/* A program that loads and frees the DLLs itself. This one imports none of them. */
#include "harness/test.h"

static ID3D11Device4 *create_device(HMODULE d3d11)
{
    ID3D11Device4 *device4;
    ID3D11Device *device;

    assert_ok(EXPORT(d3d11, D3D11CreateDevice)(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0,
                                               D3D11_SDK_VERSION, &device, NULL, NULL));
    assert_ok(QUERY(device, ID3D11Device4, &device4));
    RELEASE(device);
    return device4;
}

TEST(freeing_the_dll_with_a_live_listener_signals_nothing_and_loading_it_again_gives_us, "")
{
    HMODULE d3d11 = LoadLibraryW(L"d3d11.dll");
    ID3D11Device4 *device = create_device(d3d11);
    HANDLE event = create_event();
    DWORD cookie;

    assert_ptr_equal(LoadLibraryW(L"d3d11.dll"), d3d11);
    assert_ok(ID3D11Device4_RegisterDeviceRemovedEvent(device, event, &cookie));
    for (int i = 0; i < 3; ++i)
        FreeLibrary(d3d11);
    assert_stays_unset(event);

    assert_ptr_equal(LoadLibraryW(L"d3d11.dll"), d3d11);
    assert_ok(force_removal(create_device(d3d11), S_OK));
    assert_ok(force_removal(device, S_OK));
    assert_set_once(event);
    assert_null(GetModuleHandleW(L"d3d12.dll"));
}

TEST(a_dll_that_was_never_called_can_be_freed, "")
{
    assert_true(FreeLibrary(LoadLibraryW(L"d3d11.dll")));
    assert_null(GetModuleHandleW(L"d3dloss.dll"));
    assert_ok(force_removal(create_device(LoadLibraryW(L"d3d11.dll")), S_OK));
}

TEST(an_export_that_the_backend_lacks_fails_cleanly, "")
{
    HRESULT(WINAPI * wrap)
    (IUnknown *, IUnknown **) = (HRESULT(WINAPI *)(IUnknown *, IUnknown **))(void (*)(
        void))GetProcAddress(LoadLibraryW(L"d3d11.dll"), "CreateDirect3D11SurfaceFromDXGISurface");
    IUnknown *surface;

    assert_non_null(wrap);
    assert_hr(wrap(NULL, &surface), E_NOTIMPL);
}

TEST(a_direct3d_10_device_from_a_dll_that_is_loaded_late_has_its_own_fate, "")
{
    ID3D11Device4 *device11 = create_device(LoadLibraryW(L"d3d11.dll"));
    ID3D10Device *device;

    assert_ok(force_removal(device11, S_OK));
    assert_null(GetModuleHandleW(L"d3d10core.dll"));
    assert_null(GetModuleHandleW(L"d2d1.dll"));
    assert_ok(EXPORT(LoadLibraryW(L"d3d10.dll"), D3D10CreateDevice)(
        NULL, D3D10_DRIVER_TYPE_HARDWARE, NULL, 0, D3D10_SDK_VERSION, &device));
    assert_ok(ID3D10Device_GetDeviceRemovedReason(device));
    assert_ok(force_removal(device, S_OK));
    assert_hr(ID3D10Device_GetDeviceRemovedReason(device), DXGI_ERROR_DEVICE_RESET);
    assert_int_equal(RELEASE(device), 0);
    assert_int_equal(RELEASE(device11), 0);
    assert_int_equal(faults->live_instances, 0);
}

static IUnknown *create_presenter(HMODULE module, IDXGIAdapter *adapter, IUnknown **device)
{
    const D3D12_COMMAND_QUEUE_DESC desc = {.Type = D3D12_COMMAND_LIST_TYPE_DIRECT};
    IUnknown *queue;

    if (setting_is("API", "d3d11"))
    {
        assert_ok(EXPORT(module, D3D11CreateDevice)(adapter, D3D_DRIVER_TYPE_UNKNOWN, NULL, 0, NULL,
                                                    0, D3D11_SDK_VERSION, (ID3D11Device **)device,
                                                    NULL, NULL));
        return *device;
    }
    assert_ok(EXPORT(module, D3D12CreateDevice)((IUnknown *)adapter, D3D_FEATURE_LEVEL_11_0,
                                                &IID_ID3D12Device, (void **)device));
    assert_ok(ID3D12Device_CreateCommandQueue((ID3D12Device *)*device, &desc, &IID_IUnknown,
                                              (void **)&queue));
    return queue;
}

/* With ORDER=late the backend has started before we are loaded, which only a warning can mend. */
TEST(a_factory_from_the_systems_dll_by_its_path_gives_a_whole_removal,
     BOTH_APIS " ORDER=early|late")
{
    const WCHAR *name = setting_is("API", "d3d11") ? L"d3d11.dll" : L"d3d12.dll";
    const bool is_late = setting_is("ORDER", "late");
    const DXGI_SWAP_CHAIN_DESC1 desc = {64,
                                        64,
                                        DXGI_FORMAT_R8G8B8A8_UNORM,
                                        FALSE,
                                        {1, 0},
                                        DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                        2,
                                        .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD};
    HWND window = CreateWindowW(L"static", L"", WS_POPUP, 0, 0, 64, 64, NULL, NULL, NULL, NULL);
    IUnknown *device, *presenter;
    IDXGISwapChain1 *swapchain;
    IDXGIFactory2 *factory;
    IDXGIAdapter *adapter;

    if (setting_is("API", "d3d12") && setting_is("TEST_HAS_D3D12", "0"))
        test_skip("DXVK has no Direct3D 12 without vkd3d-proton");
    if (!is_late)
        LoadLibraryW(name);
    assert_ok(EXPORT(LoadLibraryW(L"C:\\windows\\system32\\dxgi.dll"),
                     CreateDXGIFactory1)(&IID_IDXGIFactory2, (void **)&factory));
    assert_ok(IDXGIFactory2_EnumAdapters(factory, 0, &adapter));
    presenter = create_presenter(LoadLibraryW(name), adapter, &device);
    assert_ok(IDXGIFactory2_CreateSwapChainForHwnd(factory, presenter, window, &desc, NULL, NULL,
                                                   &swapchain));
    assert_true(SUCCEEDED(IDXGISwapChain1_Present(swapchain, 0, 0)));
    if (setting_is("API", "d3d11") && (is_late || !faults->device_count))
        assert_ok(force_removal(device, S_OK));
    else
        faults->devices[faults->device_count - 1].is_lost = true;
    assert_soon((Sleep(10), IDXGISwapChain1_Present(swapchain, 0, 0) == DXGI_ERROR_DEVICE_REMOVED));
}
