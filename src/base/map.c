#include "base/map.h"

#include <stdlib.h>

/* Up to this many entries, one chain is as fast as a table and needs no allocation. */
#define CHAIN_LIMIT 8
#define FIRST_TABLE_SIZE 64

static struct map_entry **bucket_of(struct map *map, uint64_t key)
{
    if (!map->buckets)
        return &map->chain;
    /* Keys are mostly aligned pointers. This product's upper half depends on all their bits. */
    return &map->buckets[(size_t)((key * UINT64_C(0x9e3779b97f4a7c15)) >> 32) & map->mask];
}

static void link_entry(struct map *map, struct map_entry *entry)
{
    struct map_entry **bucket = bucket_of(map, entry->key);

    entry->next = *bucket;
    *bucket = entry;
}

/* Without memory the chains just get longer. */
static void grow(struct map *map)
{
    struct map old = *map;
    const size_t size = old.buckets ? 2 * (old.mask + 1) : FIRST_TABLE_SIZE;
    struct map_entry **buckets = calloc(size, sizeof(struct map_entry *));

    if (!buckets)
        return;
    *map = (struct map){.buckets = buckets, .mask = size - 1, .count = old.count};
    for (size_t i = 0; i <= old.mask; ++i)
    {
        struct map_entry *entry = old.buckets ? old.buckets[i] : old.chain;

        while (entry)
        {
            struct map_entry *next = entry->next;

            link_entry(map, entry);
            entry = next;
        }
    }
    free(old.buckets);
}

void map_insert(struct map *map, struct map_entry *entry, uint64_t key)
{
    if (map->count >= CHAIN_LIMIT && map->count > map->mask)
        grow(map);
    entry->key = key;
    link_entry(map, entry);
    ++map->count;
}

void *map_find(struct map *map, uint64_t key, size_t offset)
{
    for (struct map_entry *entry = *bucket_of(map, key); entry; entry = entry->next)
    {
        if (entry->key == key)
            return (char *)entry - offset;
    }
    return NULL;
}

void map_remove(struct map *map, struct map_entry *entry)
{
    struct map_entry **link = bucket_of(map, entry->key);

    while (*link && *link != entry)
        link = &(*link)->next;
    if (!*link)
        return;
    *link = entry->next;
    if (!--map->count)
    {
        free(map->buckets);
        *map = (struct map){0};
    }
}
