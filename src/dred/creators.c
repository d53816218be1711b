#include "dred/creators.h"

#include "com/d3d12_parameters.h"
#include "com/parameters.h"
#include "dred/allocations.h"
#include "dred/lists.h"
#include "dred/trail.h"
#include "loader/vtable.h"

static struct hook_set breadcrumb_set, page_fault_set;

/* clang-format off */
#define PLACE ID3D12Heap *, UINT64
#define USUAL RESOURCE(RESOURCE_DESC, RESOURCE_STATES)

/* X(the interface that brought the method, the method, what adopts its result, its types...) */
#define LIST(is_open) lists_adopt_list(dred, *a1, is_open)
#define QUEUE lists_adopt_queue(dred, *a1)
#define BREADCRUMB_CREATORS(X) \
    X(ID3D12Device, CreateCommandQueue, QUEUE, const D3D12_COMMAND_QUEUE_DESC *, OUT_OBJECT) \
    X(ID3D12Device, CreateCommandAllocator, trail_label_allocator(dred, *a1), \
      D3D12_COMMAND_LIST_TYPE, OUT_OBJECT) \
    X(ID3D12Device, CreateCommandList, LIST(true), UINT, D3D12_COMMAND_LIST_TYPE, \
      ID3D12CommandAllocator *, ID3D12PipelineState *, OUT_OBJECT) \
    X(ID3D12Device4, CreateCommandList1, LIST(false), UINT, D3D12_COMMAND_LIST_TYPE, \
      D3D12_COMMAND_LIST_FLAGS, OUT_OBJECT) \
    X(ID3D12Device9, CreateCommandQueue1, QUEUE, const D3D12_COMMAND_QUEUE_DESC *, REFIID, OUT_OBJECT)

#define A_HEAP allocations_adopt_heap(dred, *a1)
#define PLACED(heap, offset) allocations_adopt_resource(dred, *a1, &watch, heap, offset)
#define UNPLACED PLACED(NULL, 0)
#define PAGE_FAULT_CREATORS(X) \
    X(ID3D12Device, CreateCommittedResource, UNPLACED, HEAP, USUAL, OUT_OBJECT) \
    X(ID3D12Device, CreateHeap, A_HEAP, const D3D12_HEAP_DESC *, OUT_OBJECT) \
    X(ID3D12Device, CreatePlacedResource, PLACED(a7, a6), PLACE, USUAL, OUT_OBJECT) \
    X(ID3D12Device, CreateReservedResource, UNPLACED, USUAL, OUT_OBJECT) \
    X(ID3D12Device4, CreateCommittedResource1, UNPLACED, HEAP, USUAL, SESSION, OUT_OBJECT) \
    X(ID3D12Device4, CreateHeap1, A_HEAP, const D3D12_HEAP_DESC *, SESSION, OUT_OBJECT) \
    X(ID3D12Device4, CreateReservedResource1, UNPLACED, USUAL, SESSION, OUT_OBJECT) \
    X(ID3D12Device8, CreateCommittedResource2, UNPLACED, HEAP, \
      RESOURCE(RESOURCE_DESC1, RESOURCE_STATES), SESSION, OUT_OBJECT) \
    X(ID3D12Device8, CreatePlacedResource1, PLACED(a7, a6), PLACE, \
      RESOURCE(RESOURCE_DESC1, RESOURCE_STATES), OUT_OBJECT) \
    X(ID3D12Device10, CreateCommittedResource3, UNPLACED, HEAP, \
      RESOURCE(RESOURCE_DESC1, BARRIER_LAYOUT), SESSION, FORMATS, OUT_OBJECT) \
    X(ID3D12Device10, CreatePlacedResource2, PLACED(a9, a8), PLACE, \
      RESOURCE(RESOURCE_DESC1, BARRIER_LAYOUT), FORMATS, OUT_OBJECT) \
    X(ID3D12Device10, CreateReservedResource2, UNPLACED, \
      RESOURCE(RESOURCE_DESC, BARRIER_LAYOUT), SESSION, FORMATS, OUT_OBJECT)
/* clang-format on */

#define DEFINE_FOR_BREADCRUMBS(since, method, adopt, ...)                                          \
    static HRESULT STDMETHODCALLTYPE hook_##method(ID3D12Device10 *iface, PARAMETERS(__VA_ARGS__)) \
    {                                                                                              \
        const HRESULT hr = ORIGINALS(breadcrumb_set, ID3D12Device10, iface)                        \
                               ->method(iface, ARGUMENTS(__VA_ARGS__));                            \
        struct dred *dred = dred_find(iface);                                                      \
        if (hr == S_OK && a1 && *a1 && dred && dred->features.breadcrumbs)                         \
            adopt;                                                                                 \
        return hr;                                                                                 \
    }
BREADCRUMB_CREATORS(DEFINE_FOR_BREADCRUMBS)

#define DEFINE_FOR_PAGE_FAULTS(since, method, adopt, ...)                                          \
    static HRESULT STDMETHODCALLTYPE hook_##method(ID3D12Device10 *iface, PARAMETERS(__VA_ARGS__)) \
    {                                                                                              \
        struct dred *dred = dred_find(iface);                                                      \
        const bool is_on = dred && dred->features.page_faults;                                     \
        struct address_watch watch;                                                                \
        HRESULT hr;                                                                                \
        address_watch_begin(&watch, is_on ? dred->device : NULL);                                  \
        hr = ORIGINALS(page_fault_set, ID3D12Device10, iface)                                      \
                 ->method(iface, ARGUMENTS(__VA_ARGS__));                                          \
        address_watch_end(&watch);                                                                 \
        if (hr == S_OK && a1 && *a1 && is_on)                                                      \
            adopt;                                                                                 \
        return hr;                                                                                 \
    }
PAGE_FAULT_CREATORS(DEFINE_FOR_PAGE_FAULTS)

#define ENTRY(since, method, ...) HOOK(ID3D12Device10, since, method, hook_##method),
static const struct hook breadcrumb_hooks[] = {BREADCRUMB_CREATORS(ENTRY)};
static const struct hook page_fault_hooks[] = {PAGE_FAULT_CREATORS(ENTRY)};
static struct hook_set breadcrumb_set = HOOK_SET(breadcrumb_hooks),
                       page_fault_set = HOOK_SET(page_fault_hooks);

bool creators_hook(const struct dred *dred)
{
    return (!dred->features.breadcrumbs || SUCCEEDED(vtable_patch(&breadcrumb_set, dred->iface))) &&
           (!dred->features.page_faults || SUCCEEDED(vtable_patch(&page_fault_set, dred->iface)));
}
