#include "cli/doctor/diagnosis.h"

#include "base/spelling.h"
#include "base/text.h"
#include "cli/common/file.h"
#include "cli/common/image.h"
#include "cli/common/load_order.h"
#include "cli/common/output.h"
#include "cli/common/reach.h"
#include "cli/common/record.h"
#include "com/backend.h"

#include <stdlib.h>
#include <string.h>

/* A file that the loader comes to. */
struct link
{
    struct path folder, file;
    struct image image;
    struct override override;
};

struct sentence
{
    char text[4 * PATH_CAPACITY];
};

static struct link link_in(const struct target *target, const struct path *folder, enum our_dll dll)
{
    struct link link = {.folder = *folder, .file = file_in(folder, dll_files[dll], L"")};

    link.image = image_inspect(&link.file);
    link.override = load_order_find(target->game, folder, dll);
    return link;
}

static struct link system_link(const struct target *target, enum our_dll dll)
{
    const struct place system = system_place(target->places[0].machine);

    return link_in(target, &system.folder, dll);
}

/* What the program gets for this name. */
static struct link first_link(const struct target *target, enum our_dll dll)
{
    const struct link near_link = link_in(target, &target->places[0].folder, dll);

    return near_link.image.kind == IMAGE_MISSING ? system_link(target, dll) : near_link;
}

static struct link past_front(const struct target *target, struct link link, enum our_dll dll)
{
    const struct path saved = record_folder(&link.folder);

    return link.image.kind == IMAGE_FRONT ? link_in(target, &saved, dll) : link;
}

/* What d3dloss passes the calls to, as in loader/next.c. */
static struct link real_link(const struct target *target, enum our_dll dll)
{
    const struct link link = past_front(target, first_link(target, dll), dll);

    return link.image.kind == IMAGE_MISSING ? past_front(target, system_link(target, dll), dll)
                                            : link;
}

static const char *describe_kind(enum image_kind kind)
{
    static const char *const words[] = {
        [IMAGE_MISSING] = "missing",
        [IMAGE_UNUSABLE] = "damaged",
        [IMAGE_PROGRAM] = "no DLL",
        [IMAGE_FRONT] = "d3dloss",
        [IMAGE_CORE] = "d3dloss",
        [IMAGE_WINES_DLL] = "Wine's",
        [IMAGE_OTHER_DLL] = "neither Wine's nor d3dloss's",
    };

    return words[kind];
}

static struct sentence describe_override(const struct override *override)
{
    struct sentence sentence;
    struct text text = TEXT_IN(sentence.text);

    if (override->order == ORDER_UNSET)
        text_printf(&text, "no override");
    else
        text_printf(
            &text, "the %soverride %s=%s in %s%s", override->name.text[0] == L'*' ? "starred " : "",
            UTF8(override->name.text), load_order_name(override->order),
            override->is_in_environment ? "WINEDLLOVERRIDES" : "HKCU\\", UTF8(override->key.text));
    return sentence;
}

void diagnosis_describe(const struct diagnosis *diagnosis)
{
    const struct target *target = diagnosis->target;
    const struct place system = system_place(target->places[0].machine);

    for (enum our_dll dll = OUR_FIRST_FRONT; dll < OUR_DLL_COUNT; ++dll)
    {
        const struct link first = first_link(target, dll), real = real_link(target, dll);

        say("%-10s %s (%s), with %s", UTF8(dll_files[dll]), UTF8(first.file.text),
            describe_kind(first.image.kind), describe_override(&first.override).text);
        if (first.image.kind == IMAGE_FRONT)
            say("%-10s %s (%s)", "  then", UTF8(real.file.text), describe_kind(real.image.kind));
    }
    if (record_is_on_loan(&system.folder))
        say("loan       the Linux command has lent these DLLs, and every program that starts in "
            "this prefix may load them until its game ends, or \"d3dloss clean\" runs after a "
            "kill");
}

static void say_install(const char *lead, const struct target *target, bool is_for_game)
{
    if (is_for_game)
        say("  Fix: %srun: wine d3dloss.exe install --game \"%s\"", lead, UTF8(target->exe.text));
    else
        say("  Fix: %srun: wine d3dloss.exe install", lead);
}

static void say_override_fix(const struct target *target, const struct override *override)
{
    const struct path prefix_key = load_order_key(NULL);
    const bool is_games = override->order && wcscmp(override->key.text, prefix_key.text) != 0;

    if (override->is_in_environment)
        say("  Fix: in WINEDLLOVERRIDES, set %s=n,b", UTF8(override->name.text));
    else if (wcschr(override->name.text, L'\\'))
        say("  Fix: delete that value from the registry.");
    else
        say_install("", target,
                    target->game && (is_games || record_exists(&target->places[0].folder)));
}

static const struct trial *trial_of(const struct diagnosis *diagnosis, enum our_dll dll)
{
    return dll == OUR_D3D12 ? diagnosis->d3d12 : diagnosis->d3d11;
}

/* These return whether they have found a fault. */
static bool check_file(const struct diagnosis *diagnosis, enum our_dll dll)
{
    const struct target *target = diagnosis->target;
    const struct link first = first_link(target, dll);
    const struct path own = file_in(&target->places[0].folder, dll_files[dll], L"");
    const bool is_games = target->game && record_exists(&target->places[0].folder);

    if (first.image.kind == IMAGE_FRONT)
        return false;
    if (is_games || record_exists(&first.folder))
    {
        say("Fault: %s has been %s since d3dloss was installed. An update of Wine or Proton, or "
            "DXVK's setup, does that.",
            UTF8(is_games ? own.text : first.file.text),
            path_exists(is_games ? &own : &first.file) ? "replaced" : "deleted");
        say_install("", target, is_games);
        return true;
    }
    /* A proxy beside the game may lead on to a prefix-wide install. */
    if (trial_of(diagnosis, dll)->stage >= TRIAL_SEEN && first.image.kind == IMAGE_OTHER_DLL)
        return false;
    say("Fault: d3dloss is not installed as %s.", UTF8(first.file.text));
    say_install("", target, target->game);
    return true;
}

static bool check_front_loads(const struct diagnosis *diagnosis, enum our_dll dll)
{
    const struct target *target = diagnosis->target;
    const struct link first = first_link(target, dll);
    const enum load_order order = first.override.order;

    if (first.image.kind != IMAGE_FRONT || trial_of(diagnosis, dll)->is_front[dll] ||
        order == ORDER_NATIVE || order == ORDER_NATIVE_FIRST)
        return false;
    say("Fault: with %s, Wine does not load d3dloss's %s.", describe_override(&first.override).text,
        UTF8(dll_files[dll]));
    say_override_fix(target, &first.override);
    return true;
}

static bool check_original(const struct diagnosis *diagnosis, enum our_dll dll)
{
    const struct target *target = diagnosis->target;
    const struct link real = real_link(target, dll);

    /* D3DLOSS_NEXT_* may have named one that works. */
    if (trial_of(diagnosis, dll)->stage >= TRIAL_CREATED)
        return false;
    if (real.image.kind == IMAGE_MISSING || real.image.kind == IMAGE_UNUSABLE)
    {
        say("Fault: the original %s is %s.", UTF8(real.file.text), describe_kind(real.image.kind));
        say_install("uninstall, get the DLL back with \"wineboot -u\" or its own setup, then ",
                    target, target->game && record_exists(&target->places[0].folder));
        return true;
    }
    if (real.image.kind != IMAGE_WINES_DLL || real.override.order != ORDER_NATIVE)
        return false;
    say("Fault: %s is native only, which keeps Wine's own %s from loading behind d3dloss.",
        describe_override(&real.override).text, UTF8(dll_files[dll]));
    say_override_fix(target, &real.override);
    return true;
}

static bool check_core(const struct diagnosis *diagnosis)
{
    const struct target *target = diagnosis->target;
    const struct link core = first_link(target, OUR_CORE), front = first_link(target, OUR_D3D11);

    if ((!target->is_linked && front.image.kind != IMAGE_FRONT) ||
        (core.image.kind == IMAGE_CORE && core.image.machine == target->places[0].machine))
        return false;
    say("Fault: the %s d3dloss.dll is missing or damaged.",
        machine_name(target->places[0].machine));
    say_install("", target,
                target->game && (target->is_linked || record_exists(&target->places[0].folder)));
    return true;
}

static bool is_d3d12_disabled(const struct target *target)
{
    return first_link(target, OUR_D3D12).override.order == ORDER_DISABLED ||
           load_order_when_bare(target->game, OUR_D3D12) == ORDER_DISABLED;
}

/* For what the files and the overrides do not explain. */
static bool check_trial(const struct trial *trial)
{
    const char *api = trial->api == OUR_D3D11 ? "Direct3D 11" : "Direct3D 12";

    /* Many setups have no Direct3D 12, such as DXVK without vkd3d-proton. */
    if (trial->has_finished && (trial->stage == TRIAL_REMOVED ||
                                (trial->api == OUR_D3D12 && trial->stage < TRIAL_CREATED)))
        return false;
    if (trial->stage == TRIAL_CREATED && spelling_switch(_wgetenv(L"D3DLOSS_DISABLE")) == SWITCH_ON)
    {
        say("Fault: D3DLOSS_DISABLE=1 turns d3dloss off for %s.\n  Fix: unset it.", api);
    }
    else if (trial->has_finished && trial->stage < TRIAL_CREATED)
    {
        say("Fault: no %s device can be made.\n  Fix: check the graphics driver, the display and "
            "any D3DLOSS_NEXT_ setting; D3DLOSS_LOG_LEVEL=info shows what is loaded.",
            api);
    }
    else
    {
        say("Fault: the %s check %s.\n  Fix: run it again with D3DLOSS_LOG_LEVEL=info, and put all "
            "the output in a bug report.",
            api, trial->has_finished ? "failed" : "crashed or hung");
    }
    return true;
}

bool diagnosis_covers_prefix(const struct diagnosis *diagnosis)
{
    return system_link(diagnosis->target, OUR_DXGI).image.kind == IMAGE_FRONT &&
           system_link(diagnosis->target, OUR_D3D11).image.kind == IMAGE_FRONT;
}

static bool check_reach(const struct diagnosis *diagnosis)
{
    struct path real;

    if (diagnosis_covers_prefix(diagnosis) || !reach_find_real_game(diagnosis->target, &real))
        return false;
    say("Fault: %s probably only starts the game, which has no d3dloss.\n"
        "  Fix: run: wine d3dloss.exe install --game \"%s\"",
        UTF8(diagnosis->target->game), UTF8(real.text));
    return true;
}

void diagnosis_find_faults(struct diagnosis *diagnosis)
{
    const struct target *target = diagnosis->target;

    diagnosis->fault_count += check_core(diagnosis);
    diagnosis->fault_count += check_reach(diagnosis);
    for (enum our_dll dll = OUR_FIRST_FRONT; dll < OUR_DLL_COUNT; ++dll)
    {
        if (dll == OUR_D3D12 && is_d3d12_disabled(target))
            continue;
        diagnosis->fault_count += (!target->is_linked && (check_file(diagnosis, dll) ||
                                                          check_front_loads(diagnosis, dll))) ||
                                  check_original(diagnosis, dll);
    }
    if (diagnosis->fault_count)
        return;
    diagnosis->fault_count += check_trial(diagnosis->d3d11);
    diagnosis->fault_count += check_trial(diagnosis->d3d12);
}

static bool check_watched(const struct trial *trial)
{
    if (trial->stage < TRIAL_SEEN || trial->device.is_watched)
        return false;
    if (!strcmp(trial->device.backend, BACKEND_WINED3D))
        say("Fault: wined3d renders with OpenGL, where a real loss of the GPU cannot be seen.\n"
            "  Fix: set WINE_D3D_CONFIG=renderer=vulkan, or use DXVK.");
    else
        say("Fault: d3dloss did not find the Vulkan device behind %s, so a real loss cannot be "
            "seen.\n  Fix: put this report in a bug report.",
            trial->device.backend);
    return true;
}

bool diagnosis_find_unwatched(const struct diagnosis *diagnosis)
{
    return check_watched(diagnosis->d3d11) || check_watched(diagnosis->d3d12);
}
