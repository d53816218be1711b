#include "vulkan/detect/fault.h"

#include "base/log.h"
#include "base/text.h"

#include <stdlib.h>

/* For a 32-bit program, winevulkan gives the driver room for one item of each list, whatever the
 * counts say. */
#define MOST_ITEMS (sizeof(void *) == 4 ? 1 : REPORT_MAX_FAULT_ITEMS)

bool fault_create_device(struct gpu *gpu, VkPhysicalDevice physical, const VkDeviceCreateInfo *info)
{
    const VkPhysicalDeviceFaultFeaturesEXT *asked =
        find_in_chain(info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FAULT_FEATURES_EXT);
    VkPhysicalDeviceFaultFeaturesEXT fault = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FAULT_FEATURES_EXT, .deviceFault = VK_TRUE};
    VkPhysicalDeviceAddressBindingReportFeaturesEXT reports = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ADDRESS_BINDING_REPORT_FEATURES_EXT,
        .reportAddressBinding = VK_TRUE};
    const char *const wanted[] = {VK_EXT_DEVICE_FAULT_EXTENSION_NAME,
                                  VK_EXT_DEVICE_ADDRESS_BINDING_REPORT_EXTENSION_NAME};
    VkDeviceCreateInfo extended = *info;
    const char **names;
    VkResult vr;

    /* The backend's own chain is not ours to change. */
    if ((asked && !asked->deviceFault) ||
        !(names = names_add(info->ppEnabledExtensionNames, &extended.enabledExtensionCount, wanted,
                            1 + gpu->has_address_reports)))
        return false;
    extended.ppEnabledExtensionNames = names;
    if (!asked)
    {
        fault.pNext = (void *)(uintptr_t)extended.pNext;
        extended.pNext = &fault;
    }
    if (gpu->has_address_reports && !find_in_chain(info->pNext, reports.sType))
    {
        reports.pNext = (void *)(uintptr_t)extended.pNext;
        extended.pNext = &reports;
    }

    if ((vr = gpu->instance->CreateDevice(physical, &extended, NULL, &gpu->handle)) < 0)
        log_line(LOG_INFO, "vkCreateDevice failed with VK_EXT_device_fault (%d); trying without.",
                 vr);
    free(names);
    return vr >= 0;
}

static const char *address_type_name(VkDeviceFaultAddressTypeEXT type)
{
    static const char *const names[] = {
        [VK_DEVICE_FAULT_ADDRESS_TYPE_NONE_EXT] = "none",
        [VK_DEVICE_FAULT_ADDRESS_TYPE_READ_INVALID_EXT] = "invalid read",
        [VK_DEVICE_FAULT_ADDRESS_TYPE_WRITE_INVALID_EXT] = "invalid write",
        [VK_DEVICE_FAULT_ADDRESS_TYPE_EXECUTE_INVALID_EXT] = "invalid execute",
        [VK_DEVICE_FAULT_ADDRESS_TYPE_INSTRUCTION_POINTER_UNKNOWN_EXT] =
            "instruction, maybe unrelated",
        [VK_DEVICE_FAULT_ADDRESS_TYPE_INSTRUCTION_POINTER_INVALID_EXT] = "invalid instruction",
        [VK_DEVICE_FAULT_ADDRESS_TYPE_INSTRUCTION_POINTER_FAULT_EXT] = "faulting instruction",
    };

    return (size_t)type < ARRAY_SIZE(names) ? names[type] : "unknown";
}

static bool is_guilty(VkDeviceFaultAddressTypeEXT type)
{
    return type != VK_DEVICE_FAULT_ADDRESS_TYPE_INSTRUCTION_POINTER_UNKNOWN_EXT;
}

/* Whether an earlier device of this process was lost with the same fault. */
static bool is_repeated(const VkDeviceFaultAddressInfoEXT *address)
{
    static VkDeviceFaultAddressInfoEXT last;
    const bool is_same = address->reportedAddress == last.reportedAddress &&
                         address->addressType == last.addressType;

    last = *address;
    return is_same;
}

bool fault_read(const struct gpu *gpu, struct fault_report *fault)
{
    VkDeviceFaultAddressInfoEXT addresses[REPORT_MAX_FAULT_ITEMS] = {0};
    VkDeviceFaultVendorInfoEXT vendor[REPORT_MAX_FAULT_ITEMS] = {0};
    VkDeviceFaultCountsEXT counts = {.sType = VK_STRUCTURE_TYPE_DEVICE_FAULT_COUNTS_EXT};
    VkDeviceFaultInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_FAULT_INFO_EXT,
        .pAddressInfos = addresses,
        .pVendorInfos = vendor,
    };
    bool has_guilt = false;

    if (!gpu->has_fault_info || !gpu->vk.GetDeviceFaultInfoEXT ||
        gpu->vk.GetDeviceFaultInfoEXT(gpu->handle, &counts, NULL) < 0)
        return false;
    counts.addressInfoCount = MIN(counts.addressInfoCount, MOST_ITEMS);
    counts.vendorInfoCount = MIN(counts.vendorInfoCount, MOST_ITEMS);
    counts.vendorBinarySize = 0;
    if (gpu->vk.GetDeviceFaultInfoEXT(gpu->handle, &counts, &info) < 0 ||
        (!counts.addressInfoCount && !counts.vendorInfoCount && !info.description[0]))
        return false;
    if (gpu->adapter.traits->repeats_faults && counts.addressInfoCount && is_repeated(addresses))
        return false;

    fault->is_present = true;
    text_printf(&TEXT_IN(fault->description), "%.255s", info.description);
    fault->address_count = MIN(counts.addressInfoCount, REPORT_MAX_FAULT_ITEMS);
    for (uint32_t i = 0; i < fault->address_count; ++i)
    {
        has_guilt |= is_guilty(addresses[i].addressType);
        if (!fault->page_fault &&
            addresses[i].addressType >= VK_DEVICE_FAULT_ADDRESS_TYPE_READ_INVALID_EXT &&
            addresses[i].addressType <= VK_DEVICE_FAULT_ADDRESS_TYPE_EXECUTE_INVALID_EXT)
            fault->page_fault = &fault->addresses[i];
        fault->addresses[i].type = address_type_name(addresses[i].addressType);
        fault->addresses[i].address = addresses[i].reportedAddress;
        fault->addresses[i].precision = addresses[i].addressPrecision;
    }
    fault->vendor_count = MIN(counts.vendorInfoCount, REPORT_MAX_FAULT_ITEMS);
    for (uint32_t i = 0; i < fault->vendor_count; ++i)
    {
        text_printf(&TEXT_IN(fault->vendor[i].description), "%.255s", vendor[i].description);
        fault->vendor[i].code = vendor[i].vendorFaultCode;
        fault->vendor[i].data = vendor[i].vendorFaultData;
    }
    return has_guilt;
}
