/* What one command list was told between a Reset and a Close. Only the thread that records changes
 * it, and nobody does once it has been executed. */
#pragma once

#include "dred/label.h"

#define HISTORY_SIZE 65536
/* Set in an operation if the GPU writes the count before it. */
#define OP_IS_COUNTED 0x80
#define NO_EVENT UINT32_MAX

/* Newer than the headers that we build with. */
#define OP_BARRIER 45
#define OP_BEGIN_COMMAND_LIST 46

/* The text of a marker or an event. */
struct context
{
    uint32_t index; /* of its operation */
    uint32_t end;   /* of its EndEvent; NO_EVENT while it is open, and "index" for a marker */
    uint32_t outer; /* the context of the event around it, or NO_EVENT */
    uint32_t text;  /* an offset in "texts" */
};

struct recording
{
    uint32_t count, capacity;
    uint8_t *history; /* a ring of HISTORY_SIZE, once it has grown to that */
    bool is_broken;   /* memory ran out, so the history is not whole */

    struct context *contexts;
    uint32_t context_count, context_capacity;
    char *texts;
    uint32_t text_size, text_capacity;
    uint32_t open_event;    /* the innermost */
    uint32_t unkept_events; /* those inside it that found no room */

    struct dred *dred;
    uint32_t cell;
    unsigned int references; /* guarded by the dred's lock */
};

/* These three are called under the dred's lock. The first takes over the reference to "old", which
 * may be null, and gives null when memory or the cells run out. */
struct recording *recording_begin(struct dred *dred, struct recording *old);
struct recording *recording_ref(struct recording *recording);
void recording_unref(struct recording *recording);

void recording_add(struct recording *recording, uint8_t op);

/* A part of the history that its holder fills with operations by itself. It may be empty. */
struct history_room
{
    uint8_t *next, *end;
};

/* For operations up to the index "end", at most. Nothing else may be added until the room has been
 * given back, which counts what is in it and leaves it empty. */
struct history_room recording_lend_room(const struct recording *recording, uint32_t end);
void recording_take_back(struct recording *recording, struct history_room *room);

/* These two are about the operation that was added last. */
void recording_add_text(struct recording *recording, const char *text, bool is_event);
void recording_end_event(struct recording *recording);

/* The index of the oldest operation that the ring still has. */
uint32_t recording_first(const struct recording *recording);
uint8_t recording_op(const struct recording *recording, uint32_t index);
