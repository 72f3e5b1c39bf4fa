/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_COMPAT_I2C_H
#define LEDBUS_COMPAT_I2C_H

#include "compat/probes.h"

/* Initialises a &struct i2c_driver with a probe function that takes only the client. */
#ifdef LEDBUS_HAVE_I2C_PROBE_NEW
#define LEDBUS_I2C_PROBE(function)	.probe_new = (function)
#else
#define LEDBUS_I2C_PROBE(function)	.probe = (function)
#endif

#endif
