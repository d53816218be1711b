#include "harness/load.h"

static void submit_d3d11(struct load *load, const struct rig11 *d, UINT size, unsigned int copies)
{
    const D3D11_TEXTURE2D_DESC desc = rig11_texture_desc(size);
    ID3D11Resource *ends[2];

    if (FAILED(ID3D11Device_CreateTexture2D(d->device, &desc, NULL,
                                            (ID3D11Texture2D **)&load->source)) ||
        FAILED(ID3D11Device_CreateTexture2D(d->device, &desc, NULL,
                                            (ID3D11Texture2D **)&load->destination)))
        return;
    ends[0] = (ID3D11Resource *)load->source;
    ends[1] = (ID3D11Resource *)load->destination;
    /* A copy of nothing, or one that is overwritten unread, could be left out. */
    ID3D11DeviceContext_CopySubresourceRegion(d->context, ends[0], 0, 0, 0, 0,
                                              (ID3D11Resource *)d->target, 0, NULL);
    for (unsigned int i = 0; i < copies; ++i)
        ID3D11DeviceContext_CopyResource(d->context, ends[!(i % 2)], ends[i % 2]);
    ID3D11DeviceContext_Flush(d->context);
}

/* No fence follows, so the backend has nothing to wait for. */
static void submit_d3d12(struct load *load, const struct rig12 *d, UINT size, unsigned int copies)
{
    const D3D12_COMMAND_LIST_TYPE type = D3D12_COMMAND_LIST_TYPE_DIRECT;

    if (FAILED(rig12_texture(d, size, D3D12_RESOURCE_STATE_COPY_SOURCE,
                             (ID3D12Resource **)&load->source)) ||
        FAILED(rig12_texture(d, size, D3D12_RESOURCE_STATE_COPY_DEST,
                             (ID3D12Resource **)&load->destination)) ||
        FAILED(ID3D12Device_CreateCommandAllocator(d->device, type, &IID_ID3D12CommandAllocator,
                                                   (void **)&load->allocator)) ||
        FAILED(ID3D12Device_CreateCommandList(d->device, 0, type, load->allocator, NULL,
                                              &IID_ID3D12GraphicsCommandList,
                                              (void **)&load->list)))
        return;
    for (unsigned int i = 0; i < copies; ++i)
        ID3D12GraphicsCommandList_CopyResource(load->list, (ID3D12Resource *)load->destination,
                                               (ID3D12Resource *)load->source);
    assert_ok(ID3D12GraphicsCommandList_Close(load->list));
    ID3D12CommandQueue_ExecuteCommandLists(d->queue, 1, (ID3D12CommandList **)&load->list);
}

void load_submit(struct load *load, struct rig *rig, UINT size, unsigned int copies)
{
    *load = (struct load){0};
    if (rig->api == &rig_d3d12)
        submit_d3d12(load, &rig->d12, size, copies);
    else
        submit_d3d11(load, &rig->d11, size, copies);
}

void load_destroy(struct load *load)
{
    RELEASE(load->list);
    RELEASE(load->allocator);
    RELEASE(load->source);
    RELEASE(load->destination);
}
