/* Linux suspends a laptop's GPU once nothing has called its driver for some seconds. Any call of
 * ours would wake it or keep it awake, but reading its state from sysfs does neither. */
#pragma once

#include "vulkan/data/adapter.h"

/* How long the GPU must be left alone to fall asleep. 0 if it never does, or we cannot tell. */
uint32_t power_nap_ms(const struct adapter *adapter);
bool power_is_asleep(const struct adapter *adapter);
