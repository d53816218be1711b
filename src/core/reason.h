/* Why a device was removed. The values are those of the DXGI_ERROR_ codes. */
#pragma once

#include <stdint.h>

typedef int32_t removal_reason;

#define REASON_NONE ((removal_reason)0)
#define REASON_INVALID_CALL ((removal_reason)0x887a0001)
#define REASON_REMOVED ((removal_reason)0x887a0005)
#define REASON_HUNG ((removal_reason)0x887a0006)
#define REASON_RESET ((removal_reason)0x887a0007)
#define REASON_DRIVER ((removal_reason)0x887a0020)

/* The DXGI name, or null for a code that is none of the five. */
const char *reason_name(removal_reason reason);

#define REASON_WORDS "hung, reset, removed, driver or invalid-call"
/* The reason that one of these words stands for, in any letter case; or REASON_NONE. */
removal_reason reason_from_word(const char *word);
