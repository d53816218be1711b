/* How soon a program is told, and how that scales. These have no bare counterpart. */
#include "bench/clock.h"
#include "harness/rig.h"

static struct rig rig;
static HANDLE ping, pong;
static double woke;

static DWORD WINAPI echo(void *unused)
{
    while (WaitForSingleObject(ping, INFINITE) == WAIT_OBJECT_0)
        SetEvent(pong);
    return 0;
}

static DWORD WINAPI note_waking(void *event)
{
    WaitForSingleObject(event, INFINITE);
    woke = now_ns();
    return 0;
}

/* Gives a thread that is waiting for the removal of a new device. */
static HANDLE create_with_listener(void)
{
    HANDLE thread;

    rig_create(&rig, 0);
    assert_ok(rig_frame(&rig));
    thread = start_thread(note_waking, rig_listen(&rig));
    Sleep(20 + (DWORD)rand() % 40);
    return thread;
}

/* The round trip is taken both back to back and after a pause like the listener's, since a thread
 * on an idle processor takes longer to wake. */
static void measure_round_trip(const char *name, DWORD pause)
{
    for (int i = 0; i < 3; ++i)
    {
        double start;

        Sleep(pause);
        start = now_ns();
        SetEvent(ping);
        WaitForSingleObject(pong, INFINITE);
        print_sample(name, now_ns() - start);
    }
}

TEST(notification, "")
{
    ping = create_event();
    pong = create_event();
    start_thread(echo, NULL);
    /* Later removals are not logged, and would flatter us. */
    for (int i = 0; i < 16; ++i)
    {
        HANDLE thread = create_with_listener();

        rig_lose(&rig);
        rig_draw(&rig);
        join_thread(thread);
        print_sample("notification", woke - (double)faults->error_time * 100);
        rig_destroy(&rig);
        measure_round_trip("rested_round_trip", 20);
        measure_round_trip("round_trip", 0);
    }
}

TEST(idle_loss, "")
{
    for (unsigned int i = 0; i < setting_number("COUNT", 1); ++i)
    {
        HANDLE thread = create_with_listener();
        const double start = now_ns();

        rig_lose(&rig);
        join_thread(thread);
        print_sample("told", woke - start);
        rig_destroy(&rig);
    }
}

TEST(hang, "")
{
    for (int i = 0; i < 8; ++i)
    {
        HANDLE thread = create_with_listener();
        const double start = now_ns();

        rig_hang(&rig);
        join_thread(thread);
        print_sample("late", woke - start - setting_number("D3DLOSS_HANG_TIMEOUT", 0) * 1e6);
        rig_destroy(&rig);
    }
}

/* Makes COUNT fences or registrations, and times the removal up to the event of the last. */
TEST(scale, "")
{
    const unsigned int count = setting_number("COUNT", 1);
    static HANDLE events[10000];
    HANDLE last = create_event();
    ID3D12Fence *fence = NULL;
    double start;

    rig_create(&rig, 0);
    for (unsigned int i = 0; rig.d11.device && i < count; ++i)
        last = events[i] = create_event();
    start = now_ns();
    for (unsigned int i = 0; i < count; ++i)
    {
        if (rig.d11.device)
            assert_ok(rig.api->listen(&rig, events[i]));
        else
            fence = rig12_fence(&rig);
    }
    print_sample("create", (now_ns() - start) / count);
    if (fence)
        assert_ok(ID3D12Fence_SetEventOnCompletion(fence, 1, last));
    start = now_ns();
    assert_ok(force_removal(rig.device, S_OK));
    assert_set(last);
    print_sample("complete", (now_ns() - start) / count);
}
