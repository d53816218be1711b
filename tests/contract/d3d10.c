/* Direct3D 10. */
#include "harness/rig.h"

static struct rig rig = {.api = &rig_d3d11};
static ID3D10Device *device;
static IDXGISwapChain *swapchain;
static ID3D10Texture2D *staging;

static void create(void)
{
    static const D3D10_TEXTURE2D_DESC staging_desc = {RIG_SIZE,
                                                      RIG_SIZE,
                                                      1,
                                                      1,
                                                      DXGI_FORMAT_R8G8B8A8_UNORM,
                                                      {1, 0},
                                                      D3D10_USAGE_STAGING,
                                                      0,
                                                      D3D10_CPU_ACCESS_READ |
                                                          D3D10_CPU_ACCESS_WRITE,
                                                      0};
    DXGI_SWAP_CHAIN_DESC desc = {
        .BufferDesc = {.Width = RIG_SIZE, .Height = RIG_SIZE, .Format = staging_desc.Format},
        .SampleDesc = {.Count = 1},
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = 1,
        .OutputWindow = rig.window = rig.window ? rig.window : create_window(),
        .Windowed = TRUE,
    };

    if (setting_is("VERSION", "10.1"))
        assert_ok(EXPORT(LoadLibraryW(L"d3d10_1.dll"), D3D10CreateDeviceAndSwapChain1)(
            NULL, D3D10_DRIVER_TYPE_HARDWARE, NULL, 0, D3D10_FEATURE_LEVEL_10_1,
            D3D10_1_SDK_VERSION, &desc, &swapchain, (ID3D10Device1 **)&device));
    else
        assert_ok(D3D10CreateDeviceAndSwapChain(NULL, D3D10_DRIVER_TYPE_HARDWARE, NULL, 0,
                                                D3D10_SDK_VERSION, &desc, &swapchain, &device));
    rig.device = (IUnknown *)device;
    rig_follow_newest_gpu(&rig);
    assert_ok(ID3D10Device_CreateTexture2D(device, &staging_desc, NULL, &staging));
}

static HRESULT draw(void)
{
    const DWORD texel = ++rig.shade;
    D3D10_MAPPED_TEXTURE2D mapped;
    ID3D10Resource *buffer;
    HRESULT hr;

    assert_ok(IDXGISwapChain_GetBuffer(swapchain, 0, &IID_ID3D10Texture2D, (void **)&buffer));
    ID3D10Device_UpdateSubresource(device, buffer, 0, (&(D3D10_BOX){0, 0, 0, 1, 1, 1}), &texel, 4,
                                   4);
    ID3D10Device_CopyResource(device, (ID3D10Resource *)staging, buffer);
    RELEASE(buffer);
    if (FAILED(hr = ID3D10Texture2D_Map(staging, 0, D3D10_MAP_READ, 0, &mapped)))
        return hr;
    assert_true(has_kernel() || *(const DWORD *)mapped.pData == texel);
    ID3D10Texture2D_Unmap(staging, 0);
    return IDXGISwapChain_Present(swapchain, 0, 0);
}

TEST(a_direct3d_10_device_is_removed_like_any_other_and_can_be_replaced, " VERSION=10|10.1")
{
    static const D3D10_BUFFER_DESC buffer_desc = {16, D3D10_USAGE_STAGING, 0, D3D10_CPU_ACCESS_READ,
                                                  0};
    static const D3D10_QUERY_DESC query_desc = {.Query = D3D10_QUERY_TIMESTAMP_DISJOINT};
    D3D10_QUERY_DATA_TIMESTAMP_DISJOINT disjoint;
    D3D10_MAPPED_TEXTURE2D mapped;
    ID3D10Buffer *buffer, *later;
    ID3D10Query *query;
    void *data;

    create();
    assert_ok(draw());
    assert_ok(ID3D10Device_CreateBuffer(device, &buffer_desc, NULL, &buffer));
    assert_ok(ID3D10Device_CreateQuery(device, &query_desc, &query));
    ID3D10Query_Begin(query);
    ID3D10Query_End(query);
    assert_ok(ID3D10Device_GetDeviceRemovedReason(device));

    rig_lose(&rig);
    assert_soon(FAILED(ID3D10Device_GetDeviceRemovedReason(device)));
    assert_removed(draw());
    assert_removed(IDXGISwapChain_Present(swapchain, 0, 0));
    assert_removed(ID3D10Buffer_Map(buffer, D3D10_MAP_READ, 0, &data));
    assert_removed(ID3D10Device_CreateBuffer(device, &buffer_desc, NULL, &later));
    assert_null(later);
    assert_ok(ID3D10Query_GetData(query, &disjoint, sizeof(disjoint), 0));
    assert_true(disjoint.Disjoint && disjoint.Frequency);
    assert_ok(ID3D10Texture2D_Map(staging, 0, D3D10_MAP_WRITE, 0, &mapped));
    ID3D10Texture2D_Unmap(staging, 0);

    RELEASE(query);
    RELEASE(buffer);
    RELEASE(staging);
    RELEASE(swapchain);
    assert_int_equal(RELEASE(device), 0);
    create();
    assert_ok(draw());
}

TEST(the_direct3d_10_face_of_a_direct3d_11_device_shares_its_removal, "")
{
    const D3D_FEATURE_LEVEL level = D3D_FEATURE_LEVEL_10_1;
    ID3DDeviceContextState *context_state;
    D3D10_MAPPED_TEXTURE2D mapped;

    rig_create(&rig, 0);
    assert_ok(ID3D11Device4_CreateDeviceContextState(rig.d11.device4, 0, &level, 1,
                                                     D3D11_SDK_VERSION, &IID_ID3D10Device1, NULL,
                                                     &context_state));
    assert_ok(QUERY(rig.device, ID3D10Device, &device));
    assert_ok(QUERY(rig.d11.staging, ID3D10Texture2D, &staging));
    rig_remove(&rig);
    assert_hr(ID3D10Device_GetDeviceRemovedReason(device), rig_reason(&rig));
    assert_removed(ID3D10Texture2D_Map(staging, 0, D3D10_MAP_READ, 0, &mapped));
}
