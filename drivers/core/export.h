/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_CORE_EXPORT_H
#define LEDBUS_CORE_EXPORT_H

#include <linux/export.h>

#if IS_ENABLED(CONFIG_LEDBUS_KUNIT_TEST)
#define LEDBUS_EXPORT_FOR_TESTS(symbol)	EXPORT_SYMBOL_GPL(symbol)
#else
#define LEDBUS_EXPORT_FOR_TESTS(symbol)
#endif

#endif
