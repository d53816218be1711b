/* Cards that come and go; see layer/cards.c. */
#include "harness/rig.h"
#include "harness/sysfs.h"

#define TWO_CARDS ON_LAVAPIPE " FAULT_CARDS=1"
#define NODES L"\\\\?\\unix\\sys\\class\\drm"
/* Longer than d3dloss takes to notice. */
#define LOOK_MS 1200

enum
{
    A,
    B,
};

static struct rig rig;

static void set_present(int card, bool is_present)
{
    sysfs_set_present(card == A ? L"0000:0a:00.0" : L"0000:0b:00.0", is_present);
}

static void unplug(int card)
{
    set_present(card, false);
    ++faults->card_moves[card];
}

static void plug(int card)
{
    ++faults->card_moves[card];
    set_present(card, true);
}

static void start(void)
{
    rig_need_api();
    if (setting_is("WINE_D3D_CONFIG", "renderer=gl"))
        test_skip("the OpenGL renderer has no Vulkan device");
    set_present(A, true);
    set_present(B, true);
}

static IDXGIFactory7 *create_factory(void)
{
    IDXGIFactory7 *factory;

    assert_ok(CreateDXGIFactory1(&IID_IDXGIFactory7, (void **)&factory));
    return factory;
}

static IDXGIAdapter *first_adapter(IDXGIFactory7 *factory)
{
    IDXGIAdapter *adapter;

    assert_ok(IDXGIFactory7_EnumAdapters(factory, 0, &adapter));
    return adapter;
}

static HRESULT create_on(struct rig *on, IDXGIAdapter *adapter)
{
    HRESULT hr;

    *on = (struct rig){0};
    if (setting_is("API", "d3d12"))
        hr = D3D12CreateDevice((IUnknown *)adapter, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device,
                               (void **)&on->d12.device);
    else
        hr =
            D3D11CreateDevice(adapter, adapter ? D3D_DRIVER_TYPE_UNKNOWN : D3D_DRIVER_TYPE_HARDWARE,
                              NULL, 0, NULL, 0, D3D11_SDK_VERSION, &on->d11.device, NULL, NULL);
    if (FAILED(hr))
        return hr;
    rig_follow_newest_gpu(on);
    return on->d12.device ? rig12_furnish(on) : rig11_furnish(on);
}

static void assert_draws_on(struct rig *on, IDXGIAdapter *adapter, int card)
{
    assert_ok(create_on(on, adapter));
    assert_int_equal(on->gpu->card, card);
    assert_ok(rig_frame(on));
}

static HANDLE listen_to(IDXGIFactory7 *factory, DWORD *cookie)
{
    HANDLE event = create_event();

    assert_ok(
        IDXGIFactory7_RegisterAdaptersChangedEvent(factory, event, cookie ? cookie : &(DWORD){0}));
    return event;
}

static void assert_no_news(HANDLE event)
{
    assert_int_equal(WaitForSingleObject(event, LOOK_MS), WAIT_TIMEOUT);
}

TEST(an_unplugged_cards_device_is_removed_and_the_next_card_takes_over,
     BOTH_APIS TWO_CARDS " OLD_OBJECTS=kept|released")
{
    IDXGIAdapter *old_adapter, *adapter;
    IDXGIFactory7 *old, *factory;
    struct rig next;
    HANDLE event;

    start();
    old_adapter = first_adapter(old = create_factory());
    assert_draws_on(&rig, old_adapter, A);
    event = rig_listen(&rig);
    /* Without the card's leaving, this would be taken for a hang. */
    rig_stall(&rig);
    unplug(A);
    assert_set(event);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_REMOVED);
    assert_false(IDXGIFactory7_IsCurrent(old));
    assert_hr(create_on(&next, old_adapter), DXGI_ERROR_UNSUPPORTED);
    if (setting_is("OLD_OBJECTS", "released"))
    {
        rig_destroy(&rig);
        RELEASE(old_adapter);
        RELEASE(old);
    }

    factory = create_factory();
    assert_true(IDXGIFactory7_IsCurrent(factory));
    assert_draws_on(&next, first_adapter(factory), B);
    rig_destroy(&next);
    assert_draws_on(&next, NULL, B);
    assert_hr(IDXGIFactory7_EnumAdapters1(factory, 1, (IDXGIAdapter1 **)&adapter),
              DXGI_ERROR_NOT_FOUND);
    assert_null(adapter);
    for (DXGI_GPU_PREFERENCE wish = 0; wish <= DXGI_GPU_PREFERENCE_HIGH_PERFORMANCE; ++wish)
    {
        rig_destroy(&next);
        assert_ok(IDXGIFactory7_EnumAdapterByGpuPreference(factory, 0, wish, &IID_IDXGIAdapter,
                                                           (void **)&adapter));
        assert_draws_on(&next, adapter, B);
    }
}

TEST(a_card_that_comes_back_is_news_and_leaves_the_others_devices_alone, BOTH_APIS TWO_CARDS)
{
    IDXGIAdapter *adapter;
    IDXGIFactory7 *factory;
    HANDLE changed, removed;
    struct rig other;

    start();
    unplug(A);
    adapter = first_adapter(factory = create_factory());
    assert_draws_on(&rig, adapter, B);
    removed = rig_listen(&rig);
    changed = listen_to(factory, NULL);
    for (int move = 0; move < 3; ++move)
    {
        IDXGIFactory7 *newer;

        (move % 2 ? unplug : plug)(A);
        assert_set(changed);
        assert_false(IDXGIFactory7_IsCurrent(factory));
        /* DXVK cannot see the card while its instance lives, and still must not make us loop. */
        newer = create_factory();
        assert_true(IDXGIFactory7_IsCurrent(newer));
        assert_no_news(changed);
        assert_true(IDXGIFactory7_IsCurrent(newer));
        RELEASE(newer);
        assert_ok(rig_frame(&rig));
    }
    assert_stays_unset(removed);
    rig_destroy(&rig);
    RELEASE(adapter);
    RELEASE(factory);
    assert_draws_on(&other, first_adapter(create_factory()), A);
}

TEST(what_was_made_of_a_card_before_it_left_is_no_use_when_it_is_back, D3D11 TWO_CARDS)
{
    IDXGIFactory7 *factory;
    IDXGIAdapter *adapter;
    struct rig other;
    HANDLE changed;

    start();
    adapter = first_adapter(factory = create_factory());
    changed = listen_to(factory, NULL);
    unplug(A);
    assert_set(changed);
    plug(A);
    assert_set(changed);
    assert_true(FAILED(create_on(&other, adapter)));
    assert_ok(create_on(&other, first_adapter(create_factory())));
    assert_ok(rig_frame(&other));
    RELEASE(adapter);
}

TEST(a_card_that_left_and_came_back_unseen_is_known_by_its_new_node, D3D11 TWO_CARDS)
{
    static const WCHAR node[] =
        L"\\\\?\\unix\\sys\\bus\\pci\\devices\\0000:0a:00.0\\drm\\renderD128",
                       next[] =
                           L"\\\\?\\unix\\sys\\bus\\pci\\devices\\0000:0a:00.0\\drm\\renderD140";
    IDXGIAdapter *adapter;
    HRESULT reason;

    start();
    assert_draws_on(&rig, adapter = first_adapter(create_factory()), A);
    RELEASE(adapter);
    assert_true(MoveFileW(node, next));
    rig_remove(&rig);
    reason = rig_reason(&rig);
    assert_true(MoveFileW(next, node));
    assert_hr(reason, DXGI_ERROR_DEVICE_REMOVED);
}

TEST(a_device_is_removed_even_if_its_driver_never_tells, BOTH_APIS TWO_CARDS)
{
    IDXGIFactory7 *factory;

    start();
    assert_draws_on(&rig, first_adapter(factory = create_factory()), A);
    set_present(A, false);
    assert_soon(!IDXGIFactory7_IsCurrent(factory));
    assert_soon(rig_reason(&rig) == DXGI_ERROR_DEVICE_REMOVED);
}

TEST(a_program_that_seldom_asks_gets_a_fresh_answer, D3D11 TWO_CARDS)
{
    IDXGIFactory7 *factory;

    start();
    factory = create_factory();
    unplug(B);
    assert_false(IDXGIFactory7_IsCurrent(factory));
    factory = create_factory();
    assert_true(IDXGIFactory7_IsCurrent(factory));
    Sleep(2 * LOOK_MS);
    plug(B);
    assert_false(IDXGIFactory7_IsCurrent(factory));
}

TEST(a_reset_alone_changes_nothing, BOTH_APIS TWO_CARDS)
{
    IDXGIFactory7 *factory;
    HANDLE changed;

    start();
    assert_draws_on(&rig, first_adapter(factory = create_factory()), A);
    changed = listen_to(factory, NULL);
    rig_remove(&rig);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_RESET);
    rig_destroy(&rig);
    assert_draws_on(&rig, first_adapter(factory), A);
    assert_ok(force_removal(rig.device, DXGI_ERROR_DEVICE_REMOVED));
    assert_no_news(changed);
    assert_true(IDXGIFactory7_IsCurrent(factory));
}

/* Run by unplugging.py, which takes sysfs away and gives it back. */
TEST(an_unreadable_sysfs_means_unchanged, D3D11 TWO_CARDS " DRIVEN_BY=unplugging")
{
    IDXGIFactory7 *factory, *newer;
    HANDLE changed;

    start();
    assert_draws_on(&rig, first_adapter(factory = create_factory()), A);
    changed = listen_to(factory, NULL);
    print_message("READY\n");
    assert_soon(GetFileAttributesW(NODES) == INVALID_FILE_ATTRIBUTES);
    assert_no_news(changed);
    rig_remove(&rig);
    assert_hr(rig_reason(&rig), DXGI_ERROR_DEVICE_RESET);
    newer = create_factory();
    assert_true(IDXGIFactory7_IsCurrent(newer));
    print_message("DONE\n");
    assert_soon(GetFileAttributesW(NODES) != INVALID_FILE_ATTRIBUTES);
    assert_no_news(changed);
    assert_true(IDXGIFactory7_IsCurrent(factory));
}

TEST(the_event_has_the_occlusion_events_rules, D3D11 TWO_CARDS)
{
    HANDLE kept, dropped, orphan, late, mutex = CreateMutexW(NULL, FALSE, NULL);
    IDXGIFactory7 *factory, *other;
    DWORD first, second, unused;

    start();
    kept = listen_to(factory = create_factory(), &first);
    dropped = listen_to(factory, &second);
    orphan = listen_to(other = create_factory(), NULL);
    assert_true(first && second && first != second);
    assert_hr(IDXGIFactory7_RegisterAdaptersChangedEvent(factory, kept, &unused),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_RegisterAdaptersChangedEvent(factory, mutex, &unused),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_RegisterAdaptersChangedEvent(factory, NULL, &unused),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIFactory7_RegisterAdaptersChangedEvent(factory, create_event(), NULL),
              DXGI_ERROR_INVALID_CALL);
    assert_ok(IDXGIFactory7_UnregisterAdaptersChangedEvent(factory, second));
    assert_ok(IDXGIFactory7_UnregisterAdaptersChangedEvent(other, first));
    assert_int_equal(RELEASE(other), 0);
    unplug(B);
    late = listen_to(factory, NULL);
    assert_set(kept);
    assert_no_news(kept);
    assert_int_equal(WaitForMultipleObjects(3, (HANDLE[]){dropped, orphan, late}, FALSE, 0),
                     WAIT_TIMEOUT);
}

TEST(removal_support_can_be_declared_once_and_only_before_a_device, BOTH_APIS)
{
    HRESULT(WINAPI *const declare)
    (void) = (HRESULT(WINAPI *)(void))(any_function)GetProcAddress(
        LoadLibraryW(L"dxgi.dll"), "DXGIDeclareAdapterRemovalSupport");

    create_factory();
    assert_ok(declare());
    assert_hr(declare(), DXGI_ERROR_ALREADY_EXISTS);
    rig_create(&rig, 0);
    assert_hr(declare(), DXGI_ERROR_INVALID_CALL);
}
