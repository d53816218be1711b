/* A program that loads and frees the DLLs itself. This one imports none of them. */
#include "harness/test.h"

#define EXPORT(module, name) ((__typeof__(&name))(void (*)(void))GetProcAddress(module, #name))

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

TEST(a_direct3d_10_device_works_and_is_left_alone, "")
{
    ID3D11Device4 *device11 = create_device(LoadLibraryW(L"d3d11.dll"));
    const D3D10_QUERY_DESC desc = {.Query = D3D10_QUERY_EVENT};
    ID3D10Device *device;
    ID3D10Query *query;

    assert_ok(force_removal(device11, S_OK));
    assert_ok(EXPORT(LoadLibraryW(L"d3d10.dll"), D3D10CreateDevice)(
        NULL, D3D10_DRIVER_TYPE_HARDWARE, NULL, 0, D3D10_SDK_VERSION, &device));
    assert_hr(force_removal(device, S_OK), E_INVALIDARG);
    assert_ok(ID3D10Device_CreateQuery(device, &desc, &query));
    ID3D10Query_End(query);
    assert_soon(ID3D10Query_GetData(query, NULL, 0, 0) == S_OK);
    assert_ok(ID3D10Device_GetDeviceRemovedReason(device));
    RELEASE(query);
    assert_int_equal(RELEASE(device), 0);
    assert_int_equal(RELEASE(device11), 0);
    assert_int_equal(faults->live_instances, 0);
}
