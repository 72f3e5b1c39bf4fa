#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A short run of each fuzzer. 'make fuzz' is the long one.
# boards: host
# shellcheck source=tools/selftests/lib/cases.sh
. "${BASH_SOURCE[0]%/*}/../lib/cases.sh"

fuzz=$(realpath "${BASH_SOURCE[0]%/*}/../../fuzz/run")

test_no_input_breaks_a_parser() {
	"$fuzz" --runs 5000
}

run_cases test_
