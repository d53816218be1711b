/* A backend writes its own crash dump when it hears of a loss, which under us it never does. */
#pragma once

/* Says so, once, if the user has asked this backend for such a dump. */
void dumps_warn(const char *backend);
