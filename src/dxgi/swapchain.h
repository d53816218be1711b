#pragma once

#include "com/direct3d.h"
#include "core/device.h"

/* The fate of what a swap chain is created for, or null if we do not know it. */
struct device *swapchain_find_device(IUnknown *device_or_queue);
