/* The decoder of markers: known events, and then damaged ones under the sanitizers. */
#include "dred/marker.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <uchar.h>

#include <cmocka.h>

#define ROUNDS 200000
#define NARROW (UINT64_C(1) << 54)

struct event
{
    uint64_t words[64];
    size_t count;
};

static void add(struct event *event, uint64_t word)
{
    event->words[event->count++] = word;
}

/* What follows the zero in the last chunk is whatever lay in the program's memory. */
static void add_chunks(struct event *event, const void *bytes, size_t size, size_t chunk)
{
    const size_t words = (size + chunk - 1) / chunk * chunk / 8;

    memset(event->words + event->count, 'Z', words * 8);
    memcpy(event->words + event->count, bytes, size);
    event->count += words;
}

#define ADD_STRING(event, text, chunk)                                            \
    (add(event, (uint64_t)(chunk) << 55 | (sizeof((text)[0]) == 1 ? NARROW : 0)), \
     add_chunks(event, text, sizeof(text), chunk))

static struct event first_version(void)
{
    struct event event = {{1 << 10, 0xff00ff00}, 2};
    const double real = 2.5;

    ADD_STRING(&event, u"%s %d/%02u of %ls: %.1f%% \U0001f3ae %llx %c %q", 16);
    ADD_STRING(&event, "Cascade", 16);
    add(&event, (uint64_t)-3);
    add(&event, 4);
    ADD_STRING(&event, u"S\u00fcn", 8);
    add_chunks(&event, &real, sizeof(real), 8);
    add(&event, 0x123456789a);
    add(&event, 'x');
    return event;
}

static struct event second_version(void)
{
    struct event event = {{1 << 7 | 0xf3 << 12, 0xff00ff00, 0x7f0000001000}, 3};

    add_chunks(&event, "Pass %i: %s", sizeof("Pass %i: %s"), 8);
    add(&event, 7);
    ADD_STRING(&event, "fog", 8);
    return event;
}

static void assert_text(uint32_t encoding, const void *data, size_t size, const char *expected)
{
    char text[64] = "dirty";

    marker_decode(&TEXT_IN(text), encoding, data, size);
    assert_string_equal(text, expected);
}

static void each_encoding_gives_its_text(void **state)
{
    const struct event first = first_version(), second = second_version();

    assert_text(MARKER_PIX, &first, first.count * 8,
                "Cascade -3/04 of S\u00fcn: 2.5% \U0001f3ae 123456789a x %q");
    assert_text(MARKER_PIX_V2, &second, second.count * 8, "Pass 7: fog");
    assert_text(MARKER_NARROW, "100%d and more", 5, "100%d");
    assert_text(MARKER_WIDE, u"a\xd800z", 7, "a\ufffdz");
    assert_text(MARKER_WIDE, NULL, 8, "");
    assert_text(99, "abc", 4, "");
}

static void a_long_text_is_cut_between_characters(void **state)
{
    char text[6];

    marker_decode(&TEXT_IN(text), MARKER_WIDE, u"abc\u65e5d", 10);
    assert_string_equal(text, "abc");
}

static void damaged_events_stay_within_their_bytes(void **state)
{
    static const char letters[] = "%%%sSdxfgcl.*09I64\0\xff\xd8";
    const struct event seeds[] = {first_version(), second_version()};
    unsigned int seed = 1, nonempty = 0;

    for (unsigned int round = 0; round < ROUNDS; ++round)
    {
        const struct event *event = &seeds[round % 2];
        const size_t whole = event->count * 8,
                     size = rand_r(&seed) % 2 ? whole : 1 + (size_t)rand_r(&seed) % whole;
        const size_t room = 1 + (size_t)rand_r(&seed) % 300;
        char *bytes = memcpy(malloc(size), event, size), *text = malloc(room);

        for (int i = rand_r(&seed) % 8; i; --i)
        {
            const int pick = rand_r(&seed);

            bytes[(size_t)rand_r(&seed) % size] =
                (char)(pick % 2 ? pick >> 8 : letters[(size_t)pick % sizeof(letters)]);
        }
        marker_decode(&(struct text){.data = text, .size = room},
                      round % 16 < 2 ? round % 2
                      : round % 2    ? MARKER_PIX_V2
                                     : MARKER_PIX,
                      bytes, size);
        assert_true(strlen(text) < room);
        nonempty += text[0] != 0;
        free(bytes);
        free(text);
    }
    assert_true(nonempty > ROUNDS / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_encoding_gives_its_text),
        cmocka_unit_test(a_long_text_is_cut_between_characters),
        cmocka_unit_test(damaged_events_stay_within_their_bytes),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
