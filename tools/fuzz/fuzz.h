/* SPDX-License-Identifier: GPL-2.0 */
/* What the fuzzers share. Each C file in this folder is one, for libFuzzer. */
#ifndef FUZZ_H
#define FUZZ_H

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "lib/error.h"
#include "lib/text.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);
int LLVMFuzzerInitialize(int *argc, char ***argv);

/* Errors are still formatted, since that can go wrong too. */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	errors_to(fopen("/dev/null", "w"));
	return 0;
}

#endif
