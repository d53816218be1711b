/* Usage: pe SEED ROUNDS FILE... Damages each PE file in ROUNDS ways and reads every result, under
 * the sanitizers. The same seed gives the same run. */
#include "cli/common/pe.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_FILE_SIZE (8 << 20)
#define MAX_EDITS 8
#define MAX_SPOTS 4096
#define HEADERS_SIZE 1024

struct sample
{
    uint8_t *data;
    size_t size;
    /* The offsets of the words that the reader's answers depend on. */
    size_t spots[MAX_SPOTS], spot_count;
};

static uint64_t state;

/* Knuth's MMIX generator. */
static uint32_t random_below(uint64_t limit)
{
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((state >> 32) % limit);
}

/* All the reader's answers as bits, or zero for a rejected file. */
static unsigned int examine(const uint8_t *data, size_t size)
{
    struct pe pe;

    if (pe_parse(&pe, data, size))
        return 0;
    return 1U | (unsigned int)pe.is_dll << 1 | (unsigned int)pe.is_any_cpu << 2 |
           (unsigned int)pe_exports(&pe, "d3dloss_front") << 3 |
           (unsigned int)pe_imports(&pe, "d3dloss.dll") << 4 |
           (unsigned int)pe_imports(&pe, "msvcrt.dll") << 5;
}

static void flip_word(uint8_t *word)
{
    for (size_t i = 0; i < 4; ++i)
        word[i] ^= 0xff;
}

/* Most of a file is code, which the reader never looks at. */
static void find_spots(struct sample *sample, unsigned int answers)
{
    for (size_t offset = 0; offset + 4 <= sample->size && sample->spot_count < MAX_SPOTS;
         offset += 4)
    {
        flip_word(sample->data + offset);
        if (examine(sample->data, sample->size) != answers)
            sample->spots[sample->spot_count++] = offset;
        flip_word(sample->data + offset);
    }
}

static void edit(const struct sample *sample, uint8_t *data, size_t size)
{
    const uint32_t edges[] = {0, 1, 0xffff, 0x7fffffff, 0x80000000, 0xffffffff, (uint32_t)size};
    const size_t offset = random_below(3) ? sample->spots[random_below(sample->spot_count)]
                                          : (size_t)random_below(HEADERS_SIZE / 2) * 2;
    uint32_t word;

    if (offset + sizeof(word) > size)
        return;
    memcpy(&word, data + offset, sizeof(word));
    switch (random_below(4))
    {
    case 0:
        word ^= 1U << random_below(32);
        break;
    case 1:
        word += random_below(65) - 32;
        break;
    case 2:
        word = edges[random_below(sizeof(edges) / sizeof(*edges))] - random_below(8);
        break;
    default:
        memcpy(&word, sample->data + sample->spots[random_below(sample->spot_count)], sizeof(word));
    }
    memcpy(data + offset, &word, sizeof(word));
}

static unsigned int examine_damaged(const struct sample *sample)
{
    const size_t cut = sample->spots[random_below(sample->spot_count)] + 1 + random_below(4);
    const size_t size = random_below(4) ? sample->size : cut;
    /* Of the exact size, so that the sanitizer sees a read one byte past the end. */
    uint8_t *data = malloc(size);
    unsigned int answers;

    if (!data)
        abort();
    memcpy(data, sample->data, size);
    for (uint32_t edits = random_below(MAX_EDITS); edits; --edits)
        edit(sample, data, size);
    answers = examine(data, size);
    free(data);
    return answers;
}

static bool fuzz(const char *path, unsigned long rounds)
{
    static uint8_t bytes[MAX_FILE_SIZE];
    struct sample sample = {.data = bytes};
    unsigned long rejected = 0, changed = 0;
    FILE *file = fopen(path, "rb");
    unsigned int answers;

    if (file)
    {
        sample.size = fread(bytes, 1, sizeof(bytes), file);
        fclose(file);
    }
    if ((answers = examine(bytes, sample.size)))
        find_spots(&sample, answers);
    if (!sample.spot_count)
    {
        fprintf(stderr, "%s is missing, or no PE file.\n", path);
        return false;
    }
    for (unsigned long i = 0; i < rounds; ++i)
    {
        const unsigned int damaged = examine_damaged(&sample);

        rejected += !damaged;
        changed += damaged && damaged != answers;
    }
    printf("%s: answers 0x%x, %lu rejected, %lu read differently\n", path, answers, rejected,
           changed);
    return true;
}

int main(int argc, char **argv)
{
    if (argc < 4)
    {
        fprintf(stderr, "Usage: %s SEED ROUNDS FILE...\n", argv[0]);
        return EXIT_FAILURE;
    }
    state = strtoull(argv[1], NULL, 10);
    for (int i = 3; i < argc; ++i)
    {
        if (!fuzz(argv[i], strtoul(argv[2], NULL, 10)))
            return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
