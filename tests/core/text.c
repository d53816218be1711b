#include "base/text.h"
#include "case.h"

#include <stdlib.h>
#include <string.h>

CASE(text_that_does_not_fit_is_dropped_and_the_rest_is_ended)
{
    char buffer[8];
    struct text text = TEXT_IN(buffer);

    text_printf(&text, "%d", 1234);
    text_printf(&text, "%s", "56789");
    assert_string_equal(buffer, "1234567");
    text_printf(&text, "more");
    text_add_line(&text, "more");
    text_add_string(&text, "more");
    assert_string_equal(buffer, "1234567");
    assert_int_equal(text.length, 7);
}

CASE(a_line_has_no_control_character_and_keeps_its_quotes)
{
    char buffer[128];

    text_add_line(&TEXT_IN(buffer), "\"C:\\\" \n\x1b\x7f\xc2\x85\xe2\x80\xa8 \xc3\xa9\xff");
    assert_string_equal(buffer, "\"C:\\\" \\u000a\\u001b\\u007f\\u0085\\u2028 \xc3\xa9\\ufffd");
}

CASE(a_string_is_quoted_and_escaped)
{
    char buffer[32];

    text_add_string(&TEXT_IN(buffer), "\"\\\t");
    assert_string_equal(buffer, "\"\\\"\\\\\\u0009\"");
    text_add_string(&TEXT_IN(buffer), "");
    assert_string_equal(buffer, "\"\"");
}

CASE(a_line_is_cut_between_characters_in_a_buffer_of_any_size)
{
    static const char whole[] = "a\xf0\x9f\x8e\xae\\u000a\xe6\x97\xa5\\ufffd";
    size_t length = 0;

    for (size_t size = 1; size < 2 * sizeof(whole); ++size)
    {
        struct text text = {.data = allocate(size), .size = size};

        memset(text.data, '?', size);
        text_add_line(&text, "a\xf0\x9f\x8e\xae\n\xe6\x97\xa5\xff");
        length = strlen(text.data);
        assert_int_equal(text.length, length);
        assert_true(!whole[length] || strchr("a\xf0\\\xe6", whole[length]));
        assert_memory_equal(text.data, whole, length);
        free(text.data);
    }
    assert_int_equal(length, strlen(whole));
}
