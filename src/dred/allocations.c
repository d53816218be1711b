#include "dred/allocations.h"

#include "dred/label.h"
#include "loader/query.h"

#include <stdlib.h>

#define FREED_KEPT 16384
/* Drivers disagree on whether the bits above these repeat the highest. */
#define ADDRESS_MASK ((UINT64_C(1) << 48) - 1)

struct tenant
{
    struct label label;
    struct list_node node; /* listed once it has an address */
    struct allocation allocation;
};

static struct allocation copy_of(const struct tenant *tenant)
{
    struct allocation allocation = tenant->allocation;

    allocation.name = name_ref(tenant->label.name);
    return allocation;
}

static void add_freed(struct dred *dred, const struct tenant *tenant)
{
    struct allocation *slot;

    if (!dred->freed && !(dred->freed = calloc(FREED_KEPT, sizeof(*dred->freed))))
        return;
    slot = &dred->freed[dred->freed_count++ % FREED_KEPT];
    name_unref(slot->name);
    *slot = copy_of(tenant);
    slot->is_freed = true;
}

static void cleanup(struct label *label)
{
    struct tenant *tenant = CONTAINER_OF(label, struct tenant, label);
    struct dred *dred = label->dred;

    lock_acquire(&dred->lock);
    if (tenant->allocation.address)
    {
        list_remove(&dred->living, &tenant->node);
        if (!dred->is_frozen)
            add_freed(dred, tenant);
    }
    lock_release(&dred->lock);
}

static void free_tenant(struct label *label)
{
    free(CONTAINER_OF(label, struct tenant, label));
}

static struct tenant *adopt(struct dred *dred, IUnknown *object, D3D12_DRED_ALLOCATION_TYPE type,
                            uint64_t size)
{
    struct tenant *tenant = calloc(1, sizeof(*tenant));

    if (!tenant)
        return NULL;
    tenant->label = (struct label){.cleanup = cleanup, .free = free_tenant};
    tenant->allocation = (struct allocation){.size = size, .object = object, .type = type};
    return label_attach(&tenant->label, dred, object) ? tenant : NULL;
}

static void place(struct tenant *tenant, uint64_t address)
{
    struct dred *dred = tenant->label.dred;

    lock_acquire(&dred->lock);
    if (!tenant->allocation.address && (tenant->allocation.address = address & ADDRESS_MASK))
        list_append(&dred->living, &tenant->node);
    lock_release(&dred->lock);
}

/* vkd3d-proton puts many buffers into one of Vulkan's, so only it knows where each is. */
static struct address_range locate(const struct dred *dred, ID3D12Resource *resource,
                                   const struct address_watch *watch)
{
    D3D12_RESOURCE_DESC desc;

    ID3D12Resource_GetDesc(resource, &desc);
    if (desc.Dimension != D3D12_RESOURCE_DIMENSION_BUFFER)
        return watch->image;
    return (struct address_range){dred->has_real_addresses
                                      ? ID3D12Resource_GetGPUVirtualAddress(resource)
                                      : watch->buffer.address,
                                  desc.Width};
}

void allocations_adopt_resource(struct dred *dred, IUnknown *object,
                                const struct address_watch *watch, ID3D12Heap *heap,
                                uint64_t offset)
{
    ID3D12Resource *resource = (ID3D12Resource *)peek_interface(object, &IID_ID3D12Resource);
    const struct address_range range =
        resource ? locate(dred, resource, watch) : (struct address_range){0};
    struct label *heap_label = heap ? label_find((IUnknown *)heap) : NULL;
    struct tenant *tenant;

    if (!range.address)
        return;
    if ((tenant =
             adopt(dred, (IUnknown *)resource, D3D12_DRED_ALLOCATION_TYPE_RESOURCE, range.size)))
        place(tenant, range.address);
    /* Wine passes on no report about memory itself, so a heap is found by what is placed in it. */
    if (heap_label)
        place(CONTAINER_OF(heap_label, struct tenant, label), range.address - offset);
}

void allocations_adopt_heap(struct dred *dred, IUnknown *object)
{
    ID3D12Heap *heap = (ID3D12Heap *)peek_interface(object, &IID_ID3D12Heap);
    D3D12_HEAP_DESC desc;

    if (!heap)
        return;
    ID3D12Heap_GetDesc(heap, &desc);
    adopt(dred, (IUnknown *)heap, D3D12_DRED_ALLOCATION_TYPE_HEAP, desc.SizeInBytes);
}

static bool overlaps(const struct allocation *allocation, const struct address_range *range)
{
    return allocation->address < range->address + range->size &&
           range->address < allocation->address + allocation->size;
}

/* Half the room is kept for the freed ones, of which the latest come first. */
void allocations_match(struct dred *dred, uint64_t address, uint64_t precision)
{
    const uint64_t size = MIN(MAX(precision, 1), ADDRESS_MASK);
    const struct address_range range = {(address & ADDRESS_MASK) / size * size, size};

    LIST_FOR_EACH(tenant, &dred->living, struct tenant, node)
    {
        if (dred->match_count < PAGE_FAULT_MATCHES / 2 && overlaps(&tenant->allocation, &range))
            dred->matches[dred->match_count++] = copy_of(tenant);
    }
    for (size_t age = 1; age <= MIN(dred->freed_count, FREED_KEPT); ++age)
    {
        const struct allocation *freed = &dred->freed[(dred->freed_count - age) % FREED_KEPT];

        if (dred->match_count == PAGE_FAULT_MATCHES || !overlaps(freed, &range))
            continue;
        dred->matches[dred->match_count++] = *freed;
        name_ref(freed->name);
    }
}

void allocations_clear(struct dred *dred)
{
    for (size_t i = 0; i < MIN(dred->freed_count, FREED_KEPT); ++i)
        name_unref(dred->freed[i].name);
    for (size_t i = 0; i < dred->match_count; ++i)
        name_unref(dred->matches[i].name);
    free(dred->freed);
    dred->freed = NULL;
    dred->freed_count = dred->match_count = 0;
    /* Those that are left go with the device. */
    dred->is_frozen = true;
}
