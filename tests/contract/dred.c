/* DRED's settings, and what its getters answer. */
#include "harness/dred.h"
#include "loader/patch.h"

#define DATA(method, ...) \
    ID3D12DeviceRemovedExtendedData2_##method(dred_data(rig.d12.device), ##__VA_ARGS__)

static struct rig rig;

static void assert_getters(HRESULT breadcrumbs, HRESULT page_faults)
{
    assert_hr(DATA(GetAutoBreadcrumbsOutput, &(D3D12_DRED_AUTO_BREADCRUMBS_OUTPUT){0}),
              breadcrumbs);
    assert_hr(DATA(GetAutoBreadcrumbsOutput1, &(D3D12_DRED_AUTO_BREADCRUMBS_OUTPUT1){0}),
              breadcrumbs);
    assert_hr(DATA(GetPageFaultAllocationOutput, &(D3D12_DRED_PAGE_FAULT_OUTPUT){0}), page_faults);
    assert_hr(DATA(GetPageFaultAllocationOutput1, &(D3D12_DRED_PAGE_FAULT_OUTPUT1){0}),
              page_faults);
    assert_hr(DATA(GetPageFaultAllocationOutput2, &(D3D12_DRED_PAGE_FAULT_OUTPUT2){0}),
              page_faults);
}

static bool is_ours(const void *function)
{
    HMODULE module;

    assert_true(GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, function, &module));
    return module == GetModuleHandleW(L"d3dloss.dll");
}

static HRESULT get_interface(const CLSID *clsid, const IID *iid, void *out)
{
    return EXPORT(GetModuleHandleW(L"d3d12.dll"), D3D12GetInterface)(clsid, iid, out);
}

TEST(each_version_of_the_settings_comes_from_both_exports, D3D12)
{
    const IID *const iids[] = {&IID_ID3D12DeviceRemovedExtendedDataSettings,
                               &IID_ID3D12DeviceRemovedExtendedDataSettings1,
                               &IID_ID3D12DeviceRemovedExtendedDataSettings2};
    Settings *first = dred_settings();
    IUnknown *settings;

    for (size_t i = 0; i < ARRAY_SIZE(iids); ++i)
    {
        assert_ok(D3D12GetDebugInterface(iids[i], (void **)&settings));
        assert_ptr_equal(settings, first);
        assert_ok(get_interface(&CLSID_D3D12DeviceRemovedExtendedData, iids[i], &settings));
        assert_ptr_equal(settings, first);
        assert_hr(get_interface(&CLSID_D3D12DeviceRemovedExtendedData, iids[i], NULL), S_FALSE);
    }
    assert_hr(QUERY(first, ID3D12Device, &settings), E_NOINTERFACE);
    assert_true(FAILED(D3D12GetDebugInterface(&IID_ID3D12Debug, (void **)&settings)));
}

TEST(by_default_it_is_off_and_no_list_is_hooked, D3D12)
{
    IUnknown *identity, *other;

    dred_settings();
    rig_create(&rig, 0);
    assert_ok(rig_frame(&rig));
    for (size_t slot = 0; slot < sizeof(ID3D12GraphicsCommandListVtbl) / sizeof(void *); ++slot)
        assert_false(is_ours(((void *const *)rig.d12.list->lpVtbl)[slot]));
    assert_ok(QUERY(rig.device, ID3D12DeviceRemovedExtendedData, &other));
    assert_ok(QUERY(other, IUnknown, &identity));
    assert_ptr_equal(identity, rig.device);
    RELEASE(identity);
    RELEASE(other);
    assert_getters(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, DXGI_ERROR_NOT_CURRENTLY_AVAILABLE);
    rig_remove(&rig);
    assert_getters(DXGI_ERROR_UNSUPPORTED, DXGI_ERROR_UNSUPPORTED);
    assert_int_equal(rig_destroy(&rig), 0);
}

TEST(a_setting_applies_to_the_devices_made_afterwards, D3D12)
{
    Settings *settings = dred_settings();

    rig_create(&rig, 0);
    settings->lpVtbl->SetAutoBreadcrumbsEnablement(settings, ON);
    rig_remove(&rig);
    assert_getters(DXGI_ERROR_UNSUPPORTED, DXGI_ERROR_UNSUPPORTED);
    rig_recover(&rig);
    assert_true(is_ours(rig.d12.list->lpVtbl->Dispatch));
    assert_getters(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, DXGI_ERROR_NOT_CURRENTLY_AVAILABLE);
    settings->lpVtbl->SetAutoBreadcrumbsEnablement(settings, D3D12_DRED_ENABLEMENT_FORCED_OFF);
    settings->lpVtbl->SetPageFaultEnablement(settings, ON);
    rig_remove(&rig);
    assert_getters(S_OK, DXGI_ERROR_UNSUPPORTED);
    rig_recover(&rig);
    rig_remove(&rig);
    assert_getters(DXGI_ERROR_UNSUPPORTED, S_OK);
}

TEST(the_variable_turns_on_what_the_program_has_not_forced_off, D3D12 " D3DLOSS_DRED=1")
{
    Settings *settings = dred_settings();

    settings->lpVtbl->SetPageFaultEnablement(settings, D3D12_DRED_ENABLEMENT_FORCED_OFF);
    rig_create(&rig, 0);
    rig_remove(&rig);
    assert_getters(S_OK, DXGI_ERROR_UNSUPPORTED);
}

static void remove_a_device_of(ID3D12DeviceFactory *factory)
{
    assert_ok(ID3D12DeviceFactory_CreateDevice(factory, NULL, D3D_FEATURE_LEVEL_11_0,
                                               &IID_ID3D12Device, (void **)&rig.d12.device));
    assert_ok(force_removal(rig.d12.device, S_OK));
}

TEST(a_factory_has_settings_of_its_own, D3D12)
{
    ID3D12DeviceFactory *factory;
    Settings *settings;

    dred_turn_on(dred_settings());
    if (FAILED(get_interface(&CLSID_D3D12DeviceFactory, &IID_ID3D12DeviceFactory, &factory)))
        test_skip("the backend has no device factories");
    assert_ok(ID3D12DeviceFactory_GetConfigurationInterface(
        factory, &CLSID_D3D12DeviceRemovedExtendedData,
        &IID_ID3D12DeviceRemovedExtendedDataSettings2, (void **)&settings));
    settings->lpVtbl->SetPageFaultEnablement(settings, ON);
    remove_a_device_of(factory);
    assert_getters(DXGI_ERROR_UNSUPPORTED, S_OK);
    assert_ok(ID3D12DeviceFactory_InitializeFromGlobalState(factory));
    remove_a_device_of(factory);
    assert_getters(S_OK, S_OK);
    settings->lpVtbl->SetPageFaultEnablement(settings, D3D12_DRED_ENABLEMENT_FORCED_OFF);
    assert_ok(ID3D12DeviceFactory_ApplyToGlobalState(factory));
    rig_create(&rig, 0);
    rig_remove(&rig);
    assert_getters(S_OK, DXGI_ERROR_UNSUPPORTED);
}

TEST(the_state_is_hung_only_after_a_hang_and_no_fault_is_address_zero, D3D12 " D3DLOSS_DRED=1")
{
    D3D12_DRED_PAGE_FAULT_OUTPUT2 fault = {.PageFaultVA = 1};

    rig_create(&rig, 0);
    assert_int_equal(DATA(GetDeviceState), D3D12_DRED_DEVICE_STATE_UNKNOWN);
    rig_remove(&rig);
    assert_int_equal(DATA(GetDeviceState), D3D12_DRED_DEVICE_STATE_UNKNOWN);
    rig_recover(&rig);
    rig_stall(&rig);
    rig_remove(&rig);
    assert_int_equal(DATA(GetDeviceState), D3D12_DRED_DEVICE_STATE_HUNG);
    assert_ok(DATA(GetPageFaultAllocationOutput2, &fault));
    assert_true(!fault.PageFaultVA && !fault.pHeadExistingAllocationNode &&
                !fault.pHeadRecentFreedAllocationNode);
}

static HRESULT(STDMETHODCALLTYPE *backends_query)(ID3D12Device *, REFIID, void **);
static HRESULT backends_answer;
static const D3D12_AUTO_BREADCRUMB_NODE1 backends_node;

static HRESULT STDMETHODCALLTYPE get_backends_output(Data *iface,
                                                     D3D12_DRED_AUTO_BREADCRUMBS_OUTPUT1 *output)
{
    output->pHeadAutoBreadcrumbNode = &backends_node;
    return backends_answer;
}

static ULONG STDMETHODCALLTYPE release_backends(Data *iface)
{
    return 1;
}

static HRESULT STDMETHODCALLTYPE query_with_dred(ID3D12Device *iface, REFIID iid, void **out)
{
    static const ID3D12DeviceRemovedExtendedData2Vtbl vtable = {
        .Release = release_backends, .GetAutoBreadcrumbsOutput1 = get_backends_output};
    static Data data = {&vtable};

    if (!IsEqualIID(iid, &IID_ID3D12DeviceRemovedExtendedData1))
        return backends_query(iface, iid, out);
    *out = &data;
    return S_OK;
}

/* No backend has one yet, so this gives it one, before we have seen it. */
TEST(a_backends_own_dred_is_in_charge_if_it_answers, D3D12 " D3DLOSS_DRED=1")
{
    ID3D12Device *device;

    rig_need_api();
    assert_ok(EXPORT(LoadLibraryW(L"C:\\windows\\system32\\d3d12.dll"), D3D12CreateDevice)(
        NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&device));
    backends_query = device->lpVtbl->QueryInterface;
    assert_true(patch_slots(&(struct patch){(const any_function *)&device->lpVtbl->QueryInterface,
                                            (any_function)query_with_dred},
                            1));
    RELEASE(device);
    rig_create(&rig, 0);
    assert_ok(force_removal(rig.device, S_OK));
    assert_ptr_equal(dred_breadcrumbs(rig.d12.device), &backends_node);
    backends_answer = E_NOTIMPL;
    assert_null(dred_breadcrumbs(rig.d12.device));
}
