/* The system's headers take most of the time of a build, so they are compiled once. Every file
 * still includes what it uses. */
#include "com/direct3d.h"
