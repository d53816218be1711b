/* Overlays patch the same vtable slots as we do, or give an object a vtable of their own. */
#include "harness/rig.h"
#include "loader/patch.h"

static HRESULT(STDMETHODCALLTYPE *next_create_query)(ID3D11Device *, const D3D11_QUERY_DESC *,
                                                     ID3D11Query **);
static HRESULT(STDMETHODCALLTYPE *next_present)(IDXGISwapChain1 *, UINT, UINT);
static unsigned int queries, presents;

static HRESULT STDMETHODCALLTYPE create_query(ID3D11Device *iface, const D3D11_QUERY_DESC *desc,
                                              ID3D11Query **query)
{
    ++queries;
    return next_create_query(iface, desc, query);
}

static HRESULT STDMETHODCALLTYPE present(IDXGISwapChain1 *iface, UINT interval, UINT flags)
{
    ++presents;
    return next_present(iface, interval, flags);
}

static void patch(ID3D11Device *device, IDXGISwapChain1 *swapchain)
{
    const struct patch patches[] = {
        {(const any_function *)&device->lpVtbl->CreateQuery, (any_function)create_query},
        {(const any_function *)&swapchain->lpVtbl->Present, (any_function)present},
    };

    next_create_query = device->lpVtbl->CreateQuery;
    next_present = swapchain->lpVtbl->Present;
    assert_true(patch_slots(patches, ARRAY_SIZE(patches)));
}

/* As an overlay does it: on throw-away objects from the system's DLLs. */
static void patch_before_us(void)
{
    HMODULE dxgi = LoadLibraryW(L"C:\\windows\\system32\\dxgi.dll"),
            d3d11 = LoadLibraryW(L"C:\\windows\\system32\\d3d11.dll");
    const __typeof__(&CreateDXGIFactory1) create_factory =
        (__typeof__(&CreateDXGIFactory1))(any_function)GetProcAddress(dxgi, "CreateDXGIFactory1");
    const PFN_D3D11_CREATE_DEVICE create_device =
        (PFN_D3D11_CREATE_DEVICE)(any_function)GetProcAddress(d3d11, "D3D11CreateDevice");
    const DXGI_SWAP_CHAIN_DESC1 desc = rig_swapchain_desc(RIG_SWAPCHAIN);
    IDXGISwapChain1 *swapchain;
    IDXGIFactory2 *factory;
    IDXGIAdapter *adapter;
    ID3D11Device *device;

    assert_ok(create_factory(&IID_IDXGIFactory2, (void **)&factory));
    assert_ok(IDXGIFactory2_EnumAdapters(factory, 0, &adapter));
    assert_ok(create_device(adapter, D3D_DRIVER_TYPE_UNKNOWN, NULL, 0, NULL, 0, D3D11_SDK_VERSION,
                            &device, NULL, NULL));
    assert_ok(IDXGIFactory2_CreateSwapChainForHwnd(factory, (IUnknown *)device, create_window(),
                                                   &desc, NULL, NULL, &swapchain));
    patch(device, swapchain);
    RELEASE(swapchain);
    RELEASE(device);
    RELEASE(adapter);
    RELEASE(factory);
}

static void give_own_vtables(struct rig *rig)
{
    static struct
    {
        any_function slots[128];
    } device_copy, swapchain_copy;

    ReadProcessMemory(GetCurrentProcess(), rig->d11.device->lpVtbl, &device_copy,
                      sizeof(device_copy), NULL);
    ReadProcessMemory(GetCurrentProcess(), rig->swapchain->lpVtbl, &swapchain_copy,
                      sizeof(swapchain_copy), NULL);
    rig->d11.device->lpVtbl = (const ID3D11DeviceVtbl *)&device_copy;
    rig->swapchain->lpVtbl = (const IDXGISwapChain1Vtbl *)&swapchain_copy;
}

TEST(an_overlay_keeps_working_and_so_do_we, " OVERLAY=before|after|copy")
{
    const D3D11_QUERY_DESC desc = {.Query = D3D11_QUERY_EVENT};
    struct rig rig = {0}, second = {0};
    ID3D11Query *query;

    if (setting_is("OVERLAY", "before"))
        patch_before_us();
    rig_create(&rig, RIG_SWAPCHAIN);
    if (setting_is("OVERLAY", "copy"))
        give_own_vtables(&rig);
    if (setting_is("OVERLAY", "before"))
        assert_true(rig.swapchain->lpVtbl->Present != present);
    else
        patch(rig.d11.device, rig.swapchain);
    /* Another device must not make us patch over the overlay, which would call in a circle. */
    rig_create(&second, RIG_SWAPCHAIN);

    queries = presents = 0;
    assert_ok(ID3D11Device_CreateQuery(rig.d11.device, &desc, &query));
    assert_ok(rig_frame(&rig));
    assert_int_equal(queries, 1);
    assert_int_equal(presents, 1);
    rig_remove(&rig);
    assert_removed(ID3D11Device_CreateQuery(rig.d11.device, &desc, &query));
    assert_removed(IDXGISwapChain1_Present(rig.swapchain, 0, 0));
    assert_ok(rig_frame(&second));
}

TEST(patching_keeps_each_pages_protection_and_goes_on_past_one_that_fails, "")
{
    const size_t page = 4096, slots = page / sizeof(any_function);
    any_function *table = VirtualAlloc(NULL, 3 * page, MEM_COMMIT, PAGE_READONLY);
    const any_function hook = (any_function)present;
    const struct patch patches[] = {{&table[1], hook},
                                    {&table[slots - 1], hook},
                                    {&table[slots], hook},
                                    {&table[2 * slots], hook}};
    MEMORY_BASIC_INFORMATION first, last;
    DWORD old;

    assert_true(VirtualFree(&table[slots], page, MEM_DECOMMIT));
    assert_true(VirtualProtect(&table[2 * slots], page, PAGE_EXECUTE_READ, &old));
    assert_false(patch_slots(patches, ARRAY_SIZE(patches)));
    assert_true(table[1] == hook && table[slots - 1] == hook && table[2 * slots] == hook);
    assert_true(!table[0] && !table[2]);
    VirtualQuery(table, &first, sizeof(first));
    VirtualQuery(&table[2 * slots], &last, sizeof(last));
    assert_int_equal(first.Protect, PAGE_READONLY);
    assert_int_equal(last.Protect, PAGE_EXECUTE_READ);
}

static HRESULT(STDMETHODCALLTYPE *next_create_fence)(ID3D12Device *, UINT64, D3D12_FENCE_FLAGS,
                                                     REFIID, void **);

static HRESULT STDMETHODCALLTYPE create_fence(ID3D12Device *iface, UINT64 value,
                                              D3D12_FENCE_FLAGS flags, REFIID iid, void **out)
{
    return next_create_fence(iface, value, flags, iid, out);
}

TEST(a_tool_that_takes_its_hook_out_and_ours_with_it_costs_the_next_device_nothing, D3D12)
{
    struct rig first = {0}, second = {0};
    const any_function *slot;
    ID3D12Device *device;
    HANDLE event;

    rig_need_api();
    assert_ok(((PFN_D3D12_CREATE_DEVICE)(any_function)GetProcAddress(
        LoadLibraryW(L"C:\\windows\\system32\\d3d12.dll"), "D3D12CreateDevice"))(
        NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&device));
    slot = (const any_function *)&device->lpVtbl->CreateFence;
    next_create_fence = device->lpVtbl->CreateFence;
    assert_true(patch_slots(&(struct patch){slot, (any_function)create_fence}, 1));
    RELEASE(device);
    rig_create(&first, 0);
    assert_true(patch_slots(&(struct patch){slot, (any_function)next_create_fence}, 1));
    rig_destroy(&first);

    rig_create(&second, 0);
    event = rig_listen(&second);
    rig_remove(&second);
    assert_set(event);
}
