/* Threads that use, release and remove one device all at once. A seed fixes what each thread does
 * and where it stumbles; the scheduler does the rest. TEST_SEED and TEST_ROUNDS choose a run. */
#include "case.h"
#include "fakes.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define THREADS 4
#define CLIENTS 2
#define STEPS 12
/* Queued signals stay below this, so only a removal ends a wait for it. */
#define OUT_OF_REACH 4

struct registration
{
    struct event event;
    struct handle handle;
    const struct event *client_gone;
    uint32_t cookie;
    atomic_bool is_unregistered;
};

struct fence_use
{
    struct fence_object *fence;
    struct wait waits[STEPS];
    size_t wait_count;
    bool has_queued_signal;
};

struct player
{
    size_t client;
    struct fake_device *fake;
    struct fence_use shared, own;
    struct registration registrations[STEPS];
    size_t registration_count;
};

static struct
{
    uint64_t seed;
    bool may_remove;
    struct device *device;
    struct driver driver;
    atomic_uint stops, first_removals;
    _Atomic removal_reason first_reason;
    struct
    {
        /* The main thread's references, if the client is to outlive the race. */
        struct fake_device *fake;
        struct fence_object *fence;
        struct event gone;
        bool met_the_loss; /* in its last Release */
    } clients[CLIENTS];
    struct player players[THREADS];
} race;

/* How often each outcome came up, to show that the races are real. */
static struct
{
    unsigned int signalled, silenced, lost_in_teardown, waits_ended;
} seen;

static pthread_barrier_t barrier;
static bool is_over;

static void describe(struct driver *driver, struct report *report)
{
    stumble();
}

static void count_stop(struct driver *driver, enum cause cause)
{
    stumble();
    REQUIRE(!device_is_removed(race.device));
    ++race.stops;
}

static bool try_to_remove(void)
{
    const removal_reason reason = random_below(2) ? REASON_HUNG : REASON_RESET;
    const bool is_first = device_remove(race.device, reason, CAUSE_API, NULL);

    REQUIRE(device_is_removed(race.device));
    if (is_first)
    {
        ++race.first_removals;
        race.first_reason = reason;
    }
    return is_first;
}

static void lose_in_teardown(struct fake_device *fake)
{
    for (size_t c = 0; c < CLIENTS; ++c)
    {
        if (fake->gone == &race.clients[c].gone)
            race.clients[c].met_the_loss = try_to_remove();
    }
}

static void check_signal(struct event *event)
{
    const struct registration *registration = CONTAINER_OF(event, struct registration, event);

    REQUIRE(device_is_removed(race.device));
    REQUIRE(!event->signals);
    REQUIRE(!registration->is_unregistered);
    REQUIRE(!registration->client_gone->signals);
}

static void check_completion(struct event *event)
{
    REQUIRE(!event->signals);
    REQUIRE(CONTAINER_OF(event, struct wait, event)->value < OUT_OF_REACH ||
            device_is_removed(race.device));
}

static void step_register(struct player *player)
{
    struct registration *registration = &player->registrations[player->registration_count++];
    const bool was_removed = device_is_removed(race.device);

    registration->event.on_set = check_signal;
    registration->handle.event = &registration->event;
    registration->client_gone = &race.clients[player->client].gone;
    REQUIRE(fake_device_register(player->fake, &registration->handle, &registration->cookie) ==
            STATUS_DONE);
    REQUIRE(registration->cookie);
    REQUIRE(!was_removed || registration->event.signals);
    if (!random_below(4))
        REQUIRE(device_has_listener(race.device) || device_is_removed(race.device));
}

static void step_unregister(struct player *player)
{
    struct registration *registration;

    if (!player->registration_count)
        return;
    registration = &player->registrations[random_below((uint32_t)player->registration_count)];
    fake_device_unregister(player->fake, registration->cookie);
    registration->is_unregistered = true;
}

static void step_release_child(struct player *player)
{
    fake_device_release(fake_device_ref(player->fake));
}

static void step_remove(struct player *player)
{
    if (race.may_remove && !random_below(3))
        try_to_remove();
}

static struct fence_use *pick_fence(struct player *player)
{
    return player->own.fence && random_below(2) ? &player->own : &player->shared;
}

static bool have_fired(const struct fence_use *use)
{
    for (size_t i = 0; i < use->wait_count; ++i)
    {
        if (!use->waits[i].event.signals)
            return false;
    }
    return true;
}

static void step_wait(struct player *player)
{
    static const uint64_t values[] = {0, 1, OUT_OF_REACH - 1, OUT_OF_REACH, UINT64_MAX};
    struct fence_use *use = pick_fence(player);
    struct wait *wait = &use->waits[use->wait_count++];
    const bool was_removed = device_is_removed(race.device);

    wait->event.on_set = check_completion;
    fake_fence_wait(use->fence, wait, values[random_below(ARRAY_SIZE(values))]);
    REQUIRE(!was_removed || wait->event.signals);
}

static void step_read(struct player *player)
{
    const struct fence_use *use = pick_fence(player);
    const bool was_removed = device_is_removed(race.device);

    if (fake_fence_read(use->fence) == UINT64_MAX)
        REQUIRE(device_is_removed(race.device) && have_fired(use));
    else
        REQUIRE(!was_removed);
}

static void land_signal(struct fence_use *use)
{
    if (use->has_queued_signal)
        fake_fence_land(use->fence, random_below(OUT_OF_REACH));
    use->has_queued_signal = false;
}

static void step_signal(struct player *player)
{
    struct fence_use *use = pick_fence(player);

    land_signal(use);
    use->has_queued_signal = !device_is_removed(race.device);
}

static void release_fence(struct fence_use *use)
{
    bool was_removed;

    land_signal(use);
    was_removed = device_is_removed(race.device);
    if (!fake_fence_release(use->fence) && was_removed)
        REQUIRE(have_fired(use));
    use->fence = NULL;
}

static void step_toggle_fence(struct player *player)
{
    if (player->own.fence)
        release_fence(&player->own);
    else
        player->own = (struct fence_use){.fence = fake_fence_create(player->fake)};
}

typedef void (*step)(struct player *player);

static void play(struct player *player)
{
    static const step steps[] = {
        step_register, step_register, step_unregister, step_release_child, step_remove,
        step_wait,     step_wait,     step_read,       step_signal,        step_toggle_fence,
    };

    for (uint32_t left = 1 + random_below(STEPS); left; --left)
        steps[random_below(ARRAY_SIZE(steps))](player);
    fake_device_release(player->fake);
    if (player->own.fence)
        release_fence(&player->own);
    release_fence(&player->shared);
    step_remove(player);
}

static void *player_main(void *argument)
{
    struct player *player = argument;

    for (pthread_barrier_wait(&barrier); !is_over; pthread_barrier_wait(&barrier))
    {
        random_seed(race.seed * (THREADS + 1) + 1 + (uint64_t)(player - race.players));
        play(player);
        pthread_barrier_wait(&barrier);
    }
    return NULL;
}

static void add_client(size_t c)
{
    struct fake_device *fake = fake_device_create(race.device);
    struct fence_object *fence = fake_fence_create(fake);

    fake->gone = &race.clients[c].gone;
    for (struct player *player = race.players; player < race.players + THREADS; ++player)
    {
        if (player->client != c)
            continue;
        player->fake = fake_device_ref(fake);
        player->shared.fence = fake_fence_ref(fence);
    }
    if (random_below(2))
    {
        race.clients[c].fake = fake;
        race.clients[c].fence = fence;
        return;
    }
    if (random_below(2))
        fake->on_teardown = lose_in_teardown;
    fake_fence_release(fence);
    fake_device_release(fake);
}

static void set_up(uint64_t seed)
{
    memset(&race, 0, sizeof(race));
    race.seed = seed;
    random_seed(seed * (THREADS + 1));
    race.may_remove = random_below(4);
    race.device = create_device();
    race.driver = (struct driver){.describe = describe, .stop = count_stop};
    device_set_driver(race.device, &race.driver);
    for (size_t p = 0; p < THREADS; ++p)
        race.players[p].client = random_below(CLIENTS);
    for (size_t c = 0; c < CLIENTS; ++c)
        add_client(c);
}

static void check_player(struct player *player, bool is_removed)
{
    const bool is_due = is_removed && race.clients[player->client].fake;
    const bool met_the_loss = race.clients[player->client].met_the_loss;

    for (size_t i = 0; i < player->registration_count; ++i)
    {
        const struct registration *registration = &player->registrations[i];
        const unsigned int signals = registration->event.signals;

        REQUIRE(!is_due || registration->is_unregistered || signals == 1);
        REQUIRE(!met_the_loss || !signals);
        seen.signalled += signals;
        seen.silenced += is_due && !signals;
        seen.lost_in_teardown += met_the_loss;
    }
    /* Nobody touches the fence any more, so these are the watcher's to end. */
    for (size_t i = 0; is_due && i < player->shared.wait_count; ++i)
    {
        event_wait(&player->shared.waits[i].event);
        ++seen.waits_ended;
    }
}

static void check_and_tear_down(void)
{
    const bool is_removed = device_is_removed(race.device);

    REQUIRE(race.first_removals == is_removed && race.stops == is_removed);
    REQUIRE(race.device->reason == race.first_reason);
    for (size_t p = 0; p < THREADS; ++p)
        check_player(&race.players[p], is_removed);

    for (size_t c = 0; c < CLIENTS; ++c)
    {
        if (race.clients[c].fake)
        {
            REQUIRE(!fake_fence_release(race.clients[c].fence));
            fake_device_release(race.clients[c].fake);
        }
        REQUIRE(race.clients[c].gone.signals == 1);
    }
    for (size_t p = 0; p < THREADS; ++p)
    {
        for (size_t i = 0; i < race.players[p].registration_count; ++i)
            REQUIRE(!race.players[p].registrations[i].event.handles);
    }
    REQUIRE(!race.device->fence_count && !any_device_removed());
    device_unref(race.device);
}

static uint64_t setting(const char *name, uint64_t otherwise)
{
    const char *value = getenv(name);

    return value ? strtoull(value, NULL, 10) : otherwise;
}

CASE(no_signal_is_lost_doubled_or_late_when_threads_race_a_removal)
{
    const uint64_t default_rounds = 10000;
    const uint64_t rounds = setting("TEST_ROUNDS", default_rounds);
    const uint64_t seed = setting("TEST_SEED", (uint64_t)time(NULL) * default_rounds);
    pthread_t threads[THREADS];

    fprintf(stderr, "# TEST_SEED=%" PRIu64 " TEST_ROUNDS=%" PRIu64 "\n", seed, rounds);
    assert_int_equal(pthread_barrier_init(&barrier, NULL, THREADS + 1), 0);
    for (size_t p = 0; p < THREADS; ++p)
        assert_int_equal(pthread_create(&threads[p], NULL, player_main, &race.players[p]), 0);

    for (uint64_t round = 0; round < rounds; ++round)
    {
        set_up(seed + round);
        pthread_barrier_wait(&barrier);
        pthread_barrier_wait(&barrier);
        check_and_tear_down();
    }

    is_over = true;
    pthread_barrier_wait(&barrier);
    for (size_t p = 0; p < THREADS; ++p)
        assert_int_equal(pthread_join(threads[p], NULL), 0);
    wait_for_watcher_to_rest();

    fprintf(stderr, "# %u signalled, %u unregistered in time, %u lost in teardown, %u waits\n",
            seen.signalled, seen.silenced, seen.lost_in_teardown, seen.waits_ended);
    if (rounds >= default_rounds)
        assert_true(seen.signalled && seen.silenced && seen.lost_in_teardown && seen.waits_ended);
}
