#include "harness/dred.h"

#include <string.h>

Settings *dred_settings(void)
{
    Settings *settings;

    rig_need_api();
    assert_ok(
        D3D12GetDebugInterface(&IID_ID3D12DeviceRemovedExtendedDataSettings2, (void **)&settings));
    return settings;
}

void dred_turn_on(Settings *settings)
{
    settings->lpVtbl->SetAutoBreadcrumbsEnablement(settings, ON);
    settings->lpVtbl->SetBreadcrumbContextEnablement(settings, ON);
    settings->lpVtbl->SetPageFaultEnablement(settings, ON);
}

Data *dred_data(ID3D12Device *device)
{
    Data *data;

    assert_ok(QUERY(device, ID3D12DeviceRemovedExtendedData2, &data));
    data->lpVtbl->Release(data);
    return data;
}

const D3D12_AUTO_BREADCRUMB_NODE1 *dred_breadcrumbs(ID3D12Device *device)
{
    D3D12_DRED_AUTO_BREADCRUMBS_OUTPUT1 output;

    assert_ok(
        ID3D12DeviceRemovedExtendedData2_GetAutoBreadcrumbsOutput1(dred_data(device), &output));
    return output.pHeadAutoBreadcrumbNode;
}

void dred_begin(struct rig *rig)
{
    assert_ok(ID3D12GraphicsCommandList_Reset(rig->d12.list, rig->d12.allocator, NULL));
}

void dred_event(struct rig *rig, const char *text)
{
    ID3D12GraphicsCommandList_BeginEvent(rig->d12.list, 1, text, (UINT)strlen(text) + 1);
}

void dred_clear(struct rig *rig)
{
    ID3D12GraphicsCommandList_ClearRenderTargetView(rig->d12.list, rig12_view(&rig->d12),
                                                    (const float[4]){0}, 0, NULL);
}

void dred_dispatch(struct slow *slow, bool is_endless)
{
    ID3D12GraphicsCommandList *list = slow->rig->d12.list;

    ID3D12GraphicsCommandList_SetPipelineState(list, slow->pipeline);
    ID3D12GraphicsCommandList_SetComputeRootSignature(list, slow->signature);
    ID3D12GraphicsCommandList_Dispatch(list, is_endless ? 65535 : 1, is_endless ? 32767 : 1, 1);
}

void dred_execute(struct rig *rig)
{
    assert_ok(ID3D12GraphicsCommandList_Close(rig->d12.list));
    ID3D12CommandQueue_ExecuteCommandLists(rig->d12.queue, 1, (ID3D12CommandList **)&rig->d12.list);
    rig->d12.has_unfenced_work = true;
}

void dred_block_queue(struct rig *rig)
{
    assert_ok(ID3D12CommandQueue_Wait(rig->d12.queue, rig12_fence(rig), 1));
}
