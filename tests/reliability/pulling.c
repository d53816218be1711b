/* A card is pulled from under a real driver. From then on Linux fails every ioctl, whatever it is
 * for, and takes the card out of sysfs only a moment later. */
#include "harness/scene.h"
#include "harness/sysfs.h"

#define SYSFS_LAG_MS 30
#define FRAME_MS 8

static struct rig rig;
static struct scene scene;

static const WCHAR *slot(void)
{
    return setting_is("TEST_DRIVER", "radv") ? L"0000:04:00.0" : L"0000:01:00.0";
}

static DWORD WINAPI follow_in_sysfs(void *unused)
{
    assert_soon(faults->kernel.is_unplugged);
    Sleep(SYSFS_LAG_MS);
    sysfs_set_present(slot(), false);
    return S_OK;
}

static void plug(void)
{
    rig_need_api();
    faults->kernel.unplug_at_ioctl = 0;
    faults->kernel.is_unplugged = false;
    sysfs_set_present(slot(), true);
}

static HRESULT draw_frame(void)
{
    const HRESULT hr = setting_is("FRAME", "read") ? rig_frame(&rig) : scene_frame(&scene, 500);

    Sleep(FRAME_MS);
    return hr;
}

static HRESULT make_a_fence(void)
{
    ID3D12Fence *fence = NULL;
    const HRESULT hr = rig.d12.device ? ID3D12Device_CreateFence(rig.d12.device, 0, 0,
                                                                 &IID_ID3D12Fence, (void **)&fence)
                                      : S_OK;

    RELEASE(fence);
    return hr;
}

/* Returns the number of ioctls that the frames made. */
static uint32_t play(uint32_t pull_at)
{
    HANDLE event, thread = NULL;
    uint32_t before;

    plug();
    rig_create(&rig, RIG_SWAPCHAIN);
    event = rig_listen(&rig);
    scene_create(&scene, &rig);
    for (int frame = 0; frame < 30; ++frame)
        assert_ok(draw_frame());
    rig_settle(&rig);
    before = faults->kernel.ioctls;
    if (pull_at)
    {
        faults->kernel.unplug_at_ioctl = before + pull_at;
        thread = start_thread(follow_in_sysfs, NULL);
    }
    for (int frame = 0; pull_at ? !faults->kernel.is_unplugged : frame < 3; ++frame)
    {
        assert_ok_or_removed(draw_frame());
        if (frame == 1)
            assert_ok_or_removed(make_a_fence());
    }
    before = faults->kernel.ioctls - before;
    if (pull_at)
    {
        assert_set(event);
        assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_REMOVED);
        assert_ok(join_thread(thread));
        assert_false(IDXGIFactory2_IsCurrent(rig.factory));
        assert_removed(IDXGISwapChain1_Present(rig.swapchain, 0, 0));
    }
    else
    {
        rig_settle(&rig);
    }
    scene_destroy(&scene);
    rig_destroy(&rig);
    return before;
}

/* Mesa crashes if the pull falls in some of its own allocations; see docs/backends.md. The frames
 * before it make those rare. */
TEST(a_card_that_is_pulled_at_any_ioctl_of_a_frame_gives_a_removal,
     BOTH_APIS " FRAME=draws|read ONLY_ON=kernel,full TIMEOUT=120")
{
    const uint32_t ioctls = play(0);

    for (uint32_t pull_at = 1; pull_at <= ioctls; ++pull_at)
    {
        print_message("Pulling the card at ioctl %u of %u\n", pull_at, ioctls);
        play(pull_at);
    }
}

TEST(the_first_call_that_meets_a_pulled_card_removes_the_device,
     D3D12 " ONLY_ON=kernel CALL=signal|fence")
{
    HANDLE thread;

    plug();
    rig_create(&rig, 0);
    assert_ok(rig_frame(&rig));
    faults->kernel.is_unplugged = true;
    thread = start_thread(follow_in_sysfs, NULL);
    assert_ok_or_removed(setting_is("CALL", "fence")
                             ? make_a_fence()
                             : ID3D12CommandQueue_Signal(rig.d12.queue, rig.d12.fence, 1000));
    assert_soon(ID3D12Fence_GetCompletedValue(rig.d12.fence) == UINT64_MAX);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_REMOVED);
    assert_ok(join_thread(thread));
    rig_destroy(&rig);
}

static HRESULT make_a_large_texture(void)
{
    const D3D11_TEXTURE2D_DESC desc = rig11_texture_desc(8192);
    IUnknown *texture = NULL;
    const HRESULT hr = rig.d12.device
                           ? rig12_texture(&rig.d12, desc.Width, D3D12_RESOURCE_STATE_COMMON,
                                           (ID3D12Resource **)&texture)
                           : ID3D11Device_CreateTexture2D(rig.d11.device, &desc, NULL,
                                                          (ID3D11Texture2D **)&texture);

    RELEASE(texture);
    return hr;
}

static HRESULT make_a_large_buffer(void)
{
    const D3D11_BUFFER_DESC desc = {
        128 << 20, D3D11_USAGE_DYNAMIC, D3D11_BIND_VERTEX_BUFFER, D3D11_CPU_ACCESS_WRITE, 0, 0};
    IUnknown *buffer = NULL;
    const HRESULT hr =
        rig.d12.device
            ? rig12_buffer(&rig, D3D12_HEAP_TYPE_UPLOAD, desc.ByteWidth, (ID3D12Resource **)&buffer)
            : ID3D11Device_CreateBuffer(rig.d11.device, &desc, NULL, (ID3D11Buffer **)&buffer);

    RELEASE(buffer);
    return hr;
}

/* Its frames grow, so that the backend and the driver both need more memory than they have. */
TEST(a_program_that_draws_on_after_the_pull_is_told_and_recovers,
     BOTH_APIS " ONLY_ON=kernel FIRST=frame|read|texture|buffer|resize")
{
    HANDLE thread, event;

    plug();
    rig_create(&rig, RIG_SWAPCHAIN);
    event = rig_listen(&rig);
    scene_create(&scene, &rig);
    for (int frame = 0; frame < 10; ++frame)
        assert_ok(scene_frame(&scene, 1));
    rig_settle(&rig);

    faults->kernel.is_unplugged = true;
    thread = start_thread(follow_in_sysfs, NULL);
    if (setting_is("FIRST", "read"))
        assert_ok_or_removed(rig_frame(&rig));
    if (setting_is("FIRST", "texture"))
        assert_ok_or_removed(make_a_large_texture());
    if (setting_is("FIRST", "buffer"))
        assert_ok_or_removed(make_a_large_buffer());
    if (setting_is("FIRST", "resize"))
        assert_ok_or_removed(IDXGISwapChain1_ResizeBuffers(rig.swapchain, 0, 2000, 2000, 0, 0));
    assert_ok_or_removed(scene_frame(&scene, 1));
    assert_set(event);
    for (int frame = 0; frame < 10; ++frame)
    {
        assert_removed(scene_frame(&scene, SCENE_MOST_DRAWS));
        rig_draw(&rig);
    }
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_REMOVED);
    assert_ok(join_thread(thread));
    scene_destroy(&scene);
    assert_int_equal(rig_destroy(&rig), 0);

    plug();
    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig_frame(&rig));
    rig_destroy(&rig);
}

TEST(a_card_may_be_pulled_from_under_a_device_that_is_already_removed, BOTH_APIS " ONLY_ON=kernel")
{
    plug();
    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(rig_frame(&rig));
    rig_remove(&rig);
    faults->kernel.is_unplugged = true;
    follow_in_sysfs(NULL);
    for (int frame = 0; frame < 100; ++frame)
    {
        rig.d12.has_unfenced_work = true;
        rig_draw(&rig);
    }
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_RESET);
    assert_int_equal(rig_destroy(&rig), 0);
}

TEST(an_idle_program_is_told_and_watching_the_adapters_makes_no_ioctl, BOTH_APIS " ONLY_ON=kernel")
{
    HANDLE changed = create_event(), removed;
    IDXGIFactory7 *factory;
    uint32_t ioctls;
    DWORD cookie;

    plug();
    rig_create(&rig, 0);
    assert_ok(rig_frame(&rig));
    assert_ok(CreateDXGIFactory1(&IID_IDXGIFactory7, (void **)&factory));
    assert_ok(IDXGIFactory7_RegisterAdaptersChangedEvent(factory, changed, &cookie));
    Sleep(1500);
    ioctls = faults->kernel.ioctls;
    Sleep(1200);
    assert_int_equal(faults->kernel.ioctls, ioctls);
    assert_ok(IDXGIFactory7_UnregisterAdaptersChangedEvent(factory, cookie));

    removed = rig_listen(&rig);
    Sleep(1200);
    faults->kernel.is_unplugged = true;
    follow_in_sysfs(NULL);
    assert_set(removed);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_REMOVED);
    rig_destroy(&rig);
}
