/* With FAULT_CARDS set, the two copies of lavapipe are cards in PCI slots. As in Mesa, an instance
 * lists those that were there when it was made, for ever. A device can still be made on one that
 * has left since, and is lost from the start. With "unlisted", sysfs knows neither slot. */
#include "layer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void cards_begin(struct cards *cards, VkInstance instance, PFN_vkEnumeratePhysicalDevices enumerate)
{
    uint32_t count = FAULT_CARD_COUNT;

    if (!getenv("FAULT_CARDS"))
        return;
    if (enumerate(instance, &count, cards->physical) != VK_SUCCESS || count != FAULT_CARD_COUNT)
        abort();
    for (size_t i = 0; i < count; ++i)
        cards->moves[i] = control->card_moves[i];
}

int cards_find(const struct cards *cards, VkPhysicalDevice physical)
{
    int card = FAULT_CARD_COUNT - 1;

    while (card >= 0 && cards->physical[card] != physical)
        --card;
    return card;
}

VkResult cards_enumerate(const struct cards *cards, uint32_t *count, VkPhysicalDevice *physical)
{
    uint32_t found = 0;

    for (size_t i = 0; i < FAULT_CARD_COUNT; ++i)
    {
        if (cards->moves[i] % 2)
            continue;
        if (physical && found == *count)
            return VK_INCOMPLETE;
        if (physical)
            physical[found] = cards->physical[i];
        ++found;
    }
    *count = found;
    return VK_SUCCESS;
}

void cards_describe(int card, VkPhysicalDeviceProperties *properties, VkBaseOutStructure *chain)
{
    const char *kind = getenv("FAULT_CARDS");

    if (card < 0 || !kind)
        return;
    snprintf(properties->deviceName, sizeof(properties->deviceName), "Card %c", 'A' + card);
    properties->deviceID = (uint32_t)card + 1;
    for (; chain; chain = chain->pNext)
    {
        if (chain->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES)
            ((VkPhysicalDeviceIDProperties *)chain)->deviceUUID[VK_UUID_SIZE - 1] =
                (uint8_t)(card + 1);
        if (chain->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PCI_BUS_INFO_PROPERTIES_EXT)
            ((VkPhysicalDevicePCIBusInfoPropertiesEXT *)chain)->pciBus =
                (strcmp(kind, "unlisted") ? 0xa : 0x1a) + (uint32_t)card;
    }
}
