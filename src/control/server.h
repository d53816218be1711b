/* The program's side of protocol.h. */
#pragma once

/* Call after a device has got a client. It stops by itself when no device has one. */
void control_start(void);
