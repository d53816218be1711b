/* What a healthy program pays. These run with and without d3dloss. */
#include "bench/clock.h"
#include "harness/rig.h"

static struct rig rig;
static ID3D11Resource *dynamic;

static void frame(void)
{
    assert_ok(rig_frame(&rig));
}

static void map_without_overwrite(void)
{
    D3D11_MAPPED_SUBRESOURCE mapped;

    ID3D11DeviceContext_Map(rig.d11.context, dynamic, 0, D3D11_MAP_WRITE_NO_OVERWRITE, 0, &mapped);
    ID3D11DeviceContext_Unmap(rig.d11.context, dynamic, 0);
}

static void create_buffer(void)
{
    static const D3D11_BUFFER_DESC desc = {.ByteWidth = 256, .BindFlags = D3D11_BIND_VERTEX_BUFFER};
    ID3D11Buffer *buffer;

    assert_ok(ID3D11Device_CreateBuffer(rig.d11.device, &desc, NULL, &buffer));
    ID3D11Buffer_Release(buffer);
}

static void read_fence(void)
{
    ID3D12Fence_GetCompletedValue(rig.d12.fence);
}

static void create_fence(void)
{
    ID3D12Fence *fence = rig12_fence(&rig);

    ID3D12Fence_Release(fence);
}

static void ask_if_current(void)
{
    IDXGIFactory2_IsCurrent(rig.factory);
}

TEST(d3d11, D3D11)
{
    const D3D11_BUFFER_DESC desc = {
        4096, D3D11_USAGE_DYNAMIC, D3D11_BIND_VERTEX_BUFFER, D3D11_CPU_ACCESS_WRITE, 0, 0};
    D3D11_MAPPED_SUBRESOURCE mapped;

    rig_create(&rig, RIG_SWAPCHAIN);
    rig.api->listen(&rig, create_event());
    measure("frame11", frame, 3, MOST_BATCHES);
    assert_ok(ID3D11Device_CreateBuffer(rig.d11.device, &desc, NULL, (ID3D11Buffer **)&dynamic));
    assert_ok(
        ID3D11DeviceContext_Map(rig.d11.context, dynamic, 0, D3D11_MAP_WRITE_DISCARD, 0, &mapped));
    ID3D11DeviceContext_Unmap(rig.d11.context, dynamic, 0);
    measure("is_current", ask_if_current, 5000, MOST_BATCHES);
    measure("map", map_without_overwrite, 2000, MOST_BATCHES);
    measure("buffer", create_buffer, 400, MOST_BATCHES); /* DXVK takes some thousands to settle */
}

TEST(d3d12, D3D12)
{
    rig_create(&rig, 0);
    rig_listen(&rig);
    measure("frame12", frame, 10, MOST_BATCHES);
    measure("fence_value", read_fence, 5000, MOST_BATCHES);
    measure("fence", create_fence, 100, MOST_BATCHES);
}

/* run.py reads the process's counters while this sleeps. */
TEST(idle, D3D11)
{
    rig_create(&rig, 0);
    if (!getenv("NO_LISTENER"))
        rig.api->listen(&rig, create_event());
    assert_ok(rig_frame(&rig));
    if (getenv("NO_DEVICE"))
        rig_destroy(&rig);
    Sleep(1000);
    print_message("IDLE\n");
    Sleep(INFINITE);
}
