/* What a physical device is, and what it offers us. */
#pragma once

#include "core/report.h"
#include "vulkan/data/drivers.h"
#include "vulkan/data/instance.h"

struct adapter
{
    struct identity identity;
    const struct driver_traits *traits;
    char pci_address[16];      /* as Linux writes it; empty if unknown */
    uint32_t command_families; /* a bit for each queue family that can draw, compute or copy */
    bool is_software;
    bool has_fault_info;
};

void adapter_describe(const struct instance *instance, VkPhysicalDevice physical,
                      struct adapter *adapter);
