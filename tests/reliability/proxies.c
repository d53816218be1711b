/* Behind wrapping_proxy.dll. */
#include "harness/rig.h"

static void use_proxy(void)
{
    WCHAR path[MAX_PATH];

    wsprintfW(path, L"%ls/tests/reliability/wrapping_proxy.dll", _wgetenv(L"TEST_BUILD"));
    SetEnvironmentVariableW(L"D3DLOSS_NEXT_D3D11", path);
    SetEnvironmentVariableW(L"D3DLOSS_NEXT_D3D12", path);
}

TEST(the_wrapper_and_the_device_that_a_resource_gives_are_both_told, BOTH_APIS)
{
    struct rig rig = {0}, inner;
    HANDLE event;

    use_proxy();
    rig_create(&rig, RIG_SWAPCHAIN);
    inner = rig;
    if (rig.api == &rig_d3d12)
        assert_ok(ID3D12Resource_GetDevice(rig.d12.target, &IID_ID3D12Device,
                                           (void **)&inner.d12.device));
    else
        ID3D11Texture2D_GetDevice(rig.d11.target, &inner.d11.device);
    assert_true(inner.d11.device != rig.d11.device || inner.d12.device != rig.d12.device);
    event = rig_listen(&rig);
    assert_ok(rig_frame(&rig));

    rig_remove(&rig);
    assert_set_once(event);
    assert_hr(rig_reason(&inner), rig_reason(&rig));
    assert_removed(rig_read(&rig));
    assert_removed(rig_frame(&rig));
    assert_removed(rig.api == &rig_d3d12 ? rig12_furnish(&inner) : rig11_furnish(&inner));
}

TEST(an_object_of_a_class_that_we_do_not_know_is_not_touched, "")
{
    static const CLSID unknown = {.Data1 = 1};
    void *object = NULL;

    use_proxy();
    assert_ok(((PFN_D3D12_GET_INTERFACE)(any_function)GetProcAddress(
        LoadLibraryW(L"d3d12.dll"), "D3D12GetInterface"))(&unknown, &unknown, &object));
    assert_non_null(object);
}
