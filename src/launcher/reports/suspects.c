#include "launcher/reports/suspects.h"

#include "base/text.h"
#include "launcher/common/output.h"
#include "launcher/reports/fields.h"

#include <string.h>

static void explain_suspect(const json_t *suspect, bool has_only_markers)
{
    const json_t *events = json_object_get(suspect, "events"),
                 *around = json_object_get(suspect, "around");
    const json_int_t first = number(suspect, "first");
    char line[4096];
    struct text text = TEXT_IN(line);

    text_printf(&text, "list '%s' on queue '%s'", field_or(suspect, "list", "unnamed"),
                field_or(suspect, "queue", "unnamed"));
    for (size_t i = 0; json_is_string(json_array_get(events, i)); ++i)
        text_printf(&text, "%s'%s'", i ? " > " : ", inside ",
                    json_string_value(json_array_get(events, i)));
    text_printf(&text, ", %s operation %lld of %lld (%s)", has_only_markers ? "after" : "at", first,
                number(suspect, "count"), field(suspect, "operation"));
    if (number(suspect, "last") > first)
        text_printf(&text, " or one up to %lld", number(suspect, "last"));
    say("Suspect:    %s", line);
    for (size_t i = 0; i < json_array_size(around); ++i)
    {
        const json_t *item = json_array_get(around, i);
        const char *context = field_or(item, "text", NULL);

        say("            %c %lld %s%s%s%s", number(item, "index") == first ? '>' : ' ',
            number(item, "index"), field(item, "operation"), context ? " '" : "",
            context ? context : "", context ? "'" : "");
    }
}

void suspects_explain(const json_t *dred)
{
    const json_t *suspects = json_object_get(dred, "suspects"),
                 *objects = json_object_get(dred, "objects");
    const char *mode = field_or(dred, "breadcrumbs", "off");

    for (size_t i = 0; i < json_array_size(objects); ++i)
    {
        const json_t *object = json_array_get(objects, i);

        say("There:      %s '%s', %s", field(object, "type"), field_or(object, "name", "unnamed"),
            json_is_true(json_object_get(object, "freed")) ? "freed" : "living");
    }
    for (size_t i = 0; i < json_array_size(suspects); ++i)
        explain_suspect(json_array_get(suspects, i), !strcmp(mode, "markers"));
    if (!json_array_size(suspects) && strcmp(mode, "off") != 0)
        say("Suspect:    No command list was seen to be running; %lld had not begun.",
            number(dred, "not_begun"));
}
