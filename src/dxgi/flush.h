#pragma once

#include "com/direct3d.h"

/* Stands in for the Present of a removed Direct3D 11 device; does nothing for any other. A program
 * that renders on regardless has only Present to flush its commands and to keep it from running
 * ahead of the backend, and would grow without end. */
void flush_instead_of_present(IDXGISwapChain *swapchain);
