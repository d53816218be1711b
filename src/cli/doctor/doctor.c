/* The command doctor. */
#include "base/nt.h"
#include "cli/commands.h"
#include "cli/common/image.h"
#include "cli/common/output.h"
#include "cli/doctor/diagnosis.h"

#include <stdlib.h>

static void describe_settings(void)
{
    static const WCHAR *const prefixes[] = {L"D3DLOSS_", L"WINEDLLOVERRIDES=", L"WINE_D3D_CONFIG="};
    WCHAR *environment = GetEnvironmentStringsW();

    for (const WCHAR *entry = environment; entry && *entry; entry += wcslen(entry) + 1)
    {
        for (size_t i = 0; i < ARRAY_SIZE(prefixes); ++i)
        {
            if (!wcsncmp(entry, prefixes[i], wcslen(prefixes[i])))
                say("setting    %s", UTF8(entry));
        }
    }
    FreeEnvironmentStringsW(environment);
}

static void describe_target(const struct target *target)
{
    const char *(CDECL *const wine_version)(void) =
        (const char *(CDECL *)(void))nt_function("wine_get_version");
    const char *machine = machine_name(target->places[0].machine);

    say_version();
    say("Wine       %s", wine_version ? wine_version() : nt_is_wine() ? "version hidden" : "none");
    if (target->game)
        say("checking   %s, %s%s", UTF8(target->exe.text), machine,
            target->is_linked ? ", linked with d3dloss.dll" : "");
    else
        say("checking   any %s program in this prefix", machine);
    describe_settings();
}

static void describe_trial(const char *api, const struct trial *trial)
{
    const uint32_t version = trial->core_version;

    say("\n%s", api);
    if (trial->stage < TRIAL_CREATED)
    {
        if (trial->has_finished)
            say("  device          none: %s failed with 0x%08lx",
                trial->stage == TRIAL_LOADED ? "creating it" : "loading the DLLs", trial->error);
        else
            say("  device          none: the check crashed or hung");
        return;
    }
    say("  backend         %s", trial->device.backend);
    say("  adapter         %s", trial->device.adapter);
    say("  driver          %s", trial->device.driver[0] ? trial->device.driver : "unknown");
    if (version)
        say("  d3dloss         %u.%u.%u is loaded%s", version >> 16, version >> 8 & 0xff,
            version & 0xff, trial->stage < TRIAL_SEEN ? ", but did not see the device" : "");
    else
        say("  d3dloss         not loaded");
    say("  real loss       %s", trial->device.is_watched ? "would be seen" : "would not be seen");
    if (trial->stage == TRIAL_REMOVED)
        say("  forced removal  works: the event was set, and the reason is right");
    else if (trial->stage < TRIAL_SEEN)
        say("  forced removal  not possible");
    else if (trial->has_finished)
        say("  forced removal  failed with 0x%08lx", trial->error);
    else
        say("  forced removal  crashed or hung");
}

enum exit_code command_doctor(const struct options *options)
{
    struct target target;
    struct trial d3d11, d3d12;
    struct diagnosis diagnosis = {.target = &target, .d3d11 = &d3d11, .d3d12 = &d3d12};
    bool is_unwatched;

    if (!target_locate(&target, options->game) || !target_inspect(&target))
        return CODE_FAILED;
    if (!target.game)
        target.places[0] = system_place(OWN_MACHINE);
    /* Before the report, so that what the backends log does not land in the middle of it. */
    if (!trial_run(&target, OUR_D3D11, &d3d11) || !trial_run(&target, OUR_D3D12, &d3d12))
        return CODE_FAILED;

    describe_target(&target);
    diagnosis_describe(&diagnosis);
    describe_trial("Direct3D 11", &d3d11);
    describe_trial("Direct3D 12", &d3d12);
    say("%s", "");
    diagnosis_find_faults(&diagnosis);
    is_unwatched = diagnosis_find_unwatched(&diagnosis);
    if (diagnosis.fault_count)
    {
        say("Result: device removal would not work.");
        return CODE_FAILED;
    }
    say("Result: %s%s.", is_unwatched ? "only a forced removal works" : "device removal works",
        target.is_linked || diagnosis_covers_prefix(&diagnosis)
            ? ""
            : " if this exe itself draws and loads Direct3D by name, which only running it can "
              "show. While it runs, \"list\" must name it");
    return is_unwatched ? CODE_FORCED_ONLY : CODE_DONE;
}
