#include "harness/scene.h"

#include <string.h>

#define CONSTANTS_SIZE D3D12_CONSTANT_BUFFER_DATA_PLACEMENT_ALIGNMENT

static void create11(struct scene *scene)
{
    const D3D11_BUFFER_DESC desc = {
        64, D3D11_USAGE_DYNAMIC, D3D11_BIND_CONSTANT_BUFFER, D3D11_CPU_ACCESS_WRITE, 0, 0};
    const struct rig11 *d = &scene->rig->d11;
    ID3DBlob *vertex_code = triangle_compile("vs"), *pixel_code = triangle_compile("ps");
    ID3D11VertexShader *vertex;
    ID3D11PixelShader *pixel;

    assert_ok(ID3D11Device_CreateVertexShader(d->device, ID3D10Blob_GetBufferPointer(vertex_code),
                                              ID3D10Blob_GetBufferSize(vertex_code), NULL,
                                              &vertex));
    assert_ok(ID3D11Device_CreatePixelShader(d->device, ID3D10Blob_GetBufferPointer(pixel_code),
                                             ID3D10Blob_GetBufferSize(pixel_code), NULL, &pixel));
    assert_ok(
        ID3D11Device_CreateBuffer(d->device, &desc, NULL, (ID3D11Buffer **)&scene->constants11));
    ID3D11DeviceContext_VSSetShader(d->context, vertex, NULL, 0);
    ID3D11DeviceContext_PSSetShader(d->context, pixel, NULL, 0);
    ID3D11DeviceContext_VSSetConstantBuffers(d->context, 0, 1,
                                             (ID3D11Buffer **)&scene->constants11);
    ID3D11DeviceContext_IASetPrimitiveTopology(d->context, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D11DeviceContext_RSSetViewports(d->context, 1,
                                       (&(D3D11_VIEWPORT){0, 0, RIG_SIZE, RIG_SIZE, 0, 1}));
    ID3D11DeviceContext_OMSetRenderTargets(d->context, 1, &d->view, NULL);
    RELEASE(vertex);
    RELEASE(pixel);
}

static HRESULT note(struct scene *scene, HRESULT hr)
{
    scene->failed_calls += FAILED(hr);
    return hr;
}

static HRESULT frame11(struct scene *scene, unsigned int draws)
{
    ID3D11DeviceContext *context = scene->rig->d11.context;

    for (unsigned int draw = 0; draw < draws; ++draw)
    {
        D3D11_MAPPED_SUBRESOURCE mapped;

        if (SUCCEEDED(note(scene, ID3D11DeviceContext_Map(context, scene->constants11, 0,
                                                          D3D11_MAP_WRITE_DISCARD, 0, &mapped))))
        {
            memset(mapped.pData, (int)draw, 64);
            ID3D11DeviceContext_Unmap(context, scene->constants11, 0);
        }
        ID3D11DeviceContext_Draw(context, 3, 0);
    }
    return IDXGISwapChain1_Present(scene->rig->swapchain, 0, 0);
}

static void create12(struct scene *scene)
{
    ID3D12Device *device = scene->rig->d12.device;

    triangle_create(&scene->triangle, scene->rig);
    for (int i = 0; i < SCENE_FRAMES_IN_FLIGHT; ++i)
        assert_ok(ID3D12Device_CreateCommandAllocator(device, D3D12_COMMAND_LIST_TYPE_DIRECT,
                                                      &IID_ID3D12CommandAllocator,
                                                      (void **)&scene->allocators[i]));
    assert_ok(rig12_buffer(scene->rig, D3D12_HEAP_TYPE_UPLOAD,
                           (UINT64)SCENE_FRAMES_IN_FLIGHT * SCENE_MOST_DRAWS * CONSTANTS_SIZE,
                           &scene->constants12));
    assert_ok(ID3D12Resource_Map(scene->constants12, 0, NULL, (void **)&scene->mapped12));
}

static HRESULT frame12(struct scene *scene, unsigned int draws)
{
    struct rig12 *d = &scene->rig->d12;
    const size_t slot = (size_t)(d->value % SCENE_FRAMES_IN_FLIGHT);
    const D3D12_GPU_VIRTUAL_ADDRESS address =
        ID3D12Resource_GetGPUVirtualAddress(scene->constants12);
    HRESULT hr;

    if (d->value >= SCENE_FRAMES_IN_FLIGHT)
        ID3D12Fence_SetEventOnCompletion(d->fence, d->value + 1 - SCENE_FRAMES_IN_FLIGHT, NULL);
    ID3D12CommandAllocator_Reset(scene->allocators[slot]);
    ID3D12GraphicsCommandList_Reset(d->list, scene->allocators[slot], NULL);
    triangle_bind(&scene->triangle, scene->rig);
    for (size_t draw = 0; draw < draws; ++draw)
    {
        const size_t offset = (slot * SCENE_MOST_DRAWS + draw) * CONSTANTS_SIZE;

        memset(scene->mapped12 + offset, (int)draw, 64);
        ID3D12GraphicsCommandList_SetGraphicsRootConstantBufferView(d->list, 0, address + offset);
        ID3D12GraphicsCommandList_DrawInstanced(d->list, 3, 1, 0, 0);
    }
    assert_ok_or_removed(note(scene, ID3D12GraphicsCommandList_Close(d->list)));
    ID3D12CommandQueue_ExecuteCommandLists(d->queue, 1, (ID3D12CommandList **)&d->list);
    hr = IDXGISwapChain1_Present(scene->rig->swapchain, 0, 0);
    assert_ok_or_removed(note(scene, ID3D12CommandQueue_Signal(d->queue, d->fence, ++d->value)));
    return hr;
}

void scene_create(struct scene *scene, struct rig *rig)
{
    *scene = (struct scene){.rig = rig};
    (rig->d12.device ? create12 : create11)(scene);
}

HRESULT scene_frame(struct scene *scene, unsigned int draws)
{
    return (scene->rig->d12.device ? frame12 : frame11)(scene, draws);
}

void scene_destroy(struct scene *scene)
{
    if (scene->rig->d11.context)
        ID3D11DeviceContext_ClearState(scene->rig->d11.context);
    RELEASE(scene->constants11);
    for (size_t i = 0; i < ARRAY_SIZE(scene->allocators); ++i)
        RELEASE(scene->allocators[i]);
    RELEASE(scene->triangle.pipeline);
    RELEASE(scene->triangle.signature);
    RELEASE(scene->constants12);
}
