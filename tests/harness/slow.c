#include "harness/slow.h"

#include <d3dcompiler.h>

#define GROUPS_PER_ROW 1024

static void create_pipeline(struct slow *slow, ID3DBlob *code)
{
    D3D12_COMPUTE_PIPELINE_STATE_DESC desc = {
        .CS = {ID3D10Blob_GetBufferPointer(code), ID3D10Blob_GetBufferSize(code)}};
    ID3D12Device *device = slow->rig->d12.device;
    ID3DBlob *blob;

    assert_ok(D3D12SerializeRootSignature(&(D3D12_ROOT_SIGNATURE_DESC){0},
                                          D3D_ROOT_SIGNATURE_VERSION_1, &blob, NULL));
    assert_ok(ID3D12Device_CreateRootSignature(
        device, 0, ID3D10Blob_GetBufferPointer(blob), ID3D10Blob_GetBufferSize(blob),
        &IID_ID3D12RootSignature, (void **)&slow->signature));
    desc.pRootSignature = slow->signature;
    assert_ok(ID3D12Device_CreateComputePipelineState(device, &desc, &IID_ID3D12PipelineState,
                                                      (void **)&slow->pipeline));
    RELEASE(blob);
}

void slow_create(struct slow *slow, struct rig *rig)
{
    static const char source[] = "[numthreads(64, 1, 1)] void main() {}";
    ID3DBlob *code;

    *slow = (struct slow){.rig = rig, .rows_per_ms = 1};
    assert_ok(D3DCompile(source, sizeof(source) - 1, NULL, NULL, NULL, "main", "cs_5_0", 0, 0,
                         &code, NULL));
    if (rig->api == &rig_d3d12)
        create_pipeline(slow, code);
    else
        assert_ok(
            ID3D11Device_CreateComputeShader(rig->d11.device, ID3D10Blob_GetBufferPointer(code),
                                             ID3D10Blob_GetBufferSize(code), NULL, &slow->shader));
    RELEASE(code);
}

void slow_submit(struct slow *slow, unsigned int ms)
{
    const UINT rows = (UINT)(slow->rows_per_ms * ms) + 1, layers = rows / 65535 + 1;
    const struct rig11 *d11 = &slow->rig->d11;
    const struct rig12 *d12 = &slow->rig->d12;

    if (slow->shader)
    {
        ID3D11DeviceContext_CSSetShader(d11->context, slow->shader, NULL, 0);
        ID3D11DeviceContext_Dispatch(d11->context, GROUPS_PER_ROW, rows / layers, layers);
        ID3D11DeviceContext_Flush(d11->context);
        return;
    }
    /* No fence follows, as in a program that submits many lists a frame. */
    assert_ok(ID3D12GraphicsCommandList_Reset(d12->list, d12->allocator, slow->pipeline));
    ID3D12GraphicsCommandList_SetComputeRootSignature(d12->list, slow->signature);
    ID3D12GraphicsCommandList_Dispatch(d12->list, GROUPS_PER_ROW, rows / layers, layers);
    assert_ok(ID3D12GraphicsCommandList_Close(d12->list));
    ID3D12CommandQueue_ExecuteCommandLists(d12->queue, 1, (ID3D12CommandList *const *)&d12->list);
    slow->rig->d12.has_unfenced_work = true;
}

static uint64_t processor_ms(void)
{
    FILETIME unused, kernel, user;

    GetProcessTimes(GetCurrentProcess(), &unused, &unused, &kernel, &user);
    return ((uint64_t)user.dwHighDateTime << 32 | user.dwLowDateTime) / 10000;
}

/* Other programs stretch the wall time, and a backend's spinning threads the processor time. Cases
 * set LP_NUM_THREADS to 1, so the work alone takes neither longer. */
static uint64_t time_job(struct slow *slow)
{
    const uint64_t processor = processor_ms(), wall = GetTickCount64();

    slow_submit(slow, 1);
    rig_draw(slow->rig);
    assert_ok(rig_read(slow->rig));
    return MIN(processor_ms() - processor, GetTickCount64() - wall);
}

void slow_calibrate(struct slow *slow)
{
    const unsigned int sample_ms = 60;
    uint64_t taken;

    /* A long time counts only if it comes twice; the first may have compiled the shader. */
    while (time_job(slow) < sample_ms || (taken = time_job(slow)) < sample_ms)
        slow->rows_per_ms *= 2;
    slow->rows_per_ms /= (double)taken;
}

void slow_destroy(struct slow *slow)
{
    RELEASE(slow->shader);
    RELEASE(slow->pipeline);
    RELEASE(slow->signature);
}

void slow_wait_for_rest(void)
{
    uint64_t before;

    do
    {
        before = processor_ms();
        Sleep(500);
    } while (processor_ms() - before > 20);
}
