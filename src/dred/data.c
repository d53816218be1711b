/* ID3D12DeviceRemovedExtendedData, and the life of a device's DRED. */
#include "com/backend.h"
#include "dred/allocations.h"
#include "dred/creators.h"
#include "dred/executions.h"
#include "dred/output.h"
#include "dred/summary.h"
#include "loader/vtable.h"

#include <stdlib.h>
#include <string.h>

typedef ID3D12DeviceRemovedExtendedData2 Data;

static const GUID dred_kind = {
    0x6f1d3c52, 0x8a47, 0x4be0, {0x9c, 0x31, 0xd3, 0xd1, 0x05, 0x5e, 0x70, 0x06}};
static struct hook_set set;

#define REAL(iface) ORIGINALS(set, ID3D12Device, iface)

static struct dred *impl_from_Data(Data *iface)
{
    return CONTAINER_OF(iface, struct dred, Data_iface);
}

static HRESULT STDMETHODCALLTYPE query_interface(Data *iface, REFIID iid, void **out)
{
    return ID3D12Device_QueryInterface(impl_from_Data(iface)->iface, iid, out);
}

static ULONG STDMETHODCALLTYPE add_ref(Data *iface)
{
    return ID3D12Device_AddRef(impl_from_Data(iface)->iface);
}

static ULONG STDMETHODCALLTYPE release(Data *iface)
{
    return ID3D12Device_Release(impl_from_Data(iface)->iface);
}

/* Null if it lacks this version. The pointer holds no reference. */
static Data *backend_of(const struct dred *dred, const IID *iid)
{
    Data *data;

    if (FAILED(REAL(dred->iface)->QueryInterface(dred->iface, iid, (void **)&data)))
        return NULL;
    data->lpVtbl->Release(data);
    return data;
}

static HRESULT prepare_output(struct dred *dred, bool is_on, const void *out)
{
    if (!out)
        return E_INVALIDARG;
    if (SUCCEEDED(ID3D12Device_GetDeviceRemovedReason(dred->iface)))
        return DXGI_ERROR_NOT_CURRENTLY_AVAILABLE;
    if (!is_on)
        return DXGI_ERROR_UNSUPPORTED;
    lock_acquire(&dred->lock);
    if (!dred->output && dred->is_frozen)
        dred->output = output_create(dred);
    lock_release(&dred->lock);
    return dred->output ? S_OK : E_OUTOFMEMORY;
}

/* Only an answer shows that a backend's own DRED works: under d3dloss it may never hear of the
 * loss. */
#define DEFINE_GETTER(name, version, method, type, feature, ...)                         \
    static HRESULT STDMETHODCALLTYPE name(Data *iface, D3D12_DRED_##type *out)           \
    {                                                                                    \
        struct dred *dred = impl_from_Data(iface);                                       \
        Data *backend = backend_of(dred, &IID_ID3D12DeviceRemovedExtendedData##version); \
        HRESULT hr;                                                                      \
        if (backend && out && backend->lpVtbl->method(backend, out) == S_OK)             \
            return S_OK;                                                                 \
        if (SUCCEEDED(hr = prepare_output(dred, dred->features.feature, out)))           \
            *out = __VA_ARGS__;                                                          \
        return hr;                                                                       \
    }

/* clang-format off */
DEFINE_GETTER(get_breadcrumbs, , GetAutoBreadcrumbsOutput, AUTO_BREADCRUMBS_OUTPUT, breadcrumbs,
              dred->output->breadcrumbs)
DEFINE_GETTER(get_breadcrumbs1, 1, GetAutoBreadcrumbsOutput1, AUTO_BREADCRUMBS_OUTPUT1, breadcrumbs,
              dred->output->breadcrumbs1)
DEFINE_GETTER(get_page_fault, , GetPageFaultAllocationOutput, PAGE_FAULT_OUTPUT, page_faults,
              dred->output->page_fault)
DEFINE_GETTER(get_page_fault1, 1, GetPageFaultAllocationOutput1, PAGE_FAULT_OUTPUT1, page_faults,
              dred->output->page_fault1)
DEFINE_GETTER(get_page_fault2, 2, GetPageFaultAllocationOutput2, PAGE_FAULT_OUTPUT2, page_faults,
              (D3D12_DRED_PAGE_FAULT_OUTPUT2){
                  dred->fault_address, dred->output->page_fault1.pHeadExistingAllocationNode,
                  dred->output->page_fault1.pHeadRecentFreedAllocationNode, 0})
/* clang-format on */

static D3D12_DRED_DEVICE_STATE STDMETHODCALLTYPE get_state(Data *iface)
{
    const struct dred *dred = impl_from_Data(iface);
    Data *backend = backend_of(dred, &IID_ID3D12DeviceRemovedExtendedData2);
    const D3D12_DRED_DEVICE_STATE state =
        backend ? backend->lpVtbl->GetDeviceState(backend) : D3D12_DRED_DEVICE_STATE_UNKNOWN;

    return !state && device_is_removed(dred->device) ? dred->state : state;
}

static const ID3D12DeviceRemovedExtendedData2Vtbl data_vtable = {
    query_interface,  add_ref,         release,         get_breadcrumbs, get_page_fault,
    get_breadcrumbs1, get_page_fault1, get_page_fault2, get_state,
};

static HRESULT STDMETHODCALLTYPE query_device(ID3D12Device *iface, REFIID iid, void **out)
{
    struct dred *dred;

    if (!iid || !out ||
        !(IsEqualIID(iid, &IID_ID3D12DeviceRemovedExtendedData) ||
          IsEqualIID(iid, &IID_ID3D12DeviceRemovedExtendedData1) ||
          IsEqualIID(iid, &IID_ID3D12DeviceRemovedExtendedData2)) ||
        !(dred = dred_find(iface)))
        return REAL(iface)->QueryInterface(iface, iid, out);
    ID3D12Device_AddRef(iface);
    *out = &dred->Data_iface;
    return S_OK;
}

static const struct hook hooks[] = {HOOK(ID3D12Device, IUnknown, QueryInterface, query_device)};
static struct hook_set set = HOOK_SET(hooks);

static struct dred *dred_from_witness(struct witness *witness)
{
    return CONTAINER_OF(witness, struct dred, witness);
}

static bool freeze(struct witness *witness, const struct report *report)
{
    struct dred *dred = dred_from_witness(witness);
    const struct fault_address *fault = report->fault.page_fault;

    lock_acquire(&dred->lock);
    dred->is_frozen = true;
    if (fault)
        dred->state = D3D12_DRED_DEVICE_STATE_PAGEFAULT;
    else if (report->evidence == EVIDENCE_FAULT)
        dred->state = D3D12_DRED_DEVICE_STATE_FAULT;
    else if (report->reason == REASON_HUNG)
        dred->state = D3D12_DRED_DEVICE_STATE_HUNG;
    executions_freeze(dred);
    if (fault && dred->features.page_faults)
        allocations_match(dred, dred->fault_address = fault->address, fault->precision);
    lock_release(&dred->lock);
    return dred->features.breadcrumbs || dred->features.page_faults;
}

static void write_log(struct witness *witness)
{
    summary_log(dred_from_witness(witness));
}

static void write_json(struct witness *witness, struct text *json)
{
    summary_add_json(dred_from_witness(witness), json);
}

static void on_device_gone(struct tag *tag)
{
    struct dred *dred = CONTAINER_OF(tag, struct dred, device_tag);

    directory_remove(&dreds, dred);
    device_set_witness(dred->device, NULL);
    lock_acquire(&dred->lock);
    output_destroy(dred->output);
    executions_clear(dred);
    allocations_clear(dred);
    lock_release(&dred->lock);
    dred_unref(dred);
}

void dred_adopt_device(ID3D12Device *iface, struct device *device,
                       const struct dred_features *features)
{
    struct dred *dred = calloc(1, sizeof(*dred));

    if (!dred)
        return;
    tag_init(&dred->device_tag, on_device_gone);
    dred->references = 1;
    dred->Data_iface.lpVtbl = &data_vtable;
    dred->iface = iface;
    dred->device = device_ref(device);
    dred->witness = (struct witness){freeze, write_log, write_json};
    dred->features = *features;
    dred->has_real_addresses = !strcmp(backend_of_d3d12(iface), BACKEND_VKD3D_PROTON);
    dred->counters.is_pipelined = pairing_has_buffer_markers(device);
    device_set_witness(device, &dred->witness);
    if (SUCCEEDED(vtable_patch(&set, iface)) && creators_hook(dred) &&
        directory_add(&dreds, iface, dred))
        tag_attach(&dred->device_tag, &dred_kind, (IUnknown *)iface);
    tag_unref(&dred->device_tag);
}
