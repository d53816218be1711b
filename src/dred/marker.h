/* Reads the text of a marker, an event or a name. It is portable, and trusts nothing. */
#pragma once

#include "base/text.h"

#include <stdint.h>

/* The "metadata" of SetMarker and BeginEvent. */
enum marker_encoding
{
    MARKER_WIDE = 0,
    MARKER_NARROW = 1,
    MARKER_PIX = 2,
    MARKER_PIX_V2 = 6345127,
};

/* Wide text becomes UTF-8, narrow text stays as it is, and PIX's arguments go into its format. An
 * unknown encoding, or null data, gives an empty text. */
void marker_decode(struct text *text, uint32_t encoding, const void *data, size_t size);
