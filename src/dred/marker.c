/* The layouts are those of WinPixEventRuntime's headers. An event is a row of 64-bit words: a
 * header, a colour, the format string and its arguments. */
#include "dred/marker.h"

#include <inttypes.h>
#include <stdbool.h>
#include <string.h>

#define WORD_SIZE 8
#define FORMAT_SIZE 512
#define WIDEST_FIELD 64

struct reader
{
    const uint8_t *next;
    size_t left;
};

static void skip(struct reader *reader, size_t count)
{
    count = MIN(count, reader->left);
    reader->next += count;
    reader->left -= count;
}

/* Gives zero at the end. */
static uint64_t read_number(struct reader *reader, size_t size)
{
    uint64_t value = 0;

    if (reader->left >= size)
        memcpy(&value, reader->next, size);
    skip(reader, size);
    return value;
}

static void add_bytes(struct text *text, const uint8_t *bytes, size_t count)
{
    /* Once one character is cut off, no shorter one may follow. */
    if (count >= text->size - text->length)
    {
        text->size = text->length + 1;
        return;
    }
    memcpy(text->data + text->length, bytes, count);
    text->data[text->length += count] = 0;
}

static void add_character(struct text *text, uint32_t code)
{
    static const uint8_t leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    const size_t count = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    uint8_t bytes[4];

    for (size_t i = count - 1; i; --i, code >>= 6)
        bytes[i] = (uint8_t)(0x80 | (code & 0x3f));
    bytes[0] = (uint8_t)(leads[count] | code);
    add_bytes(text, bytes, count);
}

static uint32_t read_wide_character(struct reader *reader)
{
    const uint32_t first = (uint32_t)read_number(reader, 2);
    struct reader ahead = *reader;
    const uint32_t second = (uint32_t)read_number(&ahead, 2);

    if (first >> 11 != 0xd800 >> 11)
        return first;
    if (first >> 10 != 0xd800 >> 10 || second >> 10 != 0xdc00 >> 10)
        return 0xfffd;
    *reader = ahead;
    return 0x10000 + ((first & 0x3ff) << 10 | (second & 0x3ff));
}

/* Up to and with the zero, and then to the end of a chunk of this size. */
static void read_string(struct text *text, struct reader *reader, bool is_narrow, size_t chunk)
{
    const size_t before = reader->left;
    uint32_t code;

    while ((code = is_narrow ? (uint32_t)read_number(reader, 1) : read_wide_character(reader)))
    {
        if (is_narrow)
            add_bytes(text, &(uint8_t){(uint8_t)code}, 1);
        else
            add_character(text, code);
    }
    skip(reader, (chunk - (before - reader->left) % chunk) % chunk);
}

/* A word before it has the size of its chunks in bits 55 to 59, and bit 54 if it is narrow. */
static void read_described_string(struct text *text, struct reader *reader)
{
    const uint64_t description = read_number(reader, WORD_SIZE);
    const size_t chunk = (size_t)(description >> 55 & 0x1f);

    if (chunk == 8 || chunk == 16)
        read_string(text, reader, description >> 54 & 1, chunk);
}

static int read_digits(const char **format)
{
    int value = 0;

    for (; **format >= '0' && **format <= '9'; ++*format)
        value = MIN(value * 10 + (**format - '0'), WIDEST_FIELD);
    return value;
}

struct conversion
{
    int width, precision; /* the second is -1 if it is not given */
    bool is_zero_padded, is_64_bit;
    char letter;
};

static struct conversion read_conversion(const char **format)
{
    struct conversion conversion = {.precision = -1};
    size_t length = strspn(*format, "-+ #0");

    conversion.is_zero_padded = memchr(*format, '0', length);
    *format += length;
    conversion.width = read_digits(format);
    if (**format == '.')
    {
        ++*format;
        conversion.precision = read_digits(format);
    }
    length = strspn(*format, "hlLwzjtI3264");
    conversion.is_64_bit = !strncmp(*format, "ll", 2) || !strncmp(*format, "I64", 3) ||
                           (length == 1 && strchr("zjtI", **format));
    *format += length;
    if ((conversion.letter = **format))
        ++*format;
    return conversion;
}

static void add_number(struct text *text, const struct conversion *conversion, uint64_t word)
{
    const int width = conversion->width;
    const int digits = conversion->is_zero_padded ? width : conversion->precision;
    const uint64_t natural = conversion->is_64_bit ? word : (uint32_t)word;
    double real;

    memcpy(&real, &word, sizeof(real));
    if (strchr("di", conversion->letter))
        text_printf(text, "%*.*" PRId64, width, MAX(digits, 1),
                    conversion->is_64_bit ? (int64_t)word : (int32_t)word);
    else if (conversion->letter == 'u')
        text_printf(text, "%*.*" PRIu64, width, MAX(digits, 1), natural);
    else if (conversion->letter == 'x')
        text_printf(text, "%*.*" PRIx64, width, MAX(digits, 1), natural);
    else if (conversion->letter == 'X')
        text_printf(text, "%*.*" PRIX64, width, MAX(digits, 1), natural);
    else if (strchr("fF", conversion->letter))
        text_printf(text, "%*.*f", width, conversion->precision, real);
    else if (strchr("eEgG", conversion->letter))
        text_printf(text, "%*.*g", width, conversion->precision, real);
    else if (strchr("cC", conversion->letter))
        add_character(text, (uint16_t)word && (uint16_t)word >> 11 != 0xd800 >> 11 ? (uint16_t)word
                                                                                   : 0xfffd);
    else
        text_printf(text, "0x%" PRIx64, word);
}

/* A conversion that has no argument stays as it is written. */
static void expand(struct text *text, const char *format, struct reader *arguments)
{
    while (*format)
    {
        const char *start = format++;
        struct conversion conversion = {0};

        if (*start == '%' && arguments->left >= WORD_SIZE)
            conversion = read_conversion(&format);
        else if (*start == '%' && *format == '%')
            start = format++;
        if (!conversion.letter)
            add_bytes(text, (const uint8_t *)start, (size_t)(format - start));
        else if (conversion.letter == '%')
            add_character(text, '%');
        else if (strchr("sS", conversion.letter))
            read_described_string(text, arguments);
        else
            add_number(text, &conversion, read_number(arguments, WORD_SIZE));
    }
}

static void decode_pix(struct text *text, struct reader *reader, bool is_v2)
{
    const uint64_t header = read_number(reader, WORD_SIZE);
    /* In the second version, bits 12 to 19 say what follows. */
    const bool has_context = header >> 12 & 1, is_narrow = header >> 13 & 1;
    const bool has_colour = (header >> 16 & 0xf) == 0xf;
    char format[FORMAT_SIZE] = "";

    if (is_v2)
    {
        skip(reader, (size_t)(has_colour + has_context) * WORD_SIZE);
        read_string(&TEXT_IN(format), reader, is_narrow, WORD_SIZE);
    }
    else
    {
        skip(reader, WORD_SIZE);
        read_described_string(&TEXT_IN(format), reader);
    }
    expand(text, format, reader);
}

void marker_decode(struct text *text, uint32_t encoding, const void *data, size_t size)
{
    struct reader reader = {data, size};

    text->data[text->length] = 0;
    if (data && (encoding == MARKER_WIDE || encoding == MARKER_NARROW))
        read_string(text, &reader, encoding == MARKER_NARROW, 1);
    else if (data && (encoding == MARKER_PIX || encoding == MARKER_PIX_V2))
        decode_pix(text, &reader, encoding == MARKER_PIX_V2);
}
