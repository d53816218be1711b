/* ID3D11Device4::RegisterDeviceRemovedEvent and UnregisterDeviceRemoved. */
#include "harness/rig.h"

static HRESULT register_event(struct rig *rig, HANDLE event, DWORD *cookie)
{
    assert_non_null(rig->d11.device4);
    return ID3D11Device4_RegisterDeviceRemovedEvent(rig->d11.device4, event, cookie);
}

TEST(on_a_removed_device_the_event_is_set_before_the_call_returns, "")
{
    HANDLE event = create_event();
    struct rig rig = {0};
    DWORD cookie = 0;

    rig_create(&rig, 0);
    rig_remove(&rig);
    assert_ok(register_event(&rig, event, &cookie));
    assert_set_now(event);
    assert_int_not_equal(cookie, 0);
    assert_stays_unset(event);
    assert_hr(register_event(&rig, NULL, &cookie), DXGI_ERROR_INVALID_CALL);
}

TEST(any_number_of_events_get_distinct_cookies_and_one_signal_each, "")
{
    static HANDLE events[300];
    static DWORD cookies[300];
    struct rig rig = {0};

    rig_create(&rig, 0);
    for (size_t i = 0; i < ARRAY_SIZE(events); ++i)
    {
        assert_ok(register_event(&rig, events[i] = create_event(), &cookies[i]));
        assert_int_not_equal(cookies[i], 0);
        for (size_t j = 0; j < i; ++j)
            assert_int_not_equal(cookies[i], cookies[j]);
    }
    rig_lose(&rig);
    for (size_t i = 0; i < ARRAY_SIZE(events); ++i)
        assert_set(events[i]);
    Sleep(QUIET_MS);
    for (size_t i = 0; i < ARRAY_SIZE(events); ++i)
        assert_int_equal(WaitForSingleObject(events[i], 0), WAIT_TIMEOUT);
}

TEST(bad_arguments_are_an_invalid_call, "")
{
    HANDLE event = create_event(), semaphore = CreateSemaphoreW(NULL, 0, 1, NULL);
    struct rig rig = {0}, other = {0};
    DWORD cookie;

    rig_create(&rig, 0);
    assert_hr(register_event(&rig, NULL, &cookie), DXGI_ERROR_INVALID_CALL);
    assert_hr(register_event(&rig, INVALID_HANDLE_VALUE, &cookie), DXGI_ERROR_INVALID_CALL);
    assert_hr(register_event(&rig, (HANDLE)0x7ff0, &cookie), DXGI_ERROR_INVALID_CALL);
    assert_hr(register_event(&rig, semaphore, &cookie), DXGI_ERROR_INVALID_CALL);
    assert_hr(register_event(&rig, event, NULL), DXGI_ERROR_INVALID_CALL);
    assert_ok(register_event(&rig, event, &cookie));
    assert_hr(register_event(&rig, event, &cookie), DXGI_ERROR_INVALID_CALL);
    rig_create(&other, 0);
    assert_ok(register_event(&other, event, &cookie));
}

TEST(an_unregistered_event_stays_unset_and_strange_cookies_are_ignored, "")
{
    HANDLE dropped = create_event(), kept = create_event();
    DWORD dropped_cookie, kept_cookie;
    struct rig rig = {0}, other = {0};

    rig_create(&rig, 0);
    rig_create(&other, 0);
    assert_ok(register_event(&rig, dropped, &dropped_cookie));
    ID3D11Device4_UnregisterDeviceRemoved(rig.d11.device4, dropped_cookie);
    assert_ok(register_event(&rig, kept, &kept_cookie));
    ID3D11Device4_UnregisterDeviceRemoved(rig.d11.device4, dropped_cookie);
    ID3D11Device4_UnregisterDeviceRemoved(rig.d11.device4, 0);
    ID3D11Device4_UnregisterDeviceRemoved(rig.d11.device4, 0xdeadbeef);
    ID3D11Device4_UnregisterDeviceRemoved(other.d11.device4, kept_cookie);
    rig_lose(&rig);
    assert_set(kept);
    assert_stays_unset(dropped);
}

TEST(a_registration_holds_no_reference_and_destruction_sets_nothing, "")
{
    struct rig rig = {0};
    unsigned int handles;
    HANDLE event;

    rig_create(&rig, 0);
    event = rig_listen(&rig);
    assert_int_equal(rig_destroy(&rig), 0);
    assert_stays_unset(event);

    handles = measure_usage().handles;
    rig_create(&rig, 0);
    assert_ok(rig.api->listen(&rig, event));
    assert_int_equal(rig_destroy(&rig), 0);
    assert_stays_unset(event);
    assert_in_range(measure_usage().handles, 0, handles);
}

static DWORD WINAPI release_device(void *device)
{
    return IUnknown_Release((IUnknown *)device);
}

TEST(a_loss_met_during_the_last_release_sets_nothing, "")
{
    const D3D11_BUFFER_DESC desc = {.ByteWidth = 16, .BindFlags = D3D11_BIND_VERTEX_BUFFER};
    struct rig rig = {0};
    HANDLE event, thread;
    ID3D11Buffer *child;

    rig_create(&rig, 0);
    event = rig_listen(&rig);
    assert_ok(ID3D11Device_CreateBuffer(rig.d11.device, &desc, NULL, &child));
    rig_hang(&rig);
    rig_destroy(&rig);
    /* The child has the last reference, and its Release waits for the hung work. */
    thread = start_thread(release_device, child);
    assert_stays_unset(thread);
    rig_lose(&rig);
    assert_int_equal(join_thread(thread), 0);
    assert_stays_unset(event);
}

/* Closes the event, and gives its value to a new one. False if another thread has taken that. */
static bool reuse(HANDLE event)
{
    HANDLE reuser;

    CloseHandle(event);
    while ((reuser = create_event()) < event)
        continue;
    return reuser == event;
}

TEST(closing_the_handle_never_sets_an_object_that_reuses_its_value, "")
{
    struct rig rig = {0};
    HANDLE kept, value;
    int attempts = 0;
    DWORD cookie;

    rig_create(&rig, 0);
    kept = rig_listen(&rig);
    do
    {
        assert_in_range(++attempts, 1, 20);
        assert_ok(register_event(&rig, value = create_event(), &cookie));
        if (!reuse(value))
            continue;
        /* The value now names another event, so it is not "already registered". */
        assert_ok(register_event(&rig, value, &cookie));
        if (reuse(value))
            break;
    } while (true);

    rig_lose(&rig);
    assert_set(kept);
    assert_stays_unset(value);
}

struct recovery
{
    struct rig rig;
    HANDLE event, done;
    HRESULT reason, hr;
};

static void CALLBACK recover(TP_CALLBACK_INSTANCE *instance, void *context, TP_WAIT *wait,
                             TP_WAIT_RESULT result)
{
    struct recovery *recovery = context;
    struct rig *rig = &recovery->rig;

    recovery->reason = rig_reason(rig);
    ID3D11Device4_UnregisterDeviceRemoved(rig->d11.device4, rig->d11.cookie);
    rig_destroy(rig);
    if (SUCCEEDED(recovery->hr = rig_try_create(rig, 0)))
        recovery->hr = rig->api->listen(rig, recovery->event);
    SetThreadpoolWait(wait, recovery->event, NULL);
    SetEvent(recovery->done);
}

TEST(the_callback_may_unregister_release_recreate_and_register_again, "")
{
    static struct recovery recovery;

    rig_create(&recovery.rig, 0);
    recovery.event = rig_listen(&recovery.rig);
    recovery.done = create_event();
    SetThreadpoolWait(CreateThreadpoolWait(recover, &recovery, NULL), recovery.event, NULL);
    for (int round = 0; round < 3; ++round)
    {
        rig_lose(&recovery.rig);
        assert_set(recovery.done);
        assert_hr(recovery.reason, DXGI_ERROR_DEVICE_RESET);
        assert_ok(recovery.hr);
        assert_ok(rig_frame(&recovery.rig));
    }
    assert_stays_unset(recovery.done);
}
