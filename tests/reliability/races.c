/* Exactly once, on a real backend. tests/core runs many more rounds under the sanitizers. */
#include "harness/rig.h"

#define THREADS 3
#define MOST_WAITS 400

struct racer
{
    struct rig *rig;
    atomic_uint count;
    struct
    {
        HANDLE event;
        ID3D12Fence *fence;
        bool is_cancelled;
    } waits[MOST_WAITS];
};

static DWORD WINAPI race_d3d11(void *argument)
{
    struct racer *racer = argument;
    ID3D11Device4 *device = racer->rig->d11.device4;

    for (unsigned int i = 0; i < MOST_WAITS; racer->count = ++i)
    {
        DWORD cookie;
        const HRESULT hr =
            ID3D11Device4_RegisterDeviceRemovedEvent(device, racer->waits[i].event, &cookie);

        if (FAILED(hr))
            return (DWORD)hr;
        ID3D11Device4_AddRef(device);
        ID3D11Device4_Release(device);
        if ((racer->waits[i].is_cancelled = i % 2))
        {
            ID3D11Device4_UnregisterDeviceRemoved(device, cookie);
            ResetEvent(racer->waits[i].event);
        }
    }
    return S_OK;
}

static DWORD WINAPI race_d3d12(void *argument)
{
    struct racer *racer = argument;
    const struct rig12 *d = &racer->rig->d12;

    for (unsigned int i = 0; i < MOST_WAITS; racer->count = ++i)
    {
        ID3D12Fence **fence = &racer->waits[i].fence;
        HRESULT hr = ID3D12Device_CreateFence(d->device, 0, 0, &IID_ID3D12Fence, (void **)fence);

        if (hr == DXGI_ERROR_DEVICE_REMOVED)
            break;
        if (FAILED(hr))
            return (DWORD)hr;
        if ((racer->waits[i].is_cancelled = i % 2))
            RELEASE(*fence);
        else if (FAILED(hr = ID3D12Fence_SetEventOnCompletion(*fence, 2, racer->waits[i].event)))
            return (DWORD)hr;
        else if (i % 8 == 0)
            ID3D12CommandQueue_Signal(d->queue, *fence, 1);
    }
    return S_OK;
}

static void run_round(struct racer *racers, unsigned int lose_after)
{
    HANDLE threads[THREADS];
    struct rig rig = {0};

    rig_create(&rig, 0);
    for (int t = 0; t < THREADS; ++t)
    {
        racers[t].rig = &rig;
        racers[t].count = 0;
        threads[t] = start_thread(rig.api == &rig_d3d12 ? race_d3d12 : race_d3d11, &racers[t]);
    }
    while (racers[0].count < lose_after && WaitForSingleObject(threads[0], 0) == WAIT_TIMEOUT)
        SwitchToThread();
    assert_ok(force_removal(rig.device, S_OK));
    for (int t = 0; t < THREADS; ++t)
    {
        assert_ok(join_thread(threads[t]));
        for (unsigned int i = 0; i < racers[t].count; ++i)
        {
            if (!racers[t].waits[i].is_cancelled)
                assert_set(racers[t].waits[i].event);
            RELEASE(racers[t].waits[i].fence);
        }
    }
    rig_destroy(&rig);
    for (int t = 0; t < THREADS; ++t)
    {
        for (unsigned int i = 0; i < MOST_WAITS; ++i)
            assert_int_equal(WaitForSingleObject(racers[t].waits[i].event, 0), WAIT_TIMEOUT);
    }
}

TEST(waits_that_race_with_the_removal_fire_exactly_once, BOTH_APIS)
{
    static struct racer racers[THREADS];

    srand(setting_number("TEST_SEED", 1));
    for (int t = 0; t < THREADS; ++t)
    {
        for (int i = 0; i < MOST_WAITS; ++i)
            racers[t].waits[i].event = create_event();
    }
    for (int round = 0; round < (getenv("TEST_FULL") ? 200 : 8); ++round)
        run_round(racers, (unsigned int)rand() % MOST_WAITS);
}
