/* The commands of the Linux program. */
#pragma once

#include "cli/exit_code.h"
#include "control/protocol.h"

#include <stdbool.h>

struct options
{
    char **words; /* what follows the options */
    struct control_order order;
    uint32_t pid, losses;
    uint32_t start_timeout_ms, recovery_timeout_ms;
    bool is_json;
};

enum option_flag
{
    OPTION_REASON = 1,
    OPTION_PID = 2,
    OPTION_CHECK = 4,
};

/* "words" begins with the command's name. Says why it fails. */
bool options_parse(struct options *options, int count, char **words, unsigned int allowed);

/* Becomes the command, and so returns only if that cannot be run, with a shell's exit code. */
int command_play(char **words);
int command_check(const struct options *options);
int command_doctor(const struct options *options);
int command_list(const struct options *options);
int command_trigger(const struct options *options);
int command_report(const struct options *options);
int command_clean(const struct options *options);
