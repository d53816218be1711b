#include "base/directory.h"

#include "base/os.h"

#include <stdlib.h>

/* Guards the writers of all directories against each other. */
static struct lock writer_lock;

bool directory_add(struct directory *directory, const void *key, void *record)
{
    struct directory_slot *slot;

    lock_acquire(&writer_lock);
    slot = directory->first;
    while (slot && slot->key)
        slot = slot->next;
    if (!slot && (slot = calloc(1, sizeof(*slot))))
    {
        slot->next = directory->first;
        directory->first = slot;
    }
    if (slot)
    {
        slot->record = record;
        slot->key = key;
    }
    lock_release(&writer_lock);
    return slot != NULL;
}

void directory_remove(struct directory *directory, const void *record)
{
    lock_acquire(&writer_lock);
    for (struct directory_slot *slot = directory->first; slot; slot = slot->next)
    {
        if (slot->record == record)
            slot->key = NULL;
    }
    lock_release(&writer_lock);
}
