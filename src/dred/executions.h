/* The command lists that have been executed and may be unfinished. */
#pragma once

#include "dred/recording.h"

struct execution
{
    struct list_node node;
    struct recording *recording;
    ID3D12GraphicsCommandList *list; /* these two hold no reference */
    ID3D12CommandQueue *queue;
    struct name *list_name, *queue_name;
    bool is_repeat;     /* an earlier execution of the recording was unfinished, and has its cell */
    uint32_t completed; /* operations, once the device is removed */
};

/* All are called under the dred's lock. */

/* "model" has the recording, the pointers and the names, and holds no reference. */
void executions_add(struct dred *dred, const struct execution *model);
/* Forgets the finished ones that are cheap to find. */
void executions_retire(struct dred *dred);
/* Reads the counters a last time, and keeps only the unfinished ones whose history is whole. */
void executions_freeze(struct dred *dred);
void executions_clear(struct dred *dred);
