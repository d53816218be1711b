/* Messages to Wine's output, and messages and files in the folder D3DLOSS_LOG_PATH. */
#pragma once

#include "base/macros.h"

#include <stdatomic.h>
#include <stdbool.h>

enum log_level
{
    LOG_NONE,
    LOG_ERROR,
    LOG_WARN,
    LOG_INFO,
};

void log_start(void);
/* Writes exactly one line, whatever the arguments hold. */
void log_line(enum log_level level, const char *format, ...) PRINTF_LIKE(2);

/* The same for each of several messages, in as few writes as possible. */
void log_lines(enum log_level level, const char *const *messages, size_t count);

#define LOG_ONCE(level, ...)                        \
    do                                              \
    {                                               \
        static atomic_flag said = ATOMIC_FLAG_INIT; \
        if (!atomic_flag_test_and_set(&said))       \
            log_line(level, __VA_ARGS__);           \
    } while (0)

bool log_has_folder(void);
/* Saves a whole file, named after the program with this ending, or none. */
void log_save(const char *ending, const char *content);
