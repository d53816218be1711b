/* Asks Direct3D 12 which command the GPU was at when it was lost. */
#include "dred.h"

#include <stdio.h>

void dred_enable(void)
{
    ID3D12DeviceRemovedExtendedDataSettings1 *settings;

    if (FAILED(D3D12GetDebugInterface(&IID_ID3D12DeviceRemovedExtendedDataSettings1,
                                      (void **)&settings)))
        return;
    settings->lpVtbl->SetAutoBreadcrumbsEnablement(settings, D3D12_DRED_ENABLEMENT_FORCED_ON);
    settings->lpVtbl->SetBreadcrumbContextEnablement(settings, D3D12_DRED_ENABLEMENT_FORCED_ON);
    RELEASE(settings);
}

static void say_suspect(const D3D12_AUTO_BREADCRUMB_NODE1 *node)
{
    const UINT done = *node->pLastBreadcrumbValue;
    const D3D12_AUTO_BREADCRUMB_OP op = node->pCommandHistory[done % 65536];
    const WCHAR *context = L"";
    char line[256];

    for (UINT i = 0;
         i < node->BreadcrumbContextsCount && node->pBreadcrumbContexts[i].BreadcrumbIndex < done;
         ++i)
        context = node->pBreadcrumbContexts[i].pContextString;
    snprintf(line, sizeof(line), "'%ls', '%ls', operation %u%s",
             node->pCommandListDebugNameW ? node->pCommandListDebugNameW : L"", context, done,
             op == D3D12_AUTO_BREADCRUMB_OP_DISPATCH ? ", Dispatch" : "");
    say("DRED: ", line);
}

void dred_explain(ID3D12Device *device)
{
    ID3D12DeviceRemovedExtendedData1 *data;
    D3D12_DRED_AUTO_BREADCRUMBS_OUTPUT1 output;

    if (FAILED(ID3D12Device_QueryInterface(device, &IID_ID3D12DeviceRemovedExtendedData1,
                                           (void **)&data)))
        return;
    if (SUCCEEDED(data->lpVtbl->GetAutoBreadcrumbsOutput1(data, &output)))
    {
        /* The suspects are the lists that had begun and not finished. */
        for (const D3D12_AUTO_BREADCRUMB_NODE1 *node = output.pHeadAutoBreadcrumbNode; node;
             node = node->pNext)
        {
            if (*node->pLastBreadcrumbValue && *node->pLastBreadcrumbValue < node->BreadcrumbCount)
                say_suspect(node);
        }
    }
    RELEASE(data);
}
