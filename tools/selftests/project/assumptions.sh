#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The checks of 'ledbus selftest' and the assumptions on each chip's page are the same. A
# check belongs to the row whose first cell has the most of its words, and half at least.
# boards: host
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/../tool/lib.sh"

pages=$(realpath "${BASH_SOURCE[0]%/*}/../../../Documentation/chips")

# rows PAGE: the first cell of each assumption, on one line
rows() {
	awk '
		/^===+$/ { heading = last }
		{ last = $0 }
		heading != "Assumptions" { next }
		sub(/^ +\* - /, "") { row = $0; next }
		row && /^ +- / { if (count++) print row; row = "" }
		row && sub(/^ +/, " ") { row = row $0 }
	' "$1"
}

# differences CHIP PAGE: a line for each check without a row, and each row without a check
differences() {
	ledbus selftest --list --json | jq -r --arg chip "$1" --arg rows "$(rows "$2")" '
		def words: ascii_downcase | [scan("[a-z0-9_]{3,}")] - ["the", "and"] | unique;
		def share($row): words | 1 - (. - ($row | words) | length) / length;

		($rows | split("\n")) as $rows |
		[.checks[] | select(.chip_type == $chip) | .assumed as $text |
		 .row = ($rows | max_by(. as $row | $text | share($row)) |
			 . as $row | if . and ($text | share($row)) >= 0.5 then . else null end)] |
		(.[] | select(.row | not) | "no row for the check \(.name): \(.assumed)"),
		($rows - map(.row) | .[] | "no check for the row: \(.)")'
}

test_each_page_has_the_checks_of_its_chip() {
	local chip

	gives 0 selftest --list --json
	for chip in $({ jq -r '.checks[].chip_type' out && basename -s .rst "$pages"/*; } | sort -u); do
		differences "$chip" "$pages/$chip.rst" >found
		sed "s/^/$chip: /" found >>all
	done
	[[ ! -s all ]] || die "$(<all)"
}

test_a_row_that_was_reworded_beyond_its_check_is_found() {
	sed 's/\* - The CRC is .*/* - The moon is cheese./' "$pages/sa33756.rst" >page.rst
	differences sa33756 page.rst >found
	has found 'no row for the check crc:'
	has found 'no check for the row: The moon is cheese.'
}

run_cases test_
