#include "launcher/check/verdict.h"

static const char *const names[] = {
    [OUTCOME_RECOVERED] = "recovered", [OUTCOME_IGNORED] = "ignored", [OUTCOME_FROZE] = "froze",
    [OUTCOME_EXITED] = "exited",       [OUTCOME_CRASHED] = "crashed",
};

/* A process that dies of an exception has its code. One that exits by choice may pass on an
 * HRESULT, or -1. */
static bool is_exception(uint32_t code)
{
    const uint32_t cpp = 0xe06d7363, dot_net = 0xe0434352, gcc = 0x20474343,
                   fatal_exit = 0x40000015;

    return code >> 16 == 0xc000 || (code > 0x80000000 && code <= 0x80000004) || code == cpp ||
           code == dot_net || code == gcc || code == fatal_exit;
}

static bool has_ended(const struct verdict *verdict)
{
    return verdict->outcome == OUTCOME_EXITED || verdict->outcome == OUTCOME_CRASHED;
}

struct verdict verdict_of_exit(uint32_t exit_code)
{
    return (struct verdict){.outcome = is_exception(exit_code) ? OUTCOME_CRASHED : OUTCOME_EXITED,
                            .exit_code = exit_code};
}

void verdict_describe(struct text *text, const struct verdict *verdict)
{
    text_printf(text, "%s", names[verdict->outcome]);
    if (verdict->outcome == OUTCOME_RECOVERED)
        text_printf(text, " in %u ms", verdict->recovery_ms);
    else if (verdict->outcome == OUTCOME_IGNORED)
        text_printf(text, " it, and went on presenting");
    else if (has_ended(verdict))
        text_printf(text, verdict->exit_code > UINT16_MAX ? " with code 0x%08x" : " with code %u",
                    verdict->exit_code);
    if (!has_ended(verdict))
        text_printf(text, "; the removed device %s",
                    verdict->is_referenced ? "stayed referenced" : "was released");
}

json_t *verdict_to_json(const struct verdict *verdict)
{
    return json_pack(
        "{ss so so so}", "outcome", names[verdict->outcome], "recovery_ms",
        verdict->outcome == OUTCOME_RECOVERED ? json_integer(verdict->recovery_ms) : json_null(),
        "exit_code", has_ended(verdict) ? json_integer(verdict->exit_code) : json_null(),
        "stayed_referenced",
        has_ended(verdict) ? json_null() : json_boolean(verdict->is_referenced));
}
