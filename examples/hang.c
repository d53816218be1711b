#include "hang.h"

#include <d3dcompiler.h>

#define ANSI_EVENT 1

static ID3D12RootSignature *signature;
static ID3D12PipelineState *pipeline;

static HRESULT create_pipeline(ID3D12Device *device)
{
    static const char source[] = "[numthreads(64, 1, 1)] void main() {}";
    ID3DBlob *code = NULL, *layout = NULL;
    HRESULT hr;

    if (SUCCEEDED(hr = D3DCompile(source, sizeof(source) - 1, NULL, NULL, NULL, "main", "cs_5_0", 0,
                                  0, &code, NULL)) &&
        SUCCEEDED(hr = D3D12SerializeRootSignature(&(D3D12_ROOT_SIGNATURE_DESC){0},
                                                   D3D_ROOT_SIGNATURE_VERSION_1, &layout, NULL)) &&
        SUCCEEDED(
            hr = ID3D12Device_CreateRootSignature(device, 0, ID3D10Blob_GetBufferPointer(layout),
                                                  ID3D10Blob_GetBufferSize(layout),
                                                  &IID_ID3D12RootSignature, (void **)&signature)))
    {
        const D3D12_COMPUTE_PIPELINE_STATE_DESC desc = {
            .pRootSignature = signature,
            .CS = {ID3D10Blob_GetBufferPointer(code), ID3D10Blob_GetBufferSize(code)}};

        hr = ID3D12Device_CreateComputePipelineState(device, &desc, &IID_ID3D12PipelineState,
                                                     (void **)&pipeline);
    }
    RELEASE(code);
    RELEASE(layout);
    return hr;
}

void hang_record(ID3D12Device *device, ID3D12GraphicsCommandList *list)
{
    if (FAILED(create_pipeline(device)))
        return;
    ID3D12GraphicsCommandList_BeginEvent(list, ANSI_EVENT, "Particles", sizeof("Particles"));
    ID3D12GraphicsCommandList_SetPipelineState(list, pipeline);
    ID3D12GraphicsCommandList_SetComputeRootSignature(list, signature);
    ID3D12GraphicsCommandList_Dispatch(list, 65535, 32767, 1);
    ID3D12GraphicsCommandList_EndEvent(list);
}

void hang_release(void)
{
    RELEASE(pipeline);
    RELEASE(signature);
}
