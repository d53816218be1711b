#include "harness/triangle.h"

#include <d3dcompiler.h>

ID3DBlob *triangle_compile(const char *entry)
{
    static const char source[] =
        "cbuffer constants : register(b0) { float4 scale; };\n"
        "float4 vs(uint id : SV_VertexID) : SV_Position\n"
        "{\n"
        "    float n = id;\n"
        "    return scale * float4(4 * n * (2 - n) - 1, 2 * n * (n - 1) - 1, 0, 1);\n"
        "}\n"
        "float4 ps() : SV_Target { return 1; }\n";
    ID3DBlob *code;

    assert_ok(D3DCompile(source, sizeof(source) - 1, NULL, NULL, NULL, entry,
                         entry[0] == 'v' ? "vs_5_0" : "ps_5_0", 0, 0, &code, NULL));
    return code;
}

void triangle_create(struct triangle *triangle, struct rig *rig)
{
    const D3D12_ROOT_PARAMETER parameter = {.ParameterType = D3D12_ROOT_PARAMETER_TYPE_CBV};
    const D3D12_ROOT_SIGNATURE_DESC root = {.NumParameters = 1, .pParameters = &parameter};
    ID3DBlob *vertex = triangle_compile("vs"), *pixel = triangle_compile("ps"), *blob;
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = {
        .VS = {ID3D10Blob_GetBufferPointer(vertex), ID3D10Blob_GetBufferSize(vertex)},
        .PS = {ID3D10Blob_GetBufferPointer(pixel), ID3D10Blob_GetBufferSize(pixel)},
        .BlendState.RenderTarget[0].RenderTargetWriteMask = D3D12_COLOR_WRITE_ENABLE_ALL,
        .SampleMask = UINT_MAX,
        .RasterizerState = {.FillMode = D3D12_FILL_MODE_SOLID, .CullMode = D3D12_CULL_MODE_NONE},
        .PrimitiveTopologyType = D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE,
        .NumRenderTargets = 1,
        .RTVFormats = {DXGI_FORMAT_R8G8B8A8_UNORM},
        .SampleDesc = {.Count = 1},
    };

    assert_ok(D3D12SerializeRootSignature(&root, D3D_ROOT_SIGNATURE_VERSION_1, &blob, NULL));
    assert_ok(ID3D12Device_CreateRootSignature(
        rig->d12.device, 0, ID3D10Blob_GetBufferPointer(blob), ID3D10Blob_GetBufferSize(blob),
        &IID_ID3D12RootSignature, (void **)&triangle->signature));
    desc.pRootSignature = triangle->signature;
    assert_ok(ID3D12Device_CreateGraphicsPipelineState(
        rig->d12.device, &desc, &IID_ID3D12PipelineState, (void **)&triangle->pipeline));
}

void triangle_bind(const struct triangle *triangle, const struct rig *rig)
{
    const D3D12_CPU_DESCRIPTOR_HANDLE view = rig12_view(&rig->d12);
    ID3D12GraphicsCommandList *list = rig->d12.list;

    ID3D12GraphicsCommandList_SetPipelineState(list, triangle->pipeline);
    ID3D12GraphicsCommandList_SetGraphicsRootSignature(list, triangle->signature);
    ID3D12GraphicsCommandList_IASetPrimitiveTopology(list, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D12GraphicsCommandList_RSSetViewports(list, 1,
                                             (&(D3D12_VIEWPORT){0, 0, RIG_SIZE, RIG_SIZE, 0, 1}));
    ID3D12GraphicsCommandList_RSSetScissorRects(list, 1, (&(D3D12_RECT){0, 0, RIG_SIZE, RIG_SIZE}));
    ID3D12GraphicsCommandList_OMSetRenderTargets(list, 1, &view, FALSE, NULL);
}
