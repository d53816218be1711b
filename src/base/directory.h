/* Finds our record for one of a few live objects, without a lock. Slots are reused and never
 * freed, so a reader is safe whatever the writers do. The caller keeps the key's object alive,
 * and with it the record. All zeroes is an empty directory. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

struct directory_slot
{
    _Atomic(const void *) key; /* null when free */
    void *record;
    struct directory_slot *next;
};

struct directory
{
    _Atomic(struct directory_slot *) first;
};

/* Fails when memory runs out. */
bool directory_add(struct directory *directory, const void *key, void *record);
/* Removes every key of the record. */
void directory_remove(struct directory *directory, const void *record);

static inline void *directory_find(struct directory *directory, const void *key)
{
    for (struct directory_slot *slot = atomic_load(&directory->first); slot && key;
         slot = slot->next)
    {
        if (atomic_load(&slot->key) == key)
            return slot->record;
    }
    return NULL;
}
