/* Every way to get a device, and every creating method of a removed one. */
#include "d3d12/newest.h"
#include "harness/rig.h"

#include <d3d11on12.h>

struct method
{
    const char *name;
    const IID *iid;
    size_t offset;
};

#define METHOD(iface, name)                              \
    {                                                    \
#name, &IID_##iface, offsetof(iface##Vtbl, name) \
    }

/* Calls a method with more arguments than it takes, all the same. */
static HRESULT call_with(IUnknown *iface, size_t offset, void *p)
{
    typedef HRESULT (*any_method)(IUnknown *, void *, void *, void *, void *, void *, void *,
                                  void *, void *, void *, void *);
    any_method method = *(const any_method *)((const char *)iface->lpVtbl + offset);

#ifdef __x86_64__
    return method(iface, p, p, p, p, p, p, p, p, p, p);
#else
    /* The method takes its own arguments off the stack, and we the rest. */
    __asm__ volatile("mov %%esp, %%esi\n"
                     ".rept 15\n"
                     "push %%edx\n"
                     ".endr\n"
                     "push %%ecx\n"
                     "call *%%eax\n"
                     "mov %%esi, %%esp"
                     : "+a"(method), "+c"(iface), "+d"(p)
                     :
                     : "esi", "memory", "cc");
    return (HRESULT)method;
#endif
}

/* Calls each method that the object has with every argument pointing at one word, which only a
 * method that refuses first can survive. */
static void assert_all_refuse(void *object, const struct method *methods, size_t count)
{
    for (const struct method *method = methods; method < methods + count; ++method)
    {
        void *word = &word;
        IUnknown *iface;
        HRESULT hr;

        if (FAILED(IUnknown_QueryInterface((IUnknown *)object, method->iid, (void **)&iface)))
            continue;
        hr = call_with(iface, method->offset, &word);
        if (hr != DXGI_ERROR_DEVICE_REMOVED || word)
            fail_msg("%s gave %#lx and %p", method->name, hr, word);
        RELEASE(iface);
    }
}

TEST(a_removed_d3d11_device_creates_nothing, D3D11)
{
#define D(version, name) METHOD(ID3D11Device##version, Create##name)
    static const struct method methods[] = {
        D(, Buffer),
        D(, Texture1D),
        D(, Texture2D),
        D(, Texture3D),
        D(, ShaderResourceView),
        D(, UnorderedAccessView),
        D(, RenderTargetView),
        D(, DepthStencilView),
        D(, InputLayout),
        D(, VertexShader),
        D(, GeometryShader),
        D(, GeometryShaderWithStreamOutput),
        D(, PixelShader),
        D(, HullShader),
        D(, DomainShader),
        D(, ComputeShader),
        D(, ClassLinkage),
        D(, BlendState),
        D(, DepthStencilState),
        D(, RasterizerState),
        D(, SamplerState),
        D(, Query),
        D(, Predicate),
        D(, Counter),
        D(, DeferredContext),
        D(1, DeferredContext1),
        D(1, BlendState1),
        D(1, RasterizerState1),
        D(1, DeviceContextState),
        D(2, DeferredContext2),
        D(4, Buffer),
        D(4, Texture2D1),
        D(4, Texture3D1),
        D(4, RasterizerState2),
        D(4, ShaderResourceView1),
        D(4, UnorderedAccessView1),
        D(4, RenderTargetView1),
        D(4, Query1),
        D(4, DeferredContext3),
        D(5, Fence),
        METHOD(ID3D11Device, OpenSharedResource),
        METHOD(ID3D11Device1, OpenSharedResource1),
        METHOD(ID3D11Device1, OpenSharedResourceByName),
        METHOD(ID3D11Device5, OpenSharedFence),
        METHOD(ID3D11VideoDevice, CreateVideoDecoder),
        METHOD(ID3D11VideoDevice, CreateVideoProcessor),
        METHOD(ID3D11VideoDevice, CreateVideoProcessorEnumerator),
        METHOD(ID3D11VideoDevice, CreateVideoDecoderOutputView),
        METHOD(ID3D11VideoDevice, CreateVideoProcessorInputView),
        METHOD(ID3D11VideoDevice, CreateVideoProcessorOutputView),
    };
#undef D
    const DXGI_SURFACE_DESC desc = {16, 16, DXGI_FORMAT_R8G8B8A8_UNORM, {1, 0}};
    IDXGISurface *surface = (void *)1;
    struct rig rig = {0};
    IDXGIDevice *dxgi;

    rig_create(&rig, 0);
    rig_remove(&rig);
    assert_all_refuse(rig.device, methods, ARRAY_SIZE(methods));
    assert_ok(QUERY(rig.device, IDXGIDevice, &dxgi));
    assert_removed(
        IDXGIDevice_CreateSurface(dxgi, &desc, 1, DXGI_USAGE_SHADER_INPUT, NULL, &surface));
    assert_null(surface);
}

TEST(a_removed_d3d12_device_creates_nothing, D3D12)
{
#define D(version, name) METHOD(ID3D12Device##version, Create##name)
    static const struct method methods[] = {
        D(, CommandQueue),
        D(, CommandAllocator),
        D(, GraphicsPipelineState),
        D(, ComputePipelineState),
        D(, CommandList),
        D(, DescriptorHeap),
        D(, RootSignature),
        D(, CommittedResource),
        D(, Heap),
        D(, PlacedResource),
        D(, ReservedResource),
        D(, Fence),
        D(, QueryHeap),
        D(, CommandSignature),
        D(1, PipelineLibrary),
        D(2, PipelineState),
        D(4, CommandList1),
        D(4, ProtectedResourceSession),
        D(4, CommittedResource1),
        D(4, Heap1),
        D(4, ReservedResource1),
        D(5, LifetimeTracker),
        D(5, MetaCommand),
        D(5, StateObject),
        D(7, ProtectedResourceSession1),
        D(8, CommittedResource2),
        D(8, PlacedResource1),
        D(9, ShaderCacheSession),
        D(9, CommandQueue1),
        D(10, CommittedResource3),
        D(10, PlacedResource2),
        D(10, ReservedResource2),
        D(, SharedHandle),
#define NEWEST(since, name, ...) {#name, &IID_##since, offsetof(NewestDeviceVtbl, name)},
#define OTHER(...)
        NEWEST_METHODS(NEWEST, OTHER, OTHER) METHOD(ID3D12Device, OpenSharedHandle),
        METHOD(ID3D12Device3, OpenExistingHeapFromAddress),
        METHOD(ID3D12Device3, OpenExistingHeapFromFileMapping),
        METHOD(ID3D12Device7, AddToStateObject),
    };
#undef D
    static const struct method library_methods[] = {
        METHOD(ID3D12PipelineLibrary, LoadGraphicsPipeline),
        METHOD(ID3D12PipelineLibrary, LoadComputePipeline),
        METHOD(ID3D12PipelineLibrary1, LoadPipeline),
    };
    IUnknown *library = NULL;
    ID3D12Device1 *device1;
    struct rig rig = {0};

    rig_create(&rig, 0);
    if (SUCCEEDED(QUERY(rig.device, ID3D12Device1, &device1)))
        ID3D12Device1_CreatePipelineLibrary(device1, NULL, 0, &IID_ID3D12PipelineLibrary,
                                            (void **)&library);
    rig_remove(&rig);
    assert_all_refuse(rig.device, methods, ARRAY_SIZE(methods));
    if (library)
        assert_all_refuse(library, library_methods, ARRAY_SIZE(library_methods));
}

static DXGI_SWAP_CHAIN_DESC old_swapchain_desc(HWND window)
{
    return (DXGI_SWAP_CHAIN_DESC){
        .BufferDesc = {.Width = RIG_SIZE, .Height = RIG_SIZE, .Format = DXGI_FORMAT_R8G8B8A8_UNORM},
        .SampleDesc = {.Count = 1},
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = 2,
        .OutputWindow = window,
        .Windowed = TRUE,
        .SwapEffect =
            setting_is("API", "d3d12") ? DXGI_SWAP_EFFECT_FLIP_DISCARD : DXGI_SWAP_EFFECT_DISCARD,
    };
}

TEST(a_swap_chain_from_the_oldest_call_is_told_and_a_removed_device_gets_none, BOTH_APIS)
{
    const DXGI_SWAP_CHAIN_DESC1 desc1 = rig_swapchain_desc(RIG_SWAPCHAIN);
    HWND window = create_window();
    DXGI_SWAP_CHAIN_DESC desc = old_swapchain_desc(window);
    IDXGISwapChain1 *refused[4] = {(void *)1, (void *)1, (void *)1, (void *)1};
    IDXGISwapChain *swapchain;
    IDXGIFactory2 *factory;
    struct rig rig = {0};

    rig_create(&rig, 0);
    assert_ok(CreateDXGIFactory2(0, &IID_IDXGIFactory2, (void **)&factory));
    assert_ok(IDXGIFactory2_CreateSwapChain(factory, rig.presenter, &desc, &swapchain));
    assert_ok(IDXGISwapChain_Present(swapchain, 0, 0));
    rig_remove(&rig);
    assert_removed(IDXGISwapChain_Present(swapchain, 0, 0));
    RELEASE(swapchain);

    assert_removed(IDXGIFactory2_CreateSwapChain(factory, rig.presenter, &desc,
                                                 (IDXGISwapChain **)&refused[0]));
    assert_removed(IDXGIFactory2_CreateSwapChainForHwnd(factory, rig.presenter, window, &desc1,
                                                        NULL, NULL, &refused[1]));
    assert_removed(IDXGIFactory2_CreateSwapChainForCoreWindow(factory, rig.presenter, NULL, &desc1,
                                                              NULL, &refused[2]));
    assert_removed(IDXGIFactory2_CreateSwapChainForComposition(factory, rig.presenter, &desc1, NULL,
                                                               &refused[3]));
    for (size_t i = 0; i < ARRAY_SIZE(refused); ++i)
        assert_null(refused[i]);
}

TEST(a_device_made_with_its_swap_chain_is_told_whichever_outputs_were_asked_for,
     " ASKED=device|context|swapchain")
{
    const DXGI_SWAP_CHAIN_DESC desc = old_swapchain_desc(create_window());
    ID3D11DeviceContext *context = NULL;
    IDXGISwapChain *swapchain;
    struct rig rig = {0};
    HANDLE event;

    assert_ok(D3D11CreateDeviceAndSwapChain(
        NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &desc, &swapchain,
        setting_is("ASKED", "device") ? &rig.d11.device : NULL, NULL,
        setting_is("ASKED", "context") ? &context : NULL));
    if (!rig.d11.device)
        assert_ok(IDXGISwapChain_GetDevice(swapchain, &IID_ID3D11Device, (void **)&rig.d11.device));
    assert_ok(rig11_furnish(&rig));
    rig_follow_newest_gpu(&rig);
    event = rig_listen(&rig);
    assert_ok(IDXGISwapChain_Present(swapchain, 0, 0));
    rig_lose(&rig);
    assert_set(event);
    assert_removed(IDXGISwapChain_Present(swapchain, 0, 0));
}

TEST(a_swap_chain_from_the_factory_of_the_device_is_told, "")
{
    const DXGI_SWAP_CHAIN_DESC1 desc = rig_swapchain_desc(RIG_SWAPCHAIN);
    IDXGIAdapter *adapter;
    struct rig rig = {0};
    IDXGIDevice *dxgi;

    rig_create(&rig, 0);
    assert_ok(QUERY(rig.device, IDXGIDevice, &dxgi));
    assert_ok(IDXGIDevice_GetAdapter(dxgi, &adapter));
    assert_ok(IDXGIAdapter_GetParent(adapter, &IID_IDXGIFactory2, (void **)&rig.factory));
    assert_ok(IDXGIFactory2_CreateSwapChainForHwnd(rig.factory, (IUnknown *)rig.d11.device4,
                                                   create_window(), &desc, NULL, NULL,
                                                   &rig.swapchain));
    assert_ok(rig_frame(&rig));
    rig_remove(&rig);
    assert_removed(IDXGISwapChain1_Present(rig.swapchain, 0, 0));
}

TEST(a_d3d11on12_device_shares_the_fate_of_its_d3d12_device, D3D12 " REMOVED=vulkan|d3d11")
{
    struct rig base = {0}, layered = {0};
    HANDLE base_event, layered_event;
    ID3D11Device *refused = (void *)1;
    HRESULT hr;

    rig_create(&base, 0);
    hr = D3D11On12CreateDevice(base.device, 0, NULL, 0, &base.presenter, 1, 0, &layered.d11.device,
                               NULL, NULL);
    if (hr == E_NOTIMPL)
        test_skip("the backend has no D3D11On12");
    assert_ok(hr);
    assert_ok(rig11_furnish(&layered));
    base_event = rig_listen(&base);
    layered_event = rig_listen(&layered);
    assert_ok(rig_frame(&layered));

    if (setting_is("REMOVED", "vulkan"))
        rig_lose(&base);
    else
        assert_ok(force_removal(layered.device, S_OK));
    assert_set_once(base_event);
    assert_set_once(layered_event);
    assert_hr(rig_reason(&layered), rig_reason(&base));
    assert_removed(rig_frame(&layered));
    assert_removed(D3D11On12CreateDevice(base.device, 0, NULL, 0, &base.presenter, 1, 0, &refused,
                                         NULL, NULL));
    assert_null(refused);
    rig_destroy(&layered);
    rig_recover(&base);
}

TEST(a_device_from_a_d3d12_device_factory_is_told, D3D12 " FROM=export|configuration")
{
    const PFN_D3D12_GET_INTERFACE get_interface =
        (PFN_D3D12_GET_INTERFACE)(void (*)(void))GetProcAddress(GetModuleHandleW(L"d3d12.dll"),
                                                                "D3D12GetInterface");
    ID3D12SDKConfiguration1 *configuration;
    ID3D12DeviceFactory *factory = NULL;
    struct rig rig = {0};
    HANDLE event;

    if (get_interface && setting_is("FROM", "export"))
        get_interface(&CLSID_D3D12DeviceFactory, &IID_ID3D12DeviceFactory, (void **)&factory);
    else if (get_interface &&
             SUCCEEDED(get_interface(&CLSID_D3D12SDKConfiguration, &IID_ID3D12SDKConfiguration1,
                                     (void **)&configuration)))
        ID3D12SDKConfiguration1_CreateDeviceFactory(configuration, D3D12_SDK_VERSION, ".",
                                                    &IID_ID3D12DeviceFactory, (void **)&factory);
    if (!factory)
        test_skip("the backend has no ID3D12DeviceFactory");
    assert_ok(ID3D12DeviceFactory_CreateDevice(factory, NULL, D3D_FEATURE_LEVEL_11_0,
                                               &IID_ID3D12Device, (void **)&rig.d12.device));
    assert_ok(rig12_furnish(&rig));
    rig_follow_newest_gpu(&rig);
    event = rig_listen(&rig);
    assert_ok(rig_frame(&rig));
    rig_lose(&rig);
    assert_set_once(event);
    assert_removed(rig_frame(&rig));
}

static bool has_device_factories(void)
{
    const PFN_D3D12_GET_INTERFACE get_interface =
        (PFN_D3D12_GET_INTERFACE)(any_function)GetProcAddress(GetModuleHandleW(L"d3d12.dll"),
                                                              "D3D12GetInterface");

    return get_interface(&CLSID_D3D12DeviceFactory, &IID_ID3D12DeviceFactory, NULL) == S_FALSE;
}

static HRESULT create_d3d12(ID3D12Device **device)
{
    return D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)device);
}

TEST(a_leak_of_the_removed_d3d12_device_costs_no_new_one_where_the_backend_can_make_it, D3D12)
{
    ID3D12Device *second;
    struct rig rig = {0};
    bool is_singleton;

    rig_create(&rig, RIG_SWAPCHAIN);
    assert_ok(create_d3d12(&second));
    is_singleton = second == rig.d12.device;
    RELEASE(second);
    /* The second round's device replaces a replacement, and the third's one that has gone. */
    for (int round = 0; round < 3; ++round)
    {
        assert_ok(rig_frame(&rig));
        if (round < 2)
            ID3D12CommandAllocator_AddRef(rig.d12.allocator);
        rig_remove(&rig);
        if (is_singleton && !has_device_factories())
        {
            assert_hr(create_d3d12(&second), rig_reason(&rig));
            assert_null(second);
            return;
        }
        rig_destroy(&rig);
        rig_create(&rig, RIG_SWAPCHAIN);
        /* Before any present: even bare, Wine 10's OpenGL renderer can deadlock in Xlib if a
         * factory is made while Mesa's thread presents. */
        assert_ok(create_d3d12(&second));
        assert_int_equal(second == rig.d12.device, is_singleton);
        RELEASE(second);
    }
    assert_ok(rig_frame(&rig));
    assert_int_equal(rig_destroy(&rig), 0);
}

TEST(a_queue_that_was_asked_for_by_another_interface_is_told, D3D12)
{
    const D3D12_COMMAND_QUEUE_DESC desc = {.Type = D3D12_COMMAND_LIST_TYPE_DIRECT};
    ID3D12CommandQueue *queue;
    struct rig rig = {0};
    ID3D12Fence *fence;
    IUnknown *object;
    UINT64 gpu, cpu;

    rig_need_api();
    assert_ok(create_d3d12(&rig.d12.device));
    assert_ok(ID3D12Device_CreateCommandQueue(rig.d12.device, &desc, &IID_ID3D12Pageable,
                                              (void **)&object));
    assert_ok(QUERY(object, ID3D12CommandQueue, &queue));
    fence = rig12_fence(&rig);
    assert_ok(force_removal(rig.d12.device, S_OK));
    assert_removed(ID3D12CommandQueue_Signal(queue, fence, 1));
    assert_removed(ID3D12CommandQueue_GetClockCalibration(queue, &gpu, &cpu));
}
