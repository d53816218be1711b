#include "dred/recording.h"

#include <stdlib.h>
#include <string.h>

#define FIRST_CAPACITY 64
/* For all of a device's recordings, and for the texts of one. */
#define MOST_BYTES (64 << 20)
#define MOST_TEXT_BYTES (4 << 20)

static size_t bytes_of(const struct recording *recording)
{
    return recording->capacity + recording->context_capacity * sizeof(struct context) +
           recording->text_capacity;
}

/* Doubles an array until it holds "needed" items. Null leaves the old one as it is. */
static void *grow(struct recording *recording, void *old, uint32_t *capacity, uint32_t needed,
                  size_t item_size)
{
    atomic_size_t *total = &recording->dred->history_bytes;
    uint32_t wanted = MAX(*capacity, FIRST_CAPACITY);
    size_t added;
    void *array;

    if (needed <= *capacity)
        return old;
    while (wanted < needed)
        wanted *= 2;
    added = (wanted - *capacity) * item_size;
    if (*total + added > MOST_BYTES || !(array = calloc(wanted, item_size)))
        return NULL;
    if (old)
        memcpy(array, old, *capacity * item_size);
    free(old);
    *total += added;
    *capacity = wanted;
    return array;
}

static bool reserve_history(struct recording *recording, uint32_t count)
{
    uint8_t *history =
        grow(recording, recording->history, &recording->capacity, MIN(count, HISTORY_SIZE), 1);

    if (history)
        recording->history = history;
    return history;
}

struct recording *recording_begin(struct dred *dred, struct recording *old)
{
    const uint32_t likely_count = old ? old->count : 1;
    struct recording *recording = old;

    if (!old || old->references > 1)
    {
        if (old)
            recording_unref(old);
        if (!(recording = calloc(1, sizeof(*recording))))
            return NULL;
        if ((recording->cell = counters_take(&dred->counters)) == NO_CELL)
        {
            free(recording);
            return NULL;
        }
        recording->dred = dred;
        recording->references = 1;
        reserve_history(recording, likely_count);
    }
    recording->count = recording->context_count = 0;
    recording->text_size = recording->unkept_events = 0;
    recording->is_broken = false;
    recording->open_event = NO_EVENT;
    recording_add(recording, OP_BEGIN_COMMAND_LIST);
    return recording;
}

struct recording *recording_ref(struct recording *recording)
{
    ++recording->references;
    return recording;
}

void recording_unref(struct recording *recording)
{
    if (--recording->references)
        return;
    counters_give_back(&recording->dred->counters, recording->cell);
    recording->dred->history_bytes -= bytes_of(recording);
    free(recording->history);
    free(recording->contexts);
    free(recording->texts);
    free(recording);
}

void recording_add(struct recording *recording, uint8_t op)
{
    if (!recording->is_broken && !reserve_history(recording, recording->count + 1))
        recording->is_broken = true;
    if (recording->count == CELL_FINISHED - 1)
        recording->is_broken = true;
    else if (!recording->is_broken)
        recording->history[recording->count++ % HISTORY_SIZE] = op;
}

struct history_room recording_lend_room(const struct recording *recording, uint32_t end)
{
    end = MIN(end, recording->capacity);
    if (recording->count >= end)
        return (struct history_room){0};
    return (struct history_room){recording->history + recording->count, recording->history + end};
}

void recording_take_back(struct recording *recording, struct history_room *room)
{
    if (room->next)
        recording->count = (uint32_t)(room->next - recording->history);
    *room = (struct history_room){0};
}

static bool reserve_text(struct recording *recording, uint32_t size)
{
    struct context *contexts;
    char *texts;

    if (recording->text_size + size > MOST_TEXT_BYTES ||
        !(texts = grow(recording, recording->texts, &recording->text_capacity,
                       recording->text_size + size, 1)))
        return false;
    recording->texts = texts;
    if (!(contexts = grow(recording, recording->contexts, &recording->context_capacity,
                          recording->context_count + 1, sizeof(*contexts))))
        return false;
    recording->contexts = contexts;
    return true;
}

void recording_add_text(struct recording *recording, const char *text, bool is_event)
{
    const uint32_t size = (uint32_t)strlen(text) + 1, index = recording->count - 1;

    if (recording->unkept_events || !reserve_text(recording, size))
    {
        recording->unkept_events += is_event;
        return;
    }
    memcpy(recording->texts + recording->text_size, text, size);
    recording->contexts[recording->context_count] = (struct context){
        index, is_event ? NO_EVENT : index, recording->open_event, recording->text_size};
    recording->text_size += size;
    if (is_event)
        recording->open_event = recording->context_count;
    ++recording->context_count;
}

/* An event may have begun in another list. */
void recording_end_event(struct recording *recording)
{
    if (recording->unkept_events)
    {
        --recording->unkept_events;
    }
    else if (recording->open_event != NO_EVENT)
    {
        struct context *event = &recording->contexts[recording->open_event];

        event->end = recording->count - 1;
        recording->open_event = event->outer;
    }
}

uint32_t recording_first(const struct recording *recording)
{
    return recording->count - MIN(recording->count, HISTORY_SIZE);
}

uint8_t recording_op(const struct recording *recording, uint32_t index)
{
    return recording->history[index % HISTORY_SIZE];
}
