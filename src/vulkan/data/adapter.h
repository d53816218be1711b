/* What a physical device is, and what it offers us. */
#pragma once

#include "core/report.h"
#include "vulkan/data/drivers.h"
#include "vulkan/data/instance.h"

struct adapter
{
    struct identity identity;
    const struct driver_traits *traits;
    struct stay stay;
    uint32_t command_families; /* a bit for each queue family that can draw, compute or copy */
    bool is_software;
    bool has_fault_info, has_address_reports;
};

void adapter_name(const struct instance *instance, VkPhysicalDevice physical,
                  struct card_name *name);
/* All but the stay. */
void adapter_describe(const struct instance *instance, VkPhysicalDevice physical,
                      struct adapter *adapter);
/* Whether VK_EXT_device_address_binding_report can be used safely. */
bool adapter_reports_addresses(const struct instance *instance, const struct adapter *adapter);
