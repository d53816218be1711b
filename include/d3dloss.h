/* d3dloss: Direct3D device removal, as Windows reports it, under Wine.
 * SPDX-License-Identifier: MIT */
#ifndef D3DLOSS_H
#define D3DLOSS_H

#include <unknwn.h>

#define D3DLOSS_VERSION_MAJOR 0
#define D3DLOSS_VERSION_MINOR 2
#define D3DLOSS_VERSION_PATCH 0

#define D3DLOSS_MAKE_VERSION(major, minor, patch) (((major) << 16) | ((minor) << 8) | (patch))
#define D3DLOSS_VERSION \
    D3DLOSS_MAKE_VERSION(D3DLOSS_VERSION_MAJOR, D3DLOSS_VERSION_MINOR, D3DLOSS_VERSION_PATCH)

/* clang-format off */
#ifdef __cplusplus
extern "C" {
#endif

/* In these calls, "device" is any interface of a Direct3D 10, 11 or 12 device. They may be made
 * from any thread. Those that return an HRESULT give
 *
 *   E_INVALIDARG            if the device is null, or d3dloss did not see its creation;
 *   DXGI_ERROR_UNSUPPORTED  where d3dloss only passes calls on: on Windows, and with
 *                           D3DLOSS_DISABLE=1. */

/* The version of the loaded DLL, to compare with D3DLOSS_VERSION. */
UINT WINAPI d3dloss_get_version(void);

/* Removes the device, also while its GPU is busy; running work first gets up to a second to end.
 * "reason" becomes the result of GetDeviceRemovedReason: DXGI_ERROR_DEVICE_HUNG,
 * DXGI_ERROR_DEVICE_RESET, DXGI_ERROR_DEVICE_REMOVED, DXGI_ERROR_DRIVER_INTERNAL_ERROR or
 * DXGI_ERROR_INVALID_CALL. S_OK stands for DXGI_ERROR_DEVICE_RESET, and any other value gives
 * E_INVALIDARG.
 *
 * Returns S_OK, or S_FALSE if the device was removed already and keeps its first reason. */
HRESULT WINAPI d3dloss_remove_device(IUnknown *device, HRESULT reason);

/* S_OK if a real loss of the device's GPU is seen, S_FALSE if only a forced removal works, as with
 * Wine's OpenGL renderer. */
HRESULT WINAPI d3dloss_is_watching(IUnknown *device);

#ifdef __cplusplus
}
#endif
/* clang-format on */

#endif
