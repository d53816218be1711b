#pragma once

#include "renderer.h"

/* Call before the device is made. */
void dred_enable(void);
/* Call after it is removed, and before it is released. */
void dred_explain(ID3D12Device *device);
