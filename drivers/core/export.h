/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_CORE_EXPORT_H
#define LEDBUS_CORE_EXPORT_H

#include <linux/export.h>

#if IS_ENABLED(CONFIG_LEDBUS_KUNIT_TEST)
#define EXPORT_SYMBOL_FOR_TESTS(symbol)	EXPORT_SYMBOL_GPL(symbol)
#else
#define EXPORT_SYMBOL_FOR_TESTS(symbol)	extern typeof(symbol) symbol
#endif

#endif
