/* Whether a backend's adapter object stands for a card that has gone. */
#pragma once

#include "com/direct3d.h"

#include <stdbool.h>
#include <stdint.h>

/* As of now. The adapter may be null. */
bool missing_now(IUnknown *adapter);
/* Whether it had gone when cards_changes had this value. Only DXVK lists such adapters. */
bool missing_since(IUnknown *adapter, uint32_t changes);
