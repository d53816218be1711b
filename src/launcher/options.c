#include "launcher/commands.h"

#include "base/spelling.h"
#include "control/describe.h"
#include "core/reason.h"
#include "launcher/common/output.h"

#include <getopt.h>

#define MOST_LOSSES 1000

static const struct option known[] = {
    {"reason", required_argument, NULL, 'r'},
    {"unplug", no_argument, NULL, 'u'},
    {"pid", required_argument, NULL, 'p'},
    {"losses", required_argument, NULL, 'l'},
    {"start-timeout", required_argument, NULL, 's'},
    {"recovery-timeout", required_argument, NULL, 't'},
    {"json", no_argument, NULL, 'j'},
    {0},
};

static enum option_flag flag_of(int letter)
{
    return letter == 'r' || letter == 'u' ? OPTION_REASON
           : letter == 'p'                ? OPTION_PID
                                          : OPTION_CHECK;
}

static bool parse_count(const char *name, uint32_t largest, uint32_t *count)
{
    wchar_t wide[32];

    return (swprintf(wide, ARRAY_SIZE(wide), L"%s", optarg) > 0 && spelling_count(wide, count) &&
            *count && *count <= largest) ||
           warn("--%s takes a number from 1 to %u, not \"%s\".", name, largest, optarg);
}

/* A plain number is one of seconds. */
static bool parse_time(const char *name, uint32_t *ms)
{
    wchar_t wide[32];

    if (swprintf(wide, ARRAY_SIZE(wide), L"%ss", optarg) > 0 && spelling_duration(wide, ms) && *ms)
        return true;
    return (swprintf(wide, ARRAY_SIZE(wide), L"%s", optarg) > 0 && spelling_duration(wide, ms) &&
            *ms) ||
           warn("--%s takes a time such as 30 or 2min, not \"%s\".", name, optarg);
}

static bool parse_option(struct options *options, const struct option *option)
{
    switch (option->val)
    {
    case 'r':
        return (options->order.reason = reason_from_word(optarg)) ||
               warn("--reason takes " REASON_WORDS ", not \"%s\".", optarg);
    case 'u':
        options->order.unplugs = true;
        return true;
    case 'p':
        return parse_count(option->name, INT32_MAX, &options->pid);
    case 'l':
        return parse_count(option->name, MOST_LOSSES, &options->losses);
    case 's':
        return parse_time(option->name, &options->start_timeout_ms);
    case 't':
        return parse_time(option->name, &options->recovery_timeout_ms);
    default:
        options->is_json = true;
        return true;
    }
}

bool options_parse(struct options *options, int count, char **words, unsigned int allowed)
{
    /* What follows a game's command is the game's. Trigger's options may come after its name. */
    const char *mode = allowed & OPTION_PID ? ":" : "+:";
    int letter, index;

    *options = (struct options){
        .losses = 3,
        .start_timeout_ms = 120000,
        .recovery_timeout_ms = 15000,
    };
    opterr = 0;
    while ((letter = getopt_long(count, words, mode, known, &index)) != -1)
    {
        if (letter == ':')
            return warn("%s needs a value.", words[optind - 1]);
        if (letter == '?' && optopt && words[optind - 1][1] != '-')
            return warn("%s does not take \"-%c\".", words[0], optopt);
        if (letter == '?')
            return warn("%s does not take \"%s\".", words[0], words[optind - 1]);
        if (!(allowed & flag_of(letter)))
            return warn("%s does not take \"--%s\".", words[0], known[index].name);
        if (!parse_option(options, &known[index]))
            return false;
    }
    options->words = words + optind;
    return control_settle_reason(&options->order) || warn(UNPLUG_TAKES_NO_REASON);
}
