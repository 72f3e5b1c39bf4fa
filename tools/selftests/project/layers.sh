#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The folders of drivers/ depend on each other as Documentation/architecture.rst says.
#
# boards: host
# shellcheck source=tools/selftests/lib/cases.sh
. "${BASH_SOURCE[0]%/*}/../lib/cases.sh"

drivers=$(realpath "${BASH_SOURCE[0]%/*}/../../../drivers")

# includes_only FOLDER ALLOWED...: besides the files beside it, and the kernel's.
includes_only() {
	local IFS='|'

	grep -rn --include='*.[ch]' '^#include ".*/' "$drivers/$1" >includes || true
	! grep -vE "#include \"($*|compat)/[^.]*\.h\"" includes || die "$1 must not include those"
}

test_the_core_and_the_links_look_only_downwards() {
	includes_only compat
	includes_only core
	includes_only link
	has includes link/uart.h
	includes_only attach link
}

test_a_chip_knows_no_other_chip_and_nobodys_insides() {
	local chip

	for chip in "$drivers"/chips/*; do
		includes_only "chips/${chip##*/}" link
		! grep internal.h includes || die "those are not for chips"
	done
}

test_the_bench_shares_nothing_with_the_drivers() {
	includes_only sim
	! grep -rn "^#include <ledbus/" "$drivers/sim" || die "sim must not include those"
}

test_the_core_names_no_chip() {
	local chip

	for chip in "$drivers"/chips/*; do
		! grep -rin --include='*.[ch]' "${chip##*/}" "$drivers/core" || die "it names one"
	done
}

# calls OPTION FOLDER
calls() {
	"$drivers/../tools/lint/calls" "$1" "drivers/$2"
}

test_no_circle_of_calls_has_more_than_four_files() {
	local folder

	for folder in "$drivers"/{core,link,attach,chips/*}; do
		calls --circles "${folder#"$drivers"/}" >circles
		[[ ! -s circles ]] || die "in $folder: $(<circles)"
	done
}

test_the_cores_folders_call_one_way() {
	calls --folders core >uses
	has uses 'user -> worker:'
	! grep -E '^(worker -> user|mix -> )' uses || die "those calls run the wrong way"
	sed 's/ ->//; s/:.*//' uses | tsort >/dev/null || die "the folders form a circle: $(<uses)"
}

run_cases test_
