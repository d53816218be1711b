#include "dred/summary.h"

#include "base/log.h"
#include "dred/executions.h"
#include "dred/operations.h"

#include <inttypes.h>

#define MOST_SUSPECTS 4
#define MOST_EVENTS 8
/* On each side of the suspect. */
#define NEIGHBOURS 3

/* A list that had begun and not finished. */
struct suspect
{
    const struct execution *execution;
    const struct recording *recording;
    /* The GPU was at one of these operations, or with markers only somewhere after the first. */
    uint32_t first, last;
    uint32_t shown_first, shown_end;
    size_t event_count;
    const char *events[MOST_EVENTS]; /* the innermost first */
};

static const char *name_of_op(uint8_t op)
{
#define NAME(since, method, code, ...) \
    if (op == (code))                  \
        return #method;
    op &= (uint8_t)~OP_IS_COUNTED;
    NAME(, ClearUnorderedAccessView, OP(CLEARUNORDEREDACCESSVIEW), )
    NAME(, SetMarker, OP(SETMARKER), )
    NAME(, BeginEvent, OP(BEGINEVENT), )
    NAME(, EndEvent, OP(ENDEVENT), )
    DRAWS(NAME)
    OTHER_WORK(NAME)
#undef NAME
    return "BeginCommandList";
}

static bool is_marker(uint8_t op)
{
    return op == OP(SETMARKER) || op == OP(BEGINEVENT) || op == OP(ENDEVENT);
}

/* The last context at or before the operation, or NO_EVENT. */
static uint32_t find_context(const struct recording *recording, uint32_t index)
{
    uint32_t i = recording->context_count;

    while (i && recording->contexts[i - 1].index > index)
        --i;
    return i ? i - 1 : NO_EVENT;
}

/* Null for none. */
static const char *text_at(const struct recording *recording, uint32_t index)
{
    const uint32_t i = find_context(recording, index);

    return i != NO_EVENT && recording->contexts[i].index == index
               ? recording->texts + recording->contexts[i].text
               : NULL;
}

static void find_events(struct suspect *suspect)
{
    const struct recording *recording = suspect->recording;

    for (uint32_t i = find_context(recording, suspect->first);
         i != NO_EVENT && suspect->event_count < MOST_EVENTS; i = recording->contexts[i].outer)
    {
        if (recording->contexts[i].end > suspect->last)
            suspect->events[suspect->event_count++] =
                recording->texts + recording->contexts[i].text;
    }
}

static struct suspect examine(const struct dred *dred, const struct execution *execution)
{
    const struct recording *recording = execution->recording;
    const uint32_t oldest = recording_first(recording);
    struct suspect suspect = {.execution = execution, .recording = recording};

    suspect.first = suspect.last =
        MIN(execution->completed - dred->features.markers_only, recording->count - 1);
    for (uint32_t i = suspect.first + 1; !dred->features.markers_only && i < recording->count; ++i)
    {
        if (i >= oldest && recording_op(recording, i) & OP_IS_COUNTED)
            break;
        if (i < oldest || !is_marker(recording_op(recording, i)))
            suspect.last = i;
    }
    suspect.shown_first = MAX(suspect.first - MIN(suspect.first, NEIGHBOURS), oldest);
    suspect.shown_end = suspect.first + MIN(recording->count - suspect.first, NEIGHBOURS + 1);
    find_events(&suspect);
    return suspect;
}

/* Returns their number. "waiting" counts the lists that had not begun. */
static size_t find_suspects(const struct dred *dred, struct suspect *suspects, size_t *waiting)
{
    size_t count = 0;

    *waiting = 0;
    LIST_FOR_EACH(execution, &dred->executions, struct execution, node)
    {
        if (!execution->completed)
            ++*waiting;
        else if (count < MOST_SUSPECTS)
            suspects[count++] = examine(dred, execution);
    }
    return count;
}

/* Null if the ring has lost it. */
static const char *suspect_op(const struct suspect *suspect)
{
    return suspect->first < recording_first(suspect->recording)
               ? NULL
               : name_of_op(recording_op(suspect->recording, suspect->first));
}

static const char *text_of(const struct name *name)
{
    return name ? name->narrow : NULL;
}

static const char *shown(const struct name *name)
{
    return name ? name->narrow : "unnamed";
}

static const char *type_of(const struct allocation *allocation)
{
    return allocation->type == D3D12_DRED_ALLOCATION_TYPE_HEAP ? "heap" : "resource";
}

static void log_suspect(const struct dred *dred, const struct suspect *suspect)
{
    const char *op = suspect_op(suspect);
    char line[800];
    struct text text = TEXT_IN(line);

    text_printf(&text, "  suspect: list '%.60s' on queue '%.60s'",
                shown(suspect->execution->list_name), shown(suspect->execution->queue_name));
    for (size_t i = suspect->event_count; i--;)
        text_printf(&text, "%s'%.60s'", i + 1 == suspect->event_count ? ", inside " : " > ",
                    suspect->events[i]);
    text_printf(&text, ", %s operation %" PRIu32 " of %" PRIu32 " (%s)",
                dred->features.markers_only ? "after" : "at", suspect->first,
                suspect->recording->count, op ? op : "no longer in the history");
    if (suspect->last > suspect->first)
        text_printf(&text, " or one up to %" PRIu32, suspect->last);
    log_line(LOG_ERROR, "%s", line);
    for (uint32_t i = suspect->shown_first; i < suspect->shown_end; ++i)
    {
        const char *context = text_at(suspect->recording, i);

        log_line(LOG_ERROR, "    %c %" PRIu32 " %s%s%s%s", i == suspect->first ? '>' : ' ', i,
                 name_of_op(recording_op(suspect->recording, i)), context ? " '" : "",
                 context ? context : "", context ? "'" : "");
    }
}

void summary_log(const struct dred *dred)
{
    struct suspect suspects[MOST_SUSPECTS];
    size_t waiting;
    const size_t count = find_suspects(dred, suspects, &waiting);

    for (size_t i = 0; i < count; ++i)
        log_suspect(dred, &suspects[i]);
    if (dred->features.breadcrumbs && !count)
        log_line(LOG_ERROR, "  no command list was seen to be running; %zu had not begun", waiting);
    for (const struct allocation *match = dred->matches; match < dred->matches + dred->match_count;
         ++match)
        log_line(LOG_ERROR, "  at the fault's address: %s '%s', %s", type_of(match),
                 shown(match->name), match->is_freed ? "freed" : "living");
}

static void add_string(struct text *json, const char *lead, const char *string)
{
    text_printf(json, "%s", lead);
    if (string)
        text_add_string(json, string);
    else
        text_printf(json, "null");
}

static void add_suspect(struct text *json, const struct suspect *suspect)
{
    add_string(json, "\n      {\n        \"list\": ", text_of(suspect->execution->list_name));
    add_string(json, ",\n        \"queue\": ", text_of(suspect->execution->queue_name));
    text_printf(json, ",\n        \"events\": [");
    for (size_t i = suspect->event_count; i--;)
        add_string(json, i + 1 == suspect->event_count ? "" : ", ", suspect->events[i]);
    add_string(json, "],\n        \"operation\": ", suspect_op(suspect));
    text_printf(json,
                ",\n        \"first\": %" PRIu32 ",\n        \"last\": %" PRIu32
                ",\n        \"count\": %" PRIu32 ",\n        \"around\": [",
                suspect->first, suspect->last, suspect->recording->count);
    for (uint32_t i = suspect->shown_first; i < suspect->shown_end; ++i)
    {
        text_printf(json, "%s\n          {\"index\": %" PRIu32 ", \"operation\": \"%s\"",
                    i == suspect->shown_first ? "" : ",", i,
                    name_of_op(recording_op(suspect->recording, i)));
        add_string(json, ", \"text\": ", text_at(suspect->recording, i));
        text_printf(json, "}");
    }
    text_printf(json, "\n        ]\n      }");
}

void summary_add_json(const struct dred *dred, struct text *json)
{
    struct suspect suspects[MOST_SUSPECTS];
    size_t waiting;
    const size_t count = find_suspects(dred, suspects, &waiting);

    text_printf(json,
                "{\n    \"breadcrumbs\": \"%s\",\n    \"not_begun\": %zu,\n    \"suspects\": [",
                !dred->features.breadcrumbs   ? "off"
                : dred->features.markers_only ? "markers"
                                              : "all",
                waiting);
    for (size_t i = 0; i < count; ++i)
    {
        text_printf(json, "%s", i ? "," : "");
        add_suspect(json, &suspects[i]);
    }
    text_printf(json, "%s],\n    \"objects\": [", count ? "\n    " : "");
    for (size_t i = 0; i < dred->match_count; ++i)
    {
        text_printf(json, "%s\n      {\"type\": \"%s\", \"freed\": %s", i ? "," : "",
                    type_of(&dred->matches[i]), dred->matches[i].is_freed ? "true" : "false");
        add_string(json, ", \"name\": ", text_of(dred->matches[i].name));
        text_printf(json, "}");
    }
    text_printf(json, "%s]\n  }", dred->match_count ? "\n    " : "");
}
