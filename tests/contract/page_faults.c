/* DRED's page faults, on radv. The simulated kernel says where the driver has mapped a large
 * allocation, and reports the fault there. */
#include "harness/dred.h"

#define SIZE (64 << 20)

static struct rig rig;
static D3D12_DRED_PAGE_FAULT_OUTPUT1 fault;

static void fault_at(uint64_t offset)
{
    const uint64_t address = faults->kernel.large_mapping + offset;
    Data *data = dred_data(rig.d12.device);

    assert_true(faults->kernel.large_mapping);
    faults->kernel.fault_address = address;
    faults->kernel.hang_is_page_fault = true;
    faults->kernel.timeout_ms = 1;
    rig_hang(&rig);
    assert_set(rig_listen(&rig));
    assert_ok(data->lpVtbl->GetPageFaultAllocationOutput1(data, &fault));
    assert_int_equal(fault.PageFaultVA << 16, address << 16);
    assert_int_equal(data->lpVtbl->GetDeviceState(data), D3D12_DRED_DEVICE_STATE_PAGEFAULT);
}

static void assert_object(const D3D12_DRED_ALLOCATION_NODE1 *node, const char *name,
                          D3D12_DRED_ALLOCATION_TYPE type, const void *object)
{
    assert_non_null(node);
    assert_string_equal(node->ObjectNameA, name);
    assert_int_equal(node->ObjectNameW[0], name[0]);
    assert_int_equal(node->AllocationType, type);
    assert_ptr_equal(node->pObject, object);
}

static ID3D12Resource *create_resource(void)
{
    ID3D12Resource *resource;

    rig_create(&rig, 0);
    assert_ok(rig_frame(&rig));
    assert_ok(setting_is("KIND", "texture")
                  ? rig12_texture(&rig.d12, 4096, D3D12_RESOURCE_STATE_COMMON, &resource)
                  : rig12_buffer(&rig, D3D12_HEAP_TYPE_DEFAULT, SIZE, &resource));
    ID3D12Resource_SetName(resource, L"Terrain");
    return resource;
}

TEST(a_fault_names_the_living_resource_at_its_address, ON_RADV " KIND=buffer|texture")
{
    ID3D12Resource *resource = create_resource();
    const void *object = resource;
    D3D12_DRED_PAGE_FAULT_OUTPUT old;

    fault_at(SIZE / 2);
    RELEASE(resource);
    assert_object(fault.pHeadExistingAllocationNode, "Terrain", D3D12_DRED_ALLOCATION_TYPE_RESOURCE,
                  object);
    assert_null(fault.pHeadExistingAllocationNode->pNext);
    assert_null(fault.pHeadRecentFreedAllocationNode);
    assert_ok(ID3D12DeviceRemovedExtendedData2_GetPageFaultAllocationOutput(
        dred_data(rig.d12.device), &old));
    assert_string_equal(old.pHeadExistingAllocationNode->ObjectNameA, "Terrain");
}

TEST(a_fault_names_the_freed_resource_that_had_its_address, ON_RADV " KIND=buffer|texture")
{
    ID3D12Resource *resource = create_resource();
    const void *object = resource;

    RELEASE(resource);
    fault_at(SIZE / 2);
    assert_null(fault.pHeadExistingAllocationNode);
    assert_object(fault.pHeadRecentFreedAllocationNode, "Terrain",
                  D3D12_DRED_ALLOCATION_TYPE_RESOURCE, object);
}

TEST(a_fault_beyond_every_resource_names_none, ON_RADV " KIND=buffer")
{
    create_resource();
    fault_at(SIZE);
    assert_null(fault.pHeadExistingAllocationNode);
    assert_null(fault.pHeadRecentFreedAllocationNode);
}

TEST(a_fault_in_a_heap_names_it_and_only_the_resource_placed_there, ON_RADV)
{
    const D3D12_HEAP_DESC desc = {.SizeInBytes = SIZE,
                                  .Properties.Type = D3D12_HEAP_TYPE_DEFAULT,
                                  .Flags = D3D12_HEAP_FLAG_ALLOW_ONLY_BUFFERS};
    D3D12_RESOURCE_DESC buffer;
    ID3D12Resource *placed[2];
    ID3D12Heap *heap;

    rig_create(&rig, 0);
    assert_ok(rig_frame(&rig));
    ID3D12Resource_GetDesc(rig.d12.readback, &buffer);
    assert_ok(ID3D12Device_CreateHeap(rig.d12.device, &desc, &IID_ID3D12Heap, (void **)&heap));
    ID3D12Heap_SetName(heap, L"Pool");
    for (UINT64 i = 0; i < 2; ++i)
    {
        assert_ok(ID3D12Device_CreatePlacedResource(rig.d12.device, heap, (i + 1) << 20, &buffer,
                                                    D3D12_RESOURCE_STATE_COMMON, NULL,
                                                    &IID_ID3D12Resource, (void **)&placed[i]));
        ID3D12Resource_SetName(placed[i], i ? L"Second" : L"First");
    }
    fault_at(2 << 20);
    for (const D3D12_DRED_ALLOCATION_NODE1 *node = fault.pHeadExistingAllocationNode; node;
         node = node->pNext)
    {
        if (node->pObject == (IUnknown *)heap)
            assert_object(node, "Pool", D3D12_DRED_ALLOCATION_TYPE_HEAP, heap);
        else
            assert_object(node, "Second", D3D12_DRED_ALLOCATION_TYPE_RESOURCE, placed[1]);
    }
    assert_true(fault.pHeadExistingAllocationNode && fault.pHeadExistingAllocationNode->pNext);
}

static DWORD WINAPI make_textures(void *is_done)
{
    HRESULT hr = S_OK;

    while (!*(atomic_bool *)is_done && SUCCEEDED(hr))
    {
        ID3D12Resource *texture = NULL;

        hr = rig12_texture(&rig.d12, 2048, D3D12_RESOURCE_STATE_COMMON, &texture);
        RELEASE(texture);
    }
    return (DWORD)hr;
}

/* radv reports these from a thread of its own. */
TEST(tiles_may_be_mapped_while_resources_are_made, ON_RADV)
{
    const D3D12_RESOURCE_DESC desc = {.Dimension = D3D12_RESOURCE_DIMENSION_BUFFER,
                                      .Width = SIZE,
                                      .Height = 1,
                                      .DepthOrArraySize = 1,
                                      .MipLevels = 1,
                                      .SampleDesc.Count = 1,
                                      .Layout = D3D12_TEXTURE_LAYOUT_ROW_MAJOR};
    const D3D12_HEAP_DESC heap_desc = {.SizeInBytes = SIZE,
                                       .Properties.Type = D3D12_HEAP_TYPE_DEFAULT,
                                       .Flags = D3D12_HEAP_FLAG_ALLOW_ONLY_BUFFERS};
    atomic_bool is_done = false;
    ID3D12Resource *tiled;
    ID3D12Heap *heap;
    HANDLE thread;

    rig_create(&rig, 0);
    if (FAILED(ID3D12Device_CreateReservedResource(rig.d12.device, &desc,
                                                   D3D12_RESOURCE_STATE_COMMON, NULL,
                                                   &IID_ID3D12Resource, (void **)&tiled)))
        test_skip("reserved resources");
    assert_ok(ID3D12Device_CreateHeap(rig.d12.device, &heap_desc, &IID_ID3D12Heap, (void **)&heap));
    thread = start_thread(make_textures, &is_done);
    for (UINT tile = 0; tile < 500; ++tile)
    {
        ID3D12CommandQueue_UpdateTileMappings(
            rig.d12.queue, tiled, 1, &(D3D12_TILED_RESOURCE_COORDINATE){.X = tile},
            &(D3D12_TILE_REGION_SIZE){.NumTiles = 1}, heap, 1, NULL, &tile, &(UINT){1}, 0);
        assert_ok(rig_frame(&rig));
    }
    is_done = true;
    assert_ok(join_thread(thread));
}
