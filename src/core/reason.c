#include "core/reason.h"

#include "base/macros.h"

#include <strings.h>

static const struct
{
    removal_reason reason;
    const char *name, *word;
} reasons[] = {
    {REASON_INVALID_CALL, "DXGI_ERROR_INVALID_CALL", "invalid-call"},
    {REASON_REMOVED, "DXGI_ERROR_DEVICE_REMOVED", "removed"},
    {REASON_HUNG, "DXGI_ERROR_DEVICE_HUNG", "hung"},
    {REASON_RESET, "DXGI_ERROR_DEVICE_RESET", "reset"},
    {REASON_DRIVER, "DXGI_ERROR_DRIVER_INTERNAL_ERROR", "driver"},
};

const char *reason_name(removal_reason reason)
{
    for (size_t i = 0; i < ARRAY_SIZE(reasons); ++i)
    {
        if (reasons[i].reason == reason)
            return reasons[i].name;
    }
    return NULL;
}

removal_reason reason_from_word(const char *word)
{
    for (size_t i = 0; i < ARRAY_SIZE(reasons); ++i)
    {
        if (!strcasecmp(reasons[i].word, word))
            return reasons[i].reason;
    }
    return REASON_NONE;
}
