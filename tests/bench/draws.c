/* A frame of many draws, each with new constants. It is for a driver that executes nothing, where
 * no rasteriser hides what the calls cost. */
#include "bench/clock.h"
#include "harness/triangle.h"

#include <string.h>

#define DRAWS 5000
#define FRAMES_IN_FLIGHT 2
#define CONSTANTS_SIZE D3D12_CONSTANT_BUFFER_DATA_PLACEMENT_ALIGNMENT

static struct rig rig;

static ID3D11Resource *constants11;

static ID3D12CommandAllocator *allocators[FRAMES_IN_FLIGHT];
static struct triangle triangle;
static D3D12_GPU_VIRTUAL_ADDRESS constants_address;
static BYTE *constants12;

static void prepare_d3d11(void)
{
    const D3D11_BUFFER_DESC desc = {
        64, D3D11_USAGE_DYNAMIC, D3D11_BIND_CONSTANT_BUFFER, D3D11_CPU_ACCESS_WRITE, 0, 0};
    const struct rig11 *d = &rig.d11;
    ID3DBlob *vertex_code = triangle_compile("vs"), *pixel_code = triangle_compile("ps");
    ID3D11VertexShader *vertex;
    ID3D11PixelShader *pixel;

    assert_ok(ID3D11Device_CreateVertexShader(d->device, ID3D10Blob_GetBufferPointer(vertex_code),
                                              ID3D10Blob_GetBufferSize(vertex_code), NULL,
                                              &vertex));
    assert_ok(ID3D11Device_CreatePixelShader(d->device, ID3D10Blob_GetBufferPointer(pixel_code),
                                             ID3D10Blob_GetBufferSize(pixel_code), NULL, &pixel));
    assert_ok(ID3D11Device_CreateBuffer(d->device, &desc, NULL, (ID3D11Buffer **)&constants11));
    ID3D11DeviceContext_VSSetShader(d->context, vertex, NULL, 0);
    ID3D11DeviceContext_PSSetShader(d->context, pixel, NULL, 0);
    ID3D11DeviceContext_VSSetConstantBuffers(d->context, 0, 1, (ID3D11Buffer **)&constants11);
    ID3D11DeviceContext_IASetPrimitiveTopology(d->context, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D11DeviceContext_RSSetViewports(d->context, 1,
                                       (&(D3D11_VIEWPORT){0, 0, RIG_SIZE, RIG_SIZE, 0, 1}));
    ID3D11DeviceContext_OMSetRenderTargets(d->context, 1, &d->view, NULL);
}

static void frame_d3d11(void)
{
    ID3D11DeviceContext *context = rig.d11.context;

    for (int draw = 0; draw < DRAWS; ++draw)
    {
        D3D11_MAPPED_SUBRESOURCE mapped;

        ID3D11DeviceContext_Map(context, constants11, 0, D3D11_MAP_WRITE_DISCARD, 0, &mapped);
        memset(mapped.pData, draw, 64);
        ID3D11DeviceContext_Unmap(context, constants11, 0);
        ID3D11DeviceContext_Draw(context, 3, 0);
    }
    assert_ok(IDXGISwapChain1_Present(rig.swapchain, 0, 0));
}

static void prepare_d3d12(void)
{
    ID3D12Device *device = rig.d12.device;
    ID3D12Resource *buffer;

    triangle_create(&triangle, &rig);
    for (int i = 0; i < FRAMES_IN_FLIGHT; ++i)
        assert_ok(ID3D12Device_CreateCommandAllocator(device, D3D12_COMMAND_LIST_TYPE_DIRECT,
                                                      &IID_ID3D12CommandAllocator,
                                                      (void **)&allocators[i]));
    assert_ok(rig12_buffer(&rig, D3D12_HEAP_TYPE_UPLOAD,
                           (UINT64)FRAMES_IN_FLIGHT * DRAWS * CONSTANTS_SIZE, &buffer));
    assert_ok(ID3D12Resource_Map(buffer, 0, NULL, (void **)&constants12));
    constants_address = ID3D12Resource_GetGPUVirtualAddress(buffer);
}

static void frame_d3d12(void)
{
    struct rig12 *d = &rig.d12;
    const size_t slot = (size_t)(d->value % FRAMES_IN_FLIGHT);

    if (d->value >= FRAMES_IN_FLIGHT)
        ID3D12Fence_SetEventOnCompletion(d->fence, d->value + 1 - FRAMES_IN_FLIGHT, NULL);
    ID3D12CommandAllocator_Reset(allocators[slot]);
    ID3D12GraphicsCommandList_Reset(d->list, allocators[slot], NULL);
    triangle_bind(&triangle, &rig);
    for (size_t draw = 0; draw < DRAWS; ++draw)
    {
        const size_t offset = (slot * DRAWS + draw) * CONSTANTS_SIZE;

        memset(constants12 + offset, (int)draw, 64);
        ID3D12GraphicsCommandList_SetGraphicsRootConstantBufferView(d->list, 0,
                                                                    constants_address + offset);
        ID3D12GraphicsCommandList_DrawInstanced(d->list, 3, 1, 0, 0);
    }
    assert_ok(ID3D12GraphicsCommandList_Close(d->list));
    ID3D12CommandQueue_ExecuteCommandLists(d->queue, 1, (ID3D12CommandList **)&d->list);
    assert_ok(IDXGISwapChain1_Present(rig.swapchain, 0, 0));
    assert_ok(ID3D12CommandQueue_Signal(d->queue, d->fence, ++d->value));
}

/* The worst case: its work never ends, so its objects stay shielded. On the bare backend it is only
 * kept. */
static void keep_a_removed_device(void)
{
    static struct rig old = {.api = &rig_d3d11};

    rig_create(&old, 0);
    assert_ok(rig_frame(&old));
    if (!GetModuleHandleW(L"d3dloss.dll"))
        return;
    faults->kernel.timeout_ms = 600000;
    ++faults->kernel.hangs;
    rig_draw(&old);
    assert_soon(faults->kernel.hung);
    assert_ok(force_removal(old.device, S_OK));
}

TEST(draws, "")
{
    const bool is_d3d12 = setting_is("API", "d3d12");

    if (getenv("BESIDE_REMOVED"))
        keep_a_removed_device();
    rig_create(&rig, RIG_SWAPCHAIN);
    rig.api->listen(&rig, create_event());
    (is_d3d12 ? prepare_d3d12 : prepare_d3d11)();
    measure("draws", is_d3d12 ? frame_d3d12 : frame_d3d11, 2, 101);
}
