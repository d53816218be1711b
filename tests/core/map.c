#include "base/map.h"
#include "case.h"

#define ITEMS 5000

struct item
{
    bool is_in;
    struct map_entry entry;
};

static struct item items[ITEMS];
static struct map map;

/* Like pointers to large blocks. The first is zero. */
static uint64_t key_of(size_t i)
{
    return (uint64_t)i << 20;
}

static void toggle(size_t i)
{
    if (items[i].is_in)
        map_remove(&map, &items[i].entry);
    else
        map_insert(&map, &items[i].entry, key_of(i));
    items[i].is_in = !items[i].is_in;
}

static void check_contents(void)
{
    size_t count = 0;

    for (size_t i = 0; i < ITEMS; ++i)
    {
        assert_ptr_equal(MAP_FIND(&map, key_of(i), struct item, entry),
                         items[i].is_in ? &items[i] : NULL);
        count += items[i].is_in;
    }
    assert_int_equal(map.count, count);
}

CASE(a_map_finds_what_is_in_it_and_nothing_else)
{
    random_seed(1);
    for (int batch = 0; batch < 15; ++batch)
    {
        check_contents();
        for (int i = 0; i < 1 << batch; ++i)
            toggle(random_below(ITEMS));
    }
    check_contents();
}

CASE(a_map_keeps_its_chains_short_and_owns_no_memory_once_empty)
{
    for (size_t i = 0; i < ITEMS; ++i)
        toggle(i);
    for (size_t i = 0; i < ITEMS; ++i)
    {
        size_t length = 0;

        for (const struct map_entry *entry = &items[i].entry; entry; entry = entry->next)
            ++length;
        assert_in_range(length, 1, 8);
    }
    for (size_t i = 0; i < ITEMS; ++i)
        toggle(i);
    assert_null(map.buckets);
    check_contents();
}

CASE(a_map_that_cannot_grow_still_takes_every_entry)
{
    for (size_t i = 0; i < 200; ++i)
    {
        the_system.calloc_countdown = 1;
        toggle(i);
    }
    assert_null(map.buckets);
    check_contents();

    the_system.calloc_countdown = 0;
    toggle(200);
    assert_non_null(map.buckets);
    check_contents();
}

CASE(removing_an_entry_that_is_not_in_the_map_leaves_the_one_with_its_key)
{
    struct map_entry stranger = {.key = key_of(1)};

    map_remove(&map, &stranger);
    toggle(1);
    map_remove(&map, &stranger);
    check_contents();
}
