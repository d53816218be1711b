/* A hash map whose entries live inside the items, so that an insertion cannot fail. All zeroes
 * is an empty map, and an empty map owns no memory. The caller locks. */
#pragma once

#include "base/macros.h"

#include <stdint.h>

struct map_entry
{
    struct map_entry *next;
    uint64_t key;
};

struct map
{
    struct map_entry **buckets; /* null while "chain" is the only bucket */
    struct map_entry *chain;
    size_t mask, count;
};

#define MAP_FIND(map, key, type, member) ((type *)map_find(map, key, offsetof(type, member)))

/* The key must not be in the map yet. */
void map_insert(struct map *map, struct map_entry *entry, uint64_t key);
/* The address "offset" bytes before the key's entry, or null. Use MAP_FIND. */
void *map_find(struct map *map, uint64_t key, size_t offset);
/* Does nothing if the entry is not in the map. */
void map_remove(struct map *map, struct map_entry *entry);
