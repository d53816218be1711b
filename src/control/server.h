/* The program's side of protocol.h. */
#pragma once

/* Call after a device has got a client. It then serves until the process ends. */
void control_start(void);
