/* A vtable for any interface, whose every method calls the same one of another object. The object
 * that has it keeps the other's pointer right after its vtable's. */
#pragma once

#define FORWARD_SLOTS 160

#ifndef __ASSEMBLER__
#include "base/macros.h"

extern const any_function forward_vtable[FORWARD_SLOTS];
#endif
