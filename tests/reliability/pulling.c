/* A card is pulled from under a real driver. From then on Linux fails every ioctl, whatever it is
 * for, and takes the card out of sysfs only a moment later. */
#include "harness/rig.h"
#include "harness/sysfs.h"

#define SAMPLE_SIZE 12
#define SYSFS_LAG_MS 30
#define FRAME_MS 8

static struct rig rig;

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

/* A frame that allocates no GPU memory: drivers and backends crash when that fails, whatever the
 * cause. They allocate for frames that overlap, and wined3d for each read-back. */
static HRESULT draw_frame(void)
{
    HRESULT hr;

    if (rig.d12.device)
    {
        hr = rig_frame(&rig);
    }
    else
    {
        ID3D11DeviceContext_ClearRenderTargetView(rig.d11.context, rig.d11.view, (float[4]){0});
        hr = IDXGISwapChain1_Present(rig.swapchain, 0, 0);
    }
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

static void assert_ok_or_removed(HRESULT hr)
{
    if (hr != DXGI_ERROR_DEVICE_REMOVED)
        assert_ok(hr);
}

/* Returns the number of ioctls that the frames made. */
static uint32_t play(uint32_t pull_at)
{
    HANDLE event, thread = NULL;
    uint32_t before;

    plug();
    rig_create(&rig, RIG_SWAPCHAIN);
    event = rig_listen(&rig);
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
    rig_destroy(&rig);
    return before;
}

TEST(a_card_that_is_pulled_at_any_ioctl_of_a_frame_gives_a_removal,
     BOTH_APIS " ONLY_ON=kernel TIMEOUT=120")
{
    const unsigned int seed = setting_number("TEST_SEED", 1);
    uint32_t ioctls, step;

    if (setting_is("TEST_DRIVER", "radv") && setting_is("TEST_DIRECT3D", "wine"))
        test_skip("a frame that allocates no GPU memory");
    ioctls = play(0);
    step = getenv("TEST_FULL") ? 1 : MAX(ioctls / SAMPLE_SIZE, 1);
    srand(seed);
    for (uint32_t first = 1; first <= ioctls; first += step)
    {
        const uint32_t pull_at = first + (uint32_t)rand() % step;

        print_message("TEST_SEED=%u: pulling the card at ioctl %u of %u\n", seed, pull_at, ioctls);
        play(pull_at);
    }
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
