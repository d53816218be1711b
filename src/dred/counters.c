#include "dred/counters.h"

#include "base/macros.h"

#include <stdlib.h>

/* Wine's vkd3d has no WriteBufferImmediate, so a value is copied from a table of these numbers. */
#define NUMBER_COUNT 65536

static ID3D12Resource *create_buffer(ID3D12Device *device, const D3D12_HEAP_PROPERTIES *heap,
                                     UINT count, uint32_t **data)
{
    const bool is_upload = heap->Type == D3D12_HEAP_TYPE_UPLOAD;
    const D3D12_RESOURCE_DESC desc = {
        .Dimension = D3D12_RESOURCE_DIMENSION_BUFFER,
        .Width = count * sizeof(uint32_t),
        .Height = 1,
        .DepthOrArraySize = 1,
        .MipLevels = 1,
        .SampleDesc.Count = 1,
        .Layout = D3D12_TEXTURE_LAYOUT_ROW_MAJOR,
        .Flags = is_upload ? 0 : D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS,
    };
    ID3D12Resource *buffer;

    if (FAILED(ID3D12Device_CreateCommittedResource(device, heap, 0, &desc,
                                                    is_upload ? D3D12_RESOURCE_STATE_GENERIC_READ
                                                              : D3D12_RESOURCE_STATE_COMMON,
                                                    NULL, &IID_ID3D12Resource, (void **)&buffer)))
        return NULL;
    ID3D12Resource_SetName(buffer, L"d3dloss breadcrumbs");
    if (SUCCEEDED(ID3D12Resource_Map(buffer, 0, NULL, (void **)data)))
        return buffer;
    ID3D12Resource_Release(buffer);
    return NULL;
}

static bool create_numbers(struct counters *counters, ID3D12Device *device)
{
    uint32_t *numbers;

    if (!(counters->numbers =
              create_buffer(device, &(D3D12_HEAP_PROPERTIES){.Type = D3D12_HEAP_TYPE_UPLOAD},
                            NUMBER_COUNT + 1, &numbers)))
        return false;
    for (uint32_t i = 0; i < NUMBER_COUNT; ++i)
        numbers[i] = i;
    numbers[NUMBER_COUNT] = CELL_FINISHED;
    ID3D12Resource_Unmap(counters->numbers, 0, NULL);
    return true;
}

static void release_buffers(struct counters *counters)
{
    if (counters->cells)
        ID3D12Resource_Release(counters->cells);
    if (counters->numbers)
        ID3D12Resource_Release(counters->numbers);
    counters->cells = counters->numbers = NULL;
}

static void create(struct counters *counters, struct lock *lock, ID3D12Device *device)
{
    /* A reset may wipe the GPU's own memory. */
    const D3D12_HEAP_PROPERTIES heap = {.Type = D3D12_HEAP_TYPE_CUSTOM,
                                        .CPUPageProperty = D3D12_CPU_PAGE_PROPERTY_WRITE_BACK,
                                        .MemoryPoolPreference = D3D12_MEMORY_POOL_L0};
    uint16_t *free_cells = calloc(CELL_COUNT, sizeof(*free_cells));
    uint32_t *values;

    if (!free_cells || !(counters->cells = create_buffer(device, &heap, CELL_COUNT, &values)) ||
        (!counters->is_pipelined && !create_numbers(counters, device)))
    {
        release_buffers(counters);
        free(free_cells);
        return;
    }
    counters->address = ID3D12Resource_GetGPUVirtualAddress(counters->cells);
    for (uint16_t i = 0; i < CELL_COUNT; ++i)
        free_cells[i] = i;
    lock_acquire(lock);
    counters->values = values;
    counters->free_cells = free_cells;
    counters->first_free = 0;
    counters->free_count = CELL_COUNT;
    lock_release(lock);
}

void counters_add_user(struct counters *counters, struct lock *lock, ID3D12Device *device)
{
    lock_acquire(&counters->user_lock);
    ++counters->users;
    if (!counters->cells)
        create(counters, lock, device);
    lock_release(&counters->user_lock);
}

void counters_remove_user(struct counters *counters, struct lock *lock,
                          void (*on_last)(struct counters *counters))
{
    lock_acquire(&counters->user_lock);
    if (!--counters->users)
    {
        lock_acquire(lock);
        on_last(counters);
        free(counters->free_cells);
        counters->values = NULL;
        counters->free_cells = NULL;
        counters->free_count = 0;
        lock_release(lock);
        release_buffers(counters);
    }
    lock_release(&counters->user_lock);
}

uint32_t counters_take(struct counters *counters)
{
    if (!counters->free_count)
        return NO_CELL;
    --counters->free_count;
    return counters->free_cells[counters->first_free++ % CELL_COUNT];
}

void counters_give_back(struct counters *counters, uint32_t cell)
{
    if (counters->free_cells)
        counters->free_cells[(counters->first_free + counters->free_count++) % CELL_COUNT] =
            (uint16_t)cell;
}

static D3D12_RESOURCE_BARRIER transition(ID3D12Resource *buffer, D3D12_RESOURCE_STATES from,
                                         D3D12_RESOURCE_STATES to)
{
    return (D3D12_RESOURCE_BARRIER){
        .Transition = {buffer, D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES, from, to}};
}

/* A copy would overtake the work before it. The way through these states makes it wait for every
 * shader and copy, and the way back shows the value to the processor. */
static void copy_number(const struct counters *counters, ID3D12GraphicsCommandList7 *list,
                        const ID3D12GraphicsCommandList7Vtbl *methods, UINT64 offset,
                        uint32_t value)
{
    const bool has_shaders =
        ID3D12GraphicsCommandList7_GetType(list) != D3D12_COMMAND_LIST_TYPE_COPY;
    const D3D12_RESOURCE_STATES common = D3D12_RESOURCE_STATE_COMMON,
                                shaders = D3D12_RESOURCE_STATE_UNORDERED_ACCESS;
    ID3D12Resource *cells = counters->cells, *numbers = counters->numbers;
    const D3D12_RESOURCE_BARRIER barriers[] = {
        transition(cells, common, shaders),
        transition(cells, has_shaders ? shaders : common, D3D12_RESOURCE_STATE_COPY_SOURCE),
        transition(cells, D3D12_RESOURCE_STATE_COPY_SOURCE, D3D12_RESOURCE_STATE_COPY_DEST),
        transition(cells, D3D12_RESOURCE_STATE_COPY_DEST, common),
    };
    const UINT64 size = sizeof(value), half = size / 2;

    methods->ResourceBarrier(list, 2 + has_shaders, barriers + !has_shaders);
    if (value < NUMBER_COUNT || value == CELL_FINISHED)
    {
        methods->CopyBufferRegion(list, cells, offset, numbers, MIN(value, NUMBER_COUNT) * size,
                                  size);
    }
    else
    {
        methods->CopyBufferRegion(list, cells, offset, numbers, value % NUMBER_COUNT * size, half);
        methods->CopyBufferRegion(list, cells, offset + half, numbers, value / NUMBER_COUNT * size,
                                  half);
    }
    methods->ResourceBarrier(list, 1, &barriers[3]);
}

void counters_write(const struct counters *counters, ID3D12GraphicsCommandList7 *list,
                    const ID3D12GraphicsCommandList7Vtbl *methods, uint32_t cell, uint32_t value)
{
    const UINT64 offset = cell * sizeof(value);

    if (counters->is_pipelined)
        methods->WriteBufferImmediate(
            list, 1, &(D3D12_WRITEBUFFERIMMEDIATE_PARAMETER){counters->address + offset, value},
            &(D3D12_WRITEBUFFERIMMEDIATE_MODE){D3D12_WRITEBUFFERIMMEDIATE_MODE_MARKER_OUT});
    else
        copy_number(counters, list, methods, offset, value);
}
