/* The machine's graphics cards, and their coming and going.
 *
 * A Vulkan instance lists its devices once, and a new one wakes every GPU. So this goes by the
 * names in sysfs, which wakes none. What cannot be read there counts as unchanged. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

#define PCI_ADDRESS_SIZE 16

struct card_name
{
    uint8_t uuid[VK_UUID_SIZE];
    char pci_address[PCI_ADDRESS_SIZE]; /* as Linux writes it; empty if unknown */
};

/* One stay of a card in the machine. What Vulkan made of it then is no use after it has left, even
 * if it comes back. All zeroes is a stay of no card, which never ends. */
struct stay
{
    struct card *card;
    uint32_t began; /* a value of cards_changes */
};

/* How often the set of cards has been seen to change. The watcher is woken each time. */
extern _Atomic uint32_t cards_changes;

/* For a card that a new Vulkan instance lists. */
struct stay cards_meet(const struct card_name *name);
/* Reads sysfs, and returns cards_changes. */
uint32_t cards_look(void);
/* Whether a card with this UUID is away, as of the last look. */
bool cards_is_away(const uint8_t uuid[VK_UUID_SIZE]);

/* Empty if it is unknown. */
const char *stay_pci_address(const struct stay *stay);
/* Whether sysfs can tell of its end. */
bool stay_is_watched(const struct stay *stay);
/* The value of cards_changes that ended it, as of the last look; or 0. It takes no lock. */
uint32_t stay_end(const struct stay *stay);
/* The same as of now. If the card is still there, that is one look at one name. */
bool stay_has_ended(const struct stay *stay);
/* For the rest of the process, the card is taken to be away. */
void stay_force_end(const struct stay *stay);
