#include "dred/executions.h"

#include <stdlib.h>

#define FEWEST_FOR_FULL_SCAN 64

static uint32_t value_of(const struct execution *execution)
{
    const struct recording *recording = execution->recording;

    return recording->dred->counters.values[recording->cell];
}

static void drop(struct dred *dred, struct execution *execution)
{
    list_remove(&dred->executions, &execution->node);
    --dred->execution_count;
    recording_unref(execution->recording);
    name_unref(execution->list_name);
    name_unref(execution->queue_name);
    free(execution);
}

static void retire(struct dred *dred, bool is_full_scan)
{
    LIST_FOR_EACH(execution, &dred->executions, struct execution, node)
    {
        if (value_of(execution) == CELL_FINISHED)
            drop(dred, execution);
        else if (!is_full_scan)
            return;
    }
    dred->next_full_scan = 2 * dred->execution_count;
}

/* A queue that waits keeps the first one unfinished while the others go on. */
void executions_retire(struct dred *dred)
{
    if (!dred->is_frozen)
        retire(dred, dred->execution_count >= MAX(dred->next_full_scan, FEWEST_FOR_FULL_SCAN));
}

void executions_add(struct dred *dred, const struct execution *model)
{
    struct execution *execution;

    if (dred->is_frozen)
        return;
    if (model->recording->references > 1 && value_of(model) == CELL_FINISHED)
        retire(dred, true);
    if (dred->execution_count >= CELL_COUNT || !(execution = calloc(1, sizeof(*execution))))
        return;
    *execution = *model;
    if (!(execution->is_repeat = model->recording->references > 1))
        dred->counters.values[model->recording->cell] = 0;
    recording_ref(execution->recording);
    name_ref(execution->list_name);
    name_ref(execution->queue_name);
    list_append(&dred->executions, &execution->node);
    ++dred->execution_count;
}

void executions_freeze(struct dred *dred)
{
    LIST_FOR_EACH(execution, &dred->executions, struct execution, node)
    {
        const uint32_t value = value_of(execution);

        /* Memory that a reset has spoilt says nothing. */
        if (value == CELL_FINISHED || execution->recording->is_broken)
            drop(dred, execution);
        else if (!execution->is_repeat && value <= execution->recording->count)
            execution->completed = value;
    }
}

void executions_clear(struct dred *dred)
{
    LIST_FOR_EACH(execution, &dred->executions, struct execution, node)
        drop(dred, execution);
}
