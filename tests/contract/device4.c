/* ID3D11Device4, which is ours on a backend that lacks it. */
#include "harness/rig.h"

#include <d3dcompiler.h>

TEST(device4_has_the_identity_and_count_of_the_device_and_its_older_methods_work, "")
{
    const D3D11_QUERY_DESC1 desc = {.Query = D3D11_QUERY_EVENT};
    IUnknown *identity, *identity4, *again;
    ID3D11DeviceContext *context;
    ID3D11Device4 *device4;
    struct rig rig = {0};
    ID3D11Query *query;
    ULONG count;

    rig_create(&rig, 0);
    assert_non_null(device4 = rig.d11.device4);
    assert_ok(QUERY(rig.d11.device, IUnknown, &identity));
    assert_ok(QUERY(device4, IUnknown, &identity4));
    assert_ptr_equal(identity, identity4);
    assert_ok(QUERY(identity, ID3D11Device4, &again));
    assert_ptr_equal(again, device4);
    count = ID3D11Device_AddRef(rig.d11.device);
    assert_int_equal(ID3D11Device4_Release(device4), count - 1);

    assert_int_equal(ID3D11Device4_GetFeatureLevel(device4),
                     ID3D11Device_GetFeatureLevel(rig.d11.device));
    ID3D11Device4_GetImmediateContext(device4, &context);
    assert_ptr_equal(context, rig.d11.context);
    assert_ok(ID3D11Device4_CreateQuery(device4, (const D3D11_QUERY_DESC *)&desc, &query));
}

TEST(hide_device4_leaves_the_backends_own_interfaces, " D3DLOSS_HIDE_DEVICE4=1")
{
    struct rig rig = {0};
    IUnknown *device3;

    rig_create(&rig, 0);
    assert_int_equal(!!rig.d11.device4, SUCCEEDED(QUERY(rig.d11.device, ID3D11Device3, &device3)));
    rig_remove(&rig);
    assert_removed(rig_frame(&rig));
}

static struct rig rig;

/* As NVIDIA's NRI does. */
static ID3D11Device3 *take_newest_device(void)
{
    ID3D11Device3 *device;

    rig_create(&rig, 0);
    if (FAILED(QUERY(rig.device, ID3D11Device5, &device)))
        assert_ok(QUERY(rig.device, ID3D11Device4, &device));
    return device;
}

static ID3D11Texture2D1 *create_texture(ID3D11Device3 *device, UINT bind_flags)
{
    const D3D11_TEXTURE2D_DESC1 desc = {
        .Width = RIG_SIZE,
        .Height = RIG_SIZE,
        .MipLevels = 1,
        .ArraySize = 1,
        .Format = DXGI_FORMAT_R8G8B8A8_UNORM,
        .SampleDesc = {.Count = 1},
        .BindFlags = bind_flags,
    };
    ID3D11Texture2D1 *texture;
    D3D11_TEXTURE2D_DESC1 back;

    assert_ok(ID3D11Device3_CreateTexture2D1(device, &desc, NULL, &texture));
    memset(&back, 0xcc, sizeof(back));
    ID3D11Texture2D1_GetDesc1(texture, &back);
    assert_memory_equal(&back, &desc, sizeof(desc));
    return texture;
}

static void set_shaders(ID3D11DeviceContext3 *context)
{
    static const char source[] =
        "Texture2D source : register(t0);\n"
        "float4 vs(uint id : SV_VertexID) : SV_Position\n"
        "{ float n = id; return float4(2 * n * (n - 1) - 1, 4 * n * (2 - n) - 1, 0, 1); }\n"
        "float4 ps() : SV_Target { return source.Load(int3(0, 0, 0)); }\n";
    ID3D11VertexShader *vertex;
    ID3D11PixelShader *pixel;
    ID3DBlob *code;

    assert_ok(D3DCompile(source, sizeof(source) - 1, NULL, NULL, NULL, "vs", "vs_4_0", 0, 0, &code,
                         NULL));
    assert_ok(ID3D11Device_CreateVertexShader(rig.d11.device, ID3D10Blob_GetBufferPointer(code),
                                              ID3D10Blob_GetBufferSize(code), NULL, &vertex));
    assert_ok(D3DCompile(source, sizeof(source) - 1, NULL, NULL, NULL, "ps", "ps_4_0", 0, 0, &code,
                         NULL));
    assert_ok(ID3D11Device_CreatePixelShader(rig.d11.device, ID3D10Blob_GetBufferPointer(code),
                                             ID3D10Blob_GetBufferSize(code), NULL, &pixel));
    ID3D11DeviceContext3_VSSetShader(context, vertex, NULL, 0);
    ID3D11DeviceContext3_PSSetShader(context, pixel, NULL, 0);
}

TEST(a_program_that_takes_the_newest_interface_draws_with_its_objects,
     " CONTEXT=immediate|deferred")
{
    const D3D11_RASTERIZER_DESC2 raster = {.FillMode = D3D11_FILL_SOLID,
                                           .CullMode = D3D11_CULL_NONE};
    const D3D11_VIEWPORT viewport = {0, 0, RIG_SIZE, RIG_SIZE, 0, 1};
    ID3D11Device3 *device = take_newest_device();
    ID3D11Resource *source = (ID3D11Resource *)create_texture(device, D3D11_BIND_SHADER_RESOURCE),
                   *target = (ID3D11Resource *)create_texture(device, D3D11_BIND_RENDER_TARGET);
    const DWORD texel = rig.shade = 123;
    ID3D11DeviceContext3 *context, *immediate;
    ID3D11ShaderResourceView1 *source_view;
    ID3D11RenderTargetView1 *target_view;
    HANDLE event = create_event();
    ID3D11RasterizerState2 *raster_state;
    D3D11_RASTERIZER_DESC2 back;
    ID3D11CommandList *list;

    ID3D11Device3_GetImmediateContext3(device, &immediate);
    context = immediate;
    if (setting_is("CONTEXT", "deferred"))
        assert_ok(ID3D11Device3_CreateDeferredContext3(device, 0, &context));
    assert_ok(ID3D11Device3_CreateRasterizerState2(device, &raster, &raster_state));
    memset(&back, 0xcc, sizeof(back));
    ID3D11RasterizerState2_GetDesc2(raster_state, &back);
    assert_memory_equal(&back, &raster, sizeof(raster));
    assert_ok(ID3D11Device3_CreateShaderResourceView1(device, source, NULL, &source_view));
    assert_ok(ID3D11Device3_CreateRenderTargetView1(device, target, NULL, &target_view));

    set_shaders(context);
    ID3D11DeviceContext3_UpdateSubresource(context, source, 0, (&(D3D11_BOX){0, 0, 0, 1, 1, 1}),
                                           &texel, 4, 4);
    ID3D11DeviceContext3_RSSetState(context, (ID3D11RasterizerState *)raster_state);
    ID3D11DeviceContext3_RSSetViewports(context, 1, &viewport);
    ID3D11DeviceContext3_PSSetShaderResources(context, 0, 1,
                                              (ID3D11ShaderResourceView **)&source_view);
    ID3D11DeviceContext3_OMSetRenderTargets(context, 1, (ID3D11RenderTargetView **)&target_view,
                                            NULL);
    ID3D11DeviceContext3_IASetPrimitiveTopology(context, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D11DeviceContext3_Draw(context, 3, 0);
    if (context != immediate)
    {
        assert_ok(ID3D11DeviceContext3_FinishCommandList(context, FALSE, &list));
        ID3D11DeviceContext3_ExecuteCommandList(immediate, list, FALSE);
    }
    /* The backend's own pointer takes them too. */
    ID3D11DeviceContext_CopyResource(rig.d11.context, (ID3D11Resource *)rig.d11.staging, target);
    if (!has_kernel())
    {
        ID3D11DeviceContext3_Flush1(immediate, D3D11_CONTEXT_TYPE_ALL, event);
        assert_set(event);
    }
    assert_ok(rig_read(&rig));
}

TEST(the_other_newer_objects_describe_themselves_and_keep_their_identity, "")
{
    const D3D11_TEXTURE3D_DESC1 volume = {
        4, 4, 4, 1, DXGI_FORMAT_R32_UINT, D3D11_USAGE_DEFAULT, D3D11_BIND_UNORDERED_ACCESS,
        0, 0, 0};
    const D3D11_QUERY_DESC1 query_desc = {.Query = D3D11_QUERY_OCCLUSION};
    ID3D11Device3 *device = take_newest_device(), *device3;
    D3D11_UNORDERED_ACCESS_VIEW_DESC1 view_desc;
    ID3D11UnorderedAccessView *bound;
    ID3D11UnorderedAccessView1 *view;
    IUnknown *identity, *again;
    D3D11_TEXTURE3D_DESC1 back = {0}; /* DXVK leaves TextureLayout as it is */
    ID3D11Texture3D1 *texture;
    D3D11_QUERY_DESC1 query_back;
    ID3D11Query1 *query;

    assert_ok(QUERY(device, ID3D11Device3, &device3));
    assert_ok(ID3D11Device3_CreateTexture3D1(device3, &volume, NULL, &texture));
    ID3D11Texture3D1_GetDesc1(texture, &back);
    assert_memory_equal(&back, &volume, sizeof(volume));
    assert_ok(
        ID3D11Device3_CreateUnorderedAccessView1(device, (ID3D11Resource *)texture, NULL, &view));
    ID3D11UnorderedAccessView1_GetDesc1(view, &view_desc);
    assert_int_equal(view_desc.ViewDimension, D3D11_UAV_DIMENSION_TEXTURE3D);
    ID3D11DeviceContext_CSSetUnorderedAccessViews(rig.d11.context, 0, 1,
                                                  (ID3D11UnorderedAccessView **)&view, NULL);
    ID3D11DeviceContext_CSGetUnorderedAccessViews(rig.d11.context, 0, 1, &bound);
    assert_ok(QUERY(view, IUnknown, &identity));
    assert_ok(QUERY(bound, IUnknown, &again));
    assert_ptr_equal(identity, again);

    assert_ok(ID3D11Device3_CreateQuery1(device, &query_desc, &query));
    ID3D11Query1_GetDesc1(query, &query_back);
    assert_memory_equal(&query_back, &query_desc, sizeof(query_desc));
    ID3D11DeviceContext_Begin(rig.d11.context, (ID3D11Asynchronous *)query);
    ID3D11DeviceContext_End(rig.d11.context, (ID3D11Asynchronous *)query);
    rig_remove(&rig);
    assert_ok(
        ID3D11DeviceContext_GetData(rig.d11.context, (ID3D11Asynchronous *)query, NULL, 0, 0));
    assert_int_equal(RELEASE(query), 0);
}
