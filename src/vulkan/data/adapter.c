#include "vulkan/data/adapter.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

static void read_properties(const struct instance *instance, VkPhysicalDevice physical, void *chain)
{
    instance->GetPhysicalDeviceProperties2(
        physical, &(VkPhysicalDeviceProperties2){
                      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, .pNext = chain});
}

static void read_driver(const struct instance *instance, VkPhysicalDevice physical,
                        struct adapter *adapter)
{
    VkPhysicalDeviceDriverProperties driver = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};

    read_properties(instance, physical, &driver);
    text_printf(&TEXT_IN(adapter->identity.driver), "%.255s %.255s", driver.driverName,
                driver.driverInfo);
    adapter->traits = drivers_find(driver.driverID);
}

static bool has_fault_feature(const struct instance *instance, VkPhysicalDevice physical)
{
    VkPhysicalDeviceFaultFeaturesEXT fault = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FAULT_FEATURES_EXT};
    VkPhysicalDeviceFeatures2 features = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2,
        .pNext = &fault,
    };

    instance->GetPhysicalDeviceFeatures2(physical, &features);
    return fault.deviceFault;
}

/* Null if there are none, or if the instance could not ask for their properties. */
static VkExtensionProperties *list_extensions(const struct instance *instance,
                                              VkPhysicalDevice physical, uint32_t *count)
{
    VkExtensionProperties *extensions = NULL;

    if (!instance->GetPhysicalDeviceProperties2 ||
        instance->EnumerateDeviceExtensionProperties(physical, NULL, count, NULL) < 0 || !*count ||
        !(extensions = calloc(*count, sizeof(*extensions))) ||
        instance->EnumerateDeviceExtensionProperties(physical, NULL, count, extensions) < 0)
        *count = 0;
    return extensions;
}

void adapter_name(const struct instance *instance, VkPhysicalDevice physical,
                  struct card_name *name)
{
    VkPhysicalDevicePCIBusInfoPropertiesEXT pci = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PCI_BUS_INFO_PROPERTIES_EXT};
    VkPhysicalDeviceIDProperties id = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES};
    uint32_t count;
    VkExtensionProperties *extensions = list_extensions(instance, physical, &count);

    *name = (struct card_name){0};
    for (uint32_t i = 0; i < count; ++i)
    {
        if (!strcmp(extensions[i].extensionName, VK_EXT_PCI_BUS_INFO_EXTENSION_NAME))
            id.pNext = &pci;
    }
    free(extensions);
    if (!count)
        return;
    read_properties(instance, physical, &id);
    memcpy(name->uuid, id.deviceUUID, sizeof(name->uuid));
    if (id.pNext)
        text_printf(&TEXT_IN(name->pci_address), "%04x:%02x:%02x.%x", pci.pciDomain, pci.pciBus,
                    pci.pciDevice, pci.pciFunction);
}

static void read_extensions(const struct instance *instance, VkPhysicalDevice physical,
                            struct adapter *adapter)
{
    uint32_t count;
    VkExtensionProperties *extensions = list_extensions(instance, physical, &count);

    for (uint32_t i = 0; i < count; ++i)
    {
        const char *name = extensions[i].extensionName;

        if (!strcmp(name, VK_KHR_DRIVER_PROPERTIES_EXTENSION_NAME))
            read_driver(instance, physical, adapter);
        else if (!strcmp(name, VK_EXT_DEVICE_FAULT_EXTENSION_NAME))
            adapter->has_fault_info = has_fault_feature(instance, physical);
        else if (!strcmp(name, VK_EXT_DEVICE_ADDRESS_BINDING_REPORT_EXTENSION_NAME))
            adapter->has_address_reports = true;
    }
    free(extensions);
}

static uint32_t find_command_families(const struct instance *instance, VkPhysicalDevice physical)
{
    VkQueueFamilyProperties families[32];
    uint32_t count = ARRAY_SIZE(families), mask = 0;

    instance->GetPhysicalDeviceQueueFamilyProperties(physical, &count, families);
    for (uint32_t i = 0; i < count; ++i)
    {
        if (families[i].queueFlags &
            (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT))
            mask |= 1U << i;
    }
    return mask;
}

void adapter_describe(const struct instance *instance, VkPhysicalDevice physical,
                      struct adapter *adapter)
{
    struct identity *identity = &adapter->identity;
    VkPhysicalDeviceProperties properties;

    instance->GetPhysicalDeviceProperties(physical, &properties);
    identity->backend = "an unknown backend";
    identity->is_watched = true;
    identity->vendor_id = properties.vendorID;
    identity->device_id = properties.deviceID;
    text_printf(&TEXT_IN(identity->adapter), "%.255s", properties.deviceName);
    text_printf(&TEXT_IN(identity->driver), "version 0x%x", properties.driverVersion);
    adapter->traits = drivers_find(0);
    adapter->command_families = find_command_families(instance, physical);
    adapter->is_software = properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
    read_extensions(instance, physical, adapter);
}

bool adapter_reports_addresses(const struct instance *instance, const struct adapter *adapter)
{
    return instance->CreateDebugUtilsMessengerEXT && adapter->has_address_reports &&
           adapter->traits->binds_in_caller && !getenv("MESA_VK_ENABLE_SUBMIT_THREAD");
}
