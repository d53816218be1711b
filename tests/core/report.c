/* When reports are written, and how many. report_json.py reads what is in them. */
#include "case.h"
#include "fakes.h"

#include <string.h>

static struct device *device;
static struct event event;
static unsigned int lines, summaries, files;

static void count_line(const char *line)
{
    assert_false(device_is_removed(device));
    ++lines;
    summaries += strstr(line, "D3D12 device removed with DXGI_ERROR_DEVICE_RESET") == line;
}

static void count_file(const char *ending, const char *content)
{
    char expected[64];

    snprintf(expected, sizeof(expected), ".d3dloss-20010909-014640-42-%u.json", ++files);
    assert_string_equal(ending, expected);
    assert_string_equal(content + strlen(content) - strlen("\n}\n"), "\n}\n");
    assert_false(device_is_removed(device));
    assert_int_equal(event.signals, 0);
}

static void lose_a_device(void)
{
    struct fake_device *fake;
    uint32_t cookie;

    the_system.on_line = count_line;
    the_system.on_save = count_file;
    event.signals = 0;
    device = create_device();
    fake = fake_device_create(device);
    assert_int_equal(fake_device_register(fake, &(struct handle){&event}, &cookie), STATUS_DONE);
    assert_true(remove_device(device));
    assert_false(remove_device(device));
    assert_int_equal(event.signals, 1);
    fake_device_release(fake);
    device_unref(device);
}

CASE(one_report_is_complete_before_the_reason_is_readable_or_an_event_is_set)
{
    the_system.has_log_folder = true;
    lose_a_device();
    assert_int_equal(summaries, 1);
    assert_int_equal(lines, 3);
    assert_int_equal(files, 1);
}

CASE(without_a_folder_a_removal_is_logged_and_no_file_is_saved)
{
    lose_a_device();
    assert_int_equal(summaries, 1);
    assert_int_equal(files, 0);
}

CASE(a_thousand_removals_give_sixteen_reports_and_a_few_lines)
{
    the_system.has_log_folder = true;
    for (int i = 0; i < 1000; ++i)
        lose_a_device();
    assert_int_equal(summaries, 16);
    assert_int_equal(files, 16);
    /* The count so far is logged at 17, 32, 64, 128, 256 and 512. */
    assert_int_equal(lines, 16 * 3 + 6);
    wait_for_watcher_to_rest();
}
