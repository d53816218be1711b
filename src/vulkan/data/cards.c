#include "vulkan/data/cards.h"

#include "core/watcher.h"

#include <stdlib.h>
#include <string.h>
#include <windows.h>

#define PCI_FOLDER L"\\\\?\\unix\\sys\\bus\\pci\\devices"
#define RENDER_NODES L"\\\\?\\unix\\sys\\class\\drm\\renderD*"

/* One is never freed. */
struct card
{
    struct card *next;
    struct card_name name;
    atomic_bool is_in_sysfs; /* it was seen there once, so its absence means something */
    _Atomic uint32_t node;   /* the number of its render node, or 0 */
    bool is_forced_away;
    atomic_bool is_away;
    _Atomic uint32_t left; /* the value of cards_changes at which it last did; or 0 */
};

/* The render nodes, by their number modulo 64. */
struct nodes
{
    bool is_known;
    uint64_t mask;
};

_Atomic uint32_t cards_changes;

/* Guards the variables below and the changing of cards. Any thread may need it under a device's
 * lock, and only sysfs is read under it. */
static struct lock lock;
static struct card *cards;
static struct nodes last_nodes;

static struct nodes read_nodes(void)
{
    WIN32_FIND_DATAW found;
    HANDLE search = FindFirstFileW(RENDER_NODES, &found);
    struct nodes nodes = {.is_known = search != INVALID_HANDLE_VALUE ||
                                      GetLastError() == ERROR_FILE_NOT_FOUND};

    if (search == INVALID_HANDLE_VALUE)
        return nodes;
    do
        nodes.mask |= UINT64_C(1) << wcstoul(found.cFileName + wcslen(L"renderD"), NULL, 10) % 64;
    while (FindNextFileW(search, &found));
    FindClose(search);
    return nodes;
}

/* This folder also goes when the card stays and its driver is unloaded. */
static bool has_driver(const struct card_name *name)
{
    WCHAR path[128];

    wsprintfW(path, PCI_FOLDER L"\\%hs\\drm", name->pci_address);
    return GetFileAttributesW(path) != INVALID_FILE_ATTRIBUTES;
}

static uint32_t find_node(const struct card_name *name)
{
    WIN32_FIND_DATAW found;
    WCHAR path[128];
    HANDLE search;

    wsprintfW(path, PCI_FOLDER L"\\%hs\\drm\\renderD*", name->pci_address);
    if ((search = FindFirstFileW(path, &found)) == INVALID_HANDLE_VALUE)
        return 0;
    FindClose(search);
    return wcstoul(found.cFileName + wcslen(L"renderD"), NULL, 10);
}

/* A card that has left and come back has another node, for as long as the old one is open. */
static bool is_as_it_was(const struct card *card)
{
    const uint32_t node = card->node;
    WCHAR path[128];

    if (!node)
        return has_driver(&card->name);
    wsprintfW(path, PCI_FOLDER L"\\%hs\\drm\\renderD%u", card->name.pci_address, node);
    return GetFileAttributesW(path) != INVALID_FILE_ATTRIBUTES;
}

static bool looks_away(const struct card *card)
{
    if (card->is_forced_away)
        return true;
    if (!card->is_in_sysfs || has_driver(&card->name))
        return false;
    if ((GetLastError() != ERROR_FILE_NOT_FOUND && GetLastError() != ERROR_PATH_NOT_FOUND) ||
        GetFileAttributesW(PCI_FOLDER) == INVALID_FILE_ATTRIBUTES)
        return card->is_away;
    return true;
}

/* Returns whether any has come or gone. */
static bool look_at_cards(uint32_t change)
{
    bool has_changed = false;

    for (struct card *card = cards; card; card = card->next)
    {
        const bool is_away = looks_away(card);
        const uint32_t node =
            is_away || !card->is_in_sysfs || is_as_it_was(card) ? 0 : find_node(&card->name);

        if (is_away == card->is_away && !node)
            continue;
        if (!card->is_away)
            card->left = change;
        if (node)
            card->node = node;
        card->is_away = is_away;
        has_changed = true;
    }
    return has_changed;
}

/* A card and its node go together, and must make one change even if that falls between our looks at
 * the two. */
static void look(void)
{
    const uint32_t change = cards_changes + 1;
    struct nodes nodes = read_nodes();
    bool has_changed = last_nodes.is_known && nodes.is_known && nodes.mask != last_nodes.mask;

    if (look_at_cards(change))
    {
        has_changed = true;
        nodes = read_nodes();
    }
    if (nodes.is_known)
        last_nodes = nodes;
    if (!has_changed)
        return;
    cards_changes = change;
    watcher_wake();
}

uint32_t cards_look(void)
{
    uint32_t changes;

    lock_acquire(&lock);
    look();
    changes = cards_changes;
    lock_release(&lock);
    return changes;
}

struct stay cards_meet(const struct card_name *name)
{
    struct card *card;
    struct stay stay;

    lock_acquire(&lock);
    for (card = cards; card && memcmp(&card->name, name, sizeof(*name)) != 0;)
        card = card->next;
    if (!card && (card = calloc(1, sizeof(*card))))
    {
        card->name = *name;
        card->next = cards;
        cards = card;
    }
    if (card && !card->is_in_sysfs && name->pci_address[0])
    {
        card->node = find_node(name);
        card->is_in_sysfs = has_driver(name);
    }
    if (card && card->is_away)
        look();
    /* An instance that lists a card which is away has nothing of use. */
    stay = (struct stay){card, card && card->is_away ? 0 : cards_changes};
    lock_release(&lock);
    return stay;
}

bool cards_is_away(const uint8_t uuid[VK_UUID_SIZE])
{
    bool is_away = false, is_here = false;

    lock_acquire(&lock);
    for (const struct card *card = cards; card; card = card->next)
    {
        if (memcmp(card->name.uuid, uuid, VK_UUID_SIZE) != 0)
            continue;
        is_away |= card->is_away;
        is_here |= !card->is_away;
    }
    lock_release(&lock);
    return is_away && !is_here;
}

const char *stay_pci_address(const struct stay *stay)
{
    return stay->card ? stay->card->name.pci_address : "";
}

bool stay_is_watched(const struct stay *stay)
{
    return stay->card && stay->card->is_in_sysfs;
}

uint32_t stay_end(const struct stay *stay)
{
    const uint32_t left = stay->card ? stay->card->left : 0;

    /* Not before the look has ended: whoever hears of it may ask a factory next. */
    return left > stay->began && left <= cards_changes ? left : 0;
}

bool stay_has_ended(const struct stay *stay)
{
    if (!stay_end(stay) && stay_is_watched(stay) && !is_as_it_was(stay->card))
        cards_look();
    return stay_end(stay);
}

void stay_force_end(const struct stay *stay)
{
    if (!stay->card)
        return;
    lock_acquire(&lock);
    stay->card->is_forced_away = true;
    look();
    lock_release(&lock);
}
