/* Defines every GUID that the headers declare. The linker keeps those in use. */
#include <initguid.h>

#include "com/backend.h"
#include "com/direct3d.h"
