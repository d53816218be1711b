#pragma once

#include "com/direct3d.h"

enum flush
{
    FLUSH_NONE, /* Direct3D 12 */
    FLUSH_PLAIN,
    FLUSH_AND_WAIT,
};

/* For what a swap chain is created for. It is asked once, as backends log such questions. */
enum flush flush_for(IUnknown *device_or_queue);
/* Stands in for the Present of a removed device. A program that renders on regardless has only
 * Present to flush its commands and to keep it from running ahead of the backend, and would grow
 * without end. */
void flush_instead_of_present(IDXGISwapChain *swapchain, enum flush flush);
