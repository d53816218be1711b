/* CASE(name) { ... } defines a test. Each runs in a process of its own. */
#pragma once

#include "system.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

void case_add(const char *name, CMUnitTestFunction function);

#define CASE(name)                                            \
    static void name(void **state);                           \
    static __attribute__((constructor)) void add_##name(void) \
    {                                                         \
        case_add(#name, name);                                \
    }                                                         \
    static void name(void **state)
