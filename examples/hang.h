/* A bug to try recovery with: a dispatch far too large to end in time. */
#pragma once

#include "renderer.h"

void hang_record(ID3D12Device *device, ID3D12GraphicsCommandList *list);
void hang_release(void);
