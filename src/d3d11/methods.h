/* ID3D11Device's creating methods, in the form that com/creator.h describes. */
#pragma once

/* clang-format off */
#define D3D11_SHADER_CREATOR(X, stage) \
    X(ID3D11Device, Create##stage##Shader, NULL, const void *, SIZE_T, ID3D11ClassLinkage *, \
      ID3D11##stage##Shader **)

#define D3D11_CREATORS(X) \
    X(ID3D11Device, CreateBuffer, NULL, const D3D11_BUFFER_DESC *, const D3D11_SUBRESOURCE_DATA *, \
      ID3D11Buffer **) \
    X(ID3D11Device, CreateTexture1D, adopt_texture1d, const D3D11_TEXTURE1D_DESC *, \
      const D3D11_SUBRESOURCE_DATA *, ID3D11Texture1D **) \
    X(ID3D11Device, CreateTexture2D, adopt_texture, const D3D11_TEXTURE2D_DESC *, \
      const D3D11_SUBRESOURCE_DATA *, ID3D11Texture2D **) \
    X(ID3D11Device, CreateTexture3D, NULL, const D3D11_TEXTURE3D_DESC *, \
      const D3D11_SUBRESOURCE_DATA *, ID3D11Texture3D **) \
    X(ID3D11Device, CreateShaderResourceView, NULL, ID3D11Resource *, \
      const D3D11_SHADER_RESOURCE_VIEW_DESC *, ID3D11ShaderResourceView **) \
    X(ID3D11Device, CreateUnorderedAccessView, NULL, ID3D11Resource *, \
      const D3D11_UNORDERED_ACCESS_VIEW_DESC *, ID3D11UnorderedAccessView **) \
    X(ID3D11Device, CreateRenderTargetView, NULL, ID3D11Resource *, \
      const D3D11_RENDER_TARGET_VIEW_DESC *, ID3D11RenderTargetView **) \
    X(ID3D11Device, CreateDepthStencilView, NULL, ID3D11Resource *, \
      const D3D11_DEPTH_STENCIL_VIEW_DESC *, ID3D11DepthStencilView **) \
    X(ID3D11Device, CreateInputLayout, NULL, const D3D11_INPUT_ELEMENT_DESC *, UINT, const void *, \
      SIZE_T, ID3D11InputLayout **) \
    D3D11_SHADER_CREATOR(X, Vertex) \
    D3D11_SHADER_CREATOR(X, Geometry) \
    D3D11_SHADER_CREATOR(X, Pixel) \
    D3D11_SHADER_CREATOR(X, Hull) \
    D3D11_SHADER_CREATOR(X, Domain) \
    D3D11_SHADER_CREATOR(X, Compute) \
    X(ID3D11Device, CreateGeometryShaderWithStreamOutput, NULL, const void *, SIZE_T, \
      const D3D11_SO_DECLARATION_ENTRY *, UINT, const UINT *, UINT, UINT, ID3D11ClassLinkage *, \
      ID3D11GeometryShader **) \
    X(ID3D11Device, CreateClassLinkage, NULL, ID3D11ClassLinkage **) \
    X(ID3D11Device, CreateBlendState, NULL, const D3D11_BLEND_DESC *, ID3D11BlendState **) \
    X(ID3D11Device, CreateDepthStencilState, NULL, const D3D11_DEPTH_STENCIL_DESC *, \
      ID3D11DepthStencilState **) \
    X(ID3D11Device, CreateRasterizerState, NULL, const D3D11_RASTERIZER_DESC *, \
      ID3D11RasterizerState **) \
    X(ID3D11Device, CreateSamplerState, NULL, const D3D11_SAMPLER_DESC *, ID3D11SamplerState **) \
    X(ID3D11Device, CreateQuery, NULL, const D3D11_QUERY_DESC *, ID3D11Query **) \
    X(ID3D11Device, CreatePredicate, NULL, const D3D11_QUERY_DESC *, ID3D11Predicate **) \
    X(ID3D11Device, CreateCounter, NULL, const D3D11_COUNTER_DESC *, ID3D11Counter **) \
    X(ID3D11Device, CreateDeferredContext, d3d11_adopt_context, UINT, ID3D11DeviceContext **) \
    X(ID3D11Device, OpenSharedResource, NULL, HANDLE, REFIID, void **) \
    X(ID3D11Device1, CreateDeferredContext1, d3d11_adopt_context, UINT, ID3D11DeviceContext1 **) \
    X(ID3D11Device1, CreateBlendState1, NULL, const D3D11_BLEND_DESC1 *, ID3D11BlendState1 **) \
    X(ID3D11Device1, CreateRasterizerState1, NULL, const D3D11_RASTERIZER_DESC1 *, \
      ID3D11RasterizerState1 **) \
    X(ID3D11Device1, CreateDeviceContextState, direct2d_notice, UINT, const D3D_FEATURE_LEVEL *, UINT, UINT, \
      REFIID, D3D_FEATURE_LEVEL *, ID3DDeviceContextState **) \
    X(ID3D11Device1, OpenSharedResource1, NULL, HANDLE, REFIID, void **) \
    X(ID3D11Device1, OpenSharedResourceByName, NULL, LPCWSTR, DWORD, REFIID, void **) \
    X(ID3D11Device2, CreateDeferredContext2, d3d11_adopt_context, UINT, ID3D11DeviceContext2 **) \
    X(ID3D11Device3, CreateTexture2D1, adopt_texture, const D3D11_TEXTURE2D_DESC1 *, \
      const D3D11_SUBRESOURCE_DATA *, ID3D11Texture2D1 **) \
    X(ID3D11Device3, CreateTexture3D1, NULL, const D3D11_TEXTURE3D_DESC1 *, \
      const D3D11_SUBRESOURCE_DATA *, ID3D11Texture3D1 **) \
    X(ID3D11Device3, CreateRasterizerState2, NULL, const D3D11_RASTERIZER_DESC2 *, \
      ID3D11RasterizerState2 **) \
    X(ID3D11Device3, CreateShaderResourceView1, NULL, ID3D11Resource *, \
      const D3D11_SHADER_RESOURCE_VIEW_DESC1 *, ID3D11ShaderResourceView1 **) \
    X(ID3D11Device3, CreateUnorderedAccessView1, NULL, ID3D11Resource *, \
      const D3D11_UNORDERED_ACCESS_VIEW_DESC1 *, ID3D11UnorderedAccessView1 **) \
    X(ID3D11Device3, CreateRenderTargetView1, NULL, ID3D11Resource *, \
      const D3D11_RENDER_TARGET_VIEW_DESC1 *, ID3D11RenderTargetView1 **) \
    X(ID3D11Device3, CreateQuery1, NULL, const D3D11_QUERY_DESC1 *, ID3D11Query1 **) \
    X(ID3D11Device3, CreateDeferredContext3, d3d11_adopt_context, UINT, ID3D11DeviceContext3 **) \
    X(ID3D11Device5, OpenSharedFence, NULL, HANDLE, REFIID, void **) \
    X(ID3D11Device5, CreateFence, d3d11_adopt_fence, UINT64, D3D11_FENCE_FLAG, REFIID, void **)

/* Those of ID3D11VideoDevice that make a view or what a view needs. */
#define D3D11_VIDEO_CREATORS(X) \
    X(ID3D11VideoDevice, CreateVideoDecoder, NULL, const D3D11_VIDEO_DECODER_DESC *, \
      const D3D11_VIDEO_DECODER_CONFIG *, ID3D11VideoDecoder **) \
    X(ID3D11VideoDevice, CreateVideoProcessor, NULL, ID3D11VideoProcessorEnumerator *, UINT, \
      ID3D11VideoProcessor **) \
    X(ID3D11VideoDevice, CreateVideoDecoderOutputView, NULL, ID3D11Resource *, \
      const D3D11_VIDEO_DECODER_OUTPUT_VIEW_DESC *, ID3D11VideoDecoderOutputView **) \
    X(ID3D11VideoDevice, CreateVideoProcessorInputView, NULL, ID3D11Resource *, \
      ID3D11VideoProcessorEnumerator *, const D3D11_VIDEO_PROCESSOR_INPUT_VIEW_DESC *, \
      ID3D11VideoProcessorInputView **) \
    X(ID3D11VideoDevice, CreateVideoProcessorOutputView, NULL, ID3D11Resource *, \
      ID3D11VideoProcessorEnumerator *, const D3D11_VIDEO_PROCESSOR_OUTPUT_VIEW_DESC *, \
      ID3D11VideoProcessorOutputView **) \
    X(ID3D11VideoDevice, CreateVideoProcessorEnumerator, NULL, \
      const D3D11_VIDEO_PROCESSOR_CONTENT_DESC *, ID3D11VideoProcessorEnumerator **)
/* clang-format on */
