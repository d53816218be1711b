/* d3dloss-run.exe GAME [ARGUMENT...] stands in the game's place on a launcher's command line. By
 * the time that it runs, the launcher has filled the prefix, so our DLLs can go in on top. It then
 * starts the game as Wine would have, and stays as the Linux command's way in. It is no console
 * program, or Proton would open a window for it. */
#include "cli/common/file.h"
#include "cli/common/image.h"
#include "cli/common/load_order.h"
#include "cli/common/output.h"
#include "runner/channel.h"
#include "runner/game.h"

#include <stdlib.h>

#define LINE_CAPACITY 32768

struct game
{
    struct path exe;   /* its Windows path if it is a file, or else as it was given */
    const WCHAR *rest; /* of the command line, untouched */
    bool is_program;
};

/* Wine has quoted each word, and escaped the quotes in it. */
static const WCHAR *skip_word(const WCHAR *line)
{
    bool is_quoted = false;

    for (line += wcsspn(line, L" \t"); *line && (is_quoted || !wcschr(L" \t", *line)); ++line)
    {
        if (*line == L'\\' && (line[1] == L'\\' || line[1] == L'"'))
            ++line;
        else if (*line == L'"')
            is_quoted = !is_quoted;
    }
    return line;
}

static void find_game(struct game *game, const WCHAR *word)
{
    game->rest = skip_word(skip_word(GetCommandLineW()));
    if (wcsstr(word, L"://") || !path_from_user(&game->exe, word) || !path_exists(&game->exe))
        lstrcpynW(game->exe.text, word, PATH_CAPACITY);
    else
        game->is_program = image_inspect(&game->exe).kind == IMAGE_PROGRAM;
}

static bool find_windows_folder(char *folder, size_t size)
{
    typedef char *(CDECL * converter)(const WCHAR *path);
    const converter convert = (converter)(any_function)GetProcAddress(
        GetModuleHandleW(L"kernel32.dll"), "wine_get_unix_file_name");
    struct path windows;
    char *path;

    if (!convert || !GetWindowsDirectoryW(windows.text, PATH_CAPACITY) ||
        !(path = convert(windows.text)))
        return false;
    lstrcpynA(folder, path, (int)size);
    HeapFree(GetProcessHeap(), 0, path);
    return true;
}

static enum fate find_fate(const WCHAR *game, enum our_dll dll)
{
    const enum load_order bare = load_order_when_bare(game, dll);
    enum load_order order;
    struct path system;

    if (bare == ORDER_DISABLED)
        return FATE_DISABLED;
    path_of_system(&system);
    if ((order = load_order_find(game, &system, dll).order) != ORDER_NATIVE &&
        order != ORDER_NATIVE_FIRST)
        fail("The launcher has reset WINEDLLOVERRIDES, so Wine will not load our %s. Set %s=n,b in "
             "the launcher.",
             UTF8(dll_files[dll]), UTF8(dll_modules[dll]));
    return bare == ORDER_NATIVE || bare == ORDER_NATIVE_FIRST ? FATE_NATIVE : FATE_BUILTIN;
}

static enum request_kind get_ready(const struct path *session, const struct game *game)
{
    struct session_event event = {.kind = EVENT_READY, .is_64_bit = sizeof(void *) == 8};
    const WCHAR *name = path_name(game->exe.text);
    enum request_kind answer = REQUEST_LEAVE;

    for (enum our_dll dll = OUR_FIRST_FRONT; dll < OUR_DLL_COUNT; ++dll)
        event.fates[dll] = find_fate(wcslen(name) < MAX_PATH ? name : NULL, dll);
    if (find_windows_folder(event.windows_folder, sizeof(event.windows_folder)) &&
        channel_open(session))
        answer = channel_exchange(&event, REQUEST_LEAVE);
    if (answer == REQUEST_LEAVE)
        fail("Cannot reach the Linux command through %s, so the game starts without d3dloss.",
             UTF8(session->text));
    return answer;
}

/* What is no program goes to start.exe, as it does on Wine's own command line. */
static bool start_game(const struct game *game)
{
    static WCHAR line[LINE_CAPACITY];
    HANDLE output = GetStdHandle(STD_OUTPUT_HANDLE);

    _snwprintf(line, ARRAY_SIZE(line) - 1, L"\"%s\"%s", game->exe.text, game->rest);
    if (game_start(game->is_program ? game->exe.text : NULL, line, output))
        return true;
    _snwprintf(line, ARRAY_SIZE(line) - 1, L"start.exe /exec \"%s\"%s", game->exe.text, game->rest);
    return game_start(NULL, line, output) || fail_to("start", game->exe.text, GetLastError());
}

static bool start_doctor(const struct path *session, const struct game *game)
{
    const struct path exe =
        file_in(session, sizeof(void *) == 8 ? L"x64" : L"x32", L"\\d3dloss.exe");
    const struct path path = file_in(session, L"" DIAGNOSIS_NAME, L"");
    SECURITY_ATTRIBUTES inherited = {.nLength = sizeof(inherited), .bInheritHandle = TRUE};
    HANDLE output =
        CreateFileW(path.text, GENERIC_WRITE, FILE_SHARE_READ, &inherited, CREATE_ALWAYS, 0, NULL);
    WCHAR line[2 * PATH_CAPACITY] = L"d3dloss doctor";

    if (game->is_program)
        _snwprintf(line, ARRAY_SIZE(line) - 1, L"d3dloss doctor --game \"%s\"", game->exe.text);
    return (output != INVALID_HANDLE_VALUE && game_start(exe.text, line, output)) ||
           fail_to("start", exe.text, GetLastError());
}

static void tell_exit(DWORD pid, DWORD code)
{
    channel_send(&(struct session_event){.kind = EVENT_EXIT, .pid = pid, .exit_code = code});
}

int wmain(int argc, WCHAR **argv);

int wmain(int argc, WCHAR **argv)
{
    struct session_event end = {.kind = EVENT_END, .exit_code = EXIT_FAILURE};
    struct game game = {0};
    struct path session;

    if (argc < 2 || !path_of_module(&session, NULL) || wcslen(session.text) > LONGEST_FOLDER)
    {
        fail("This program is a part of the Linux command d3dloss. Run that one.");
        return EXIT_FAILURE;
    }
    path_to_folder(&session);
    find_game(&game, argv[1]);
    if (get_ready(&session, &game) == REQUEST_DIAGNOSE)
    {
        if (start_doctor(&session, &game))
            end.exit_code = game_wait(tell_exit);
    }
    else if (start_game(&game))
    {
        end.exit_code = game_wait(tell_exit);
        if (wcsstr(argv[1], L"://"))
            game_wait_for_prefix();
    }
    end.is_shared = game_has_neighbours();
    channel_exchange(&end, REQUEST_LEAVE);
    return (int)end.exit_code;
}
