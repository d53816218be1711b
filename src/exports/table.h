/* Everything that Wine, DXVK or vkd3d-proton exports from the three DLLs: its name, the bytes of
 * its arguments on x86, and its ordinal. Ordinals that any of them fixes are theirs.
 *
 * OURS are in creation.c. PASS are passed on by pass.S. */
#pragma once

/* clang-format off */
#define D3D11_EXPORTS(OURS, PASS) \
    PASS(D3D11CoreCreateDevice, 40, 18) \
    PASS(D3D11CoreCreateLayeredDevice, 20, 19) \
    PASS(D3D11CoreGetLayeredDeviceSize, 8, 20) \
    PASS(D3D11CoreRegisterLayers, 0, 21) \
    OURS(D3D11CreateDevice, 40, 22) \
    OURS(D3D11CreateDeviceAndSwapChain, 48, 23) \
    OURS(D3D11On12CreateDevice, 40, 24) \
    PASS(D3DKMTCheckVidPnExclusiveOwnership, 4, 25) \
    PASS(D3DKMTCloseAdapter, 4, 26) \
    PASS(D3DKMTCreateAllocation, 4, 27) \
    PASS(D3DKMTCreateContext, 4, 28) \
    PASS(D3DKMTCreateDevice, 4, 29) \
    PASS(D3DKMTCreateSynchronizationObject, 4, 30) \
    PASS(D3DKMTDestroyAllocation, 4, 31) \
    PASS(D3DKMTDestroyContext, 4, 32) \
    PASS(D3DKMTDestroyDevice, 4, 33) \
    PASS(D3DKMTDestroySynchronizationObject, 4, 34) \
    PASS(D3DKMTEscape, 4, 35) \
    PASS(D3DKMTGetContextSchedulingPriority, 4, 36) \
    PASS(D3DKMTGetDeviceState, 4, 37) \
    PASS(D3DKMTGetDisplayModeList, 4, 38) \
    PASS(D3DKMTGetMultisampleMethodList, 4, 39) \
    PASS(D3DKMTGetRuntimeData, 4, 40) \
    PASS(D3DKMTGetSharedPrimaryHandle, 4, 41) \
    PASS(D3DKMTLock, 4, 42) \
    PASS(D3DKMTOpenAdapterFromGdiDisplayName, 4, 43) \
    PASS(D3DKMTOpenAdapterFromHdc, 4, 44) \
    PASS(D3DKMTOpenResource, 4, 45) \
    PASS(D3DKMTPresent, 4, 46) \
    PASS(D3DKMTQueryAdapterInfo, 4, 47) \
    PASS(D3DKMTQueryAllocationResidency, 4, 48) \
    PASS(D3DKMTQueryResourceInfo, 4, 49) \
    PASS(D3DKMTRender, 4, 50) \
    PASS(D3DKMTSetAllocationPriority, 4, 51) \
    PASS(D3DKMTSetContextSchedulingPriority, 4, 52) \
    PASS(D3DKMTSetDisplayMode, 4, 53) \
    PASS(D3DKMTSetDisplayPrivateDriverFormat, 4, 54) \
    PASS(D3DKMTSetGammaRamp, 4, 55) \
    PASS(D3DKMTSetVidPnSourceOwner, 4, 56) \
    PASS(D3DKMTSignalSynchronizationObject, 4, 57) \
    PASS(D3DKMTUnlock, 4, 58) \
    PASS(D3DKMTWaitForSynchronizationObject, 4, 59) \
    PASS(D3DKMTWaitForVerticalBlankEvent, 4, 60) \
    PASS(OpenAdapter10, 4, 61) \
    PASS(OpenAdapter10_2, 4, 62) \
    PASS(CreateDirect3D11DeviceFromDXGIDevice, 8, 63) \
    PASS(CreateDirect3D11SurfaceFromDXGISurface, 8, 64)

#define D3D12_EXPORTS(OURS, PASS) \
    PASS(GetBehaviorValue, 8, 100) \
    OURS(D3D12CreateDevice, 16, 101) \
    OURS(D3D12GetDebugInterface, 8, 102) \
    PASS(D3D12CoreCreateLayeredDevice, 20, 103) \
    PASS(D3D12CoreGetLayeredDeviceSize, 8, 104) \
    PASS(D3D12CoreRegisterLayers, 8, 105) \
    PASS(D3D12CreateRootSignatureDeserializer, 16, 106) \
    PASS(D3D12CreateVersionedRootSignatureDeserializer, 16, 107) \
    PASS(D3D12EnableExperimentalFeatures, 16, 108) \
    PASS(D3D12SerializeRootSignature, 16, 109) \
    PASS(D3D12SerializeVersionedRootSignature, 12, 110) \
    OURS(D3D12GetInterface, 12, 111)

#define DXGI_EXPORTS(OURS, PASS) \
    OURS(CreateDXGIFactory, 8, 9) \
    OURS(CreateDXGIFactory1, 8, 10) \
    OURS(CreateDXGIFactory2, 12, 11) \
    PASS(DXGID3D10CreateDevice, 28, 12) \
    PASS(DXGID3D10RegisterLayers, 8, 15) \
    OURS(DXGIDeclareAdapterRemovalSupport, 0, 16) \
    PASS(DXGIGetDebugInterface1, 12, 17)
/* clang-format on */
