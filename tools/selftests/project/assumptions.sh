#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The manual, 'ledbus selftest', the drivers and the models agree on each chip's assumptions.
# They are matched by name; Documentation/testing.rst has the rules.
# boards: host
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/../tool/lib.sh"

top=$(realpath "${BASH_SOURCE[0]%/*}/../../..")
pages=$top/Documentation/chips

# rows PAGE: a line for each assumption, with its name, a tab and its text without markup
rows() {
	awk '
		/^===+$/ { heading = last }
		{ last = $0 }
		heading != "Assumptions" { next }
		{ gsub(/``|°/, "") }
		sub(/^ +\* - /, "") { name = $0; text = ""; cell = 1; next }
		sub(/^     - /, "") && ++cell == 3 && name != "Name" { print name "\t" text }
		cell == 2 { sub(/^ +/, " "); text = text $0 }
	' "$1"
}

# differences CHIP PAGE: a line for each way in which the page and the checks disagree
differences() {
	ledbus selftest --list --json | jq -r --arg chip "$1" --arg rows "$(rows "$2")" '
		[$rows | split("\n")[] | split("\t") | {key: .[0], value: .[1]}] as $rows |
		($rows | from_entries) as $text |
		[.checks[] | select(.chip_type == $chip)] as $checks |
		($checks[] | .assumed as $sentence |
		 if $text[.name] | not then "no row for the check \(.name)"
		 elif $text[.name] | startswith($sentence) then empty
		 else "the row \(.name) does not start with: \($sentence)" end),
		(($rows | map(.key)) - ($checks | map(.name)) | "no check for the row \(.[])"),
		(($rows | map(.key)), ($checks | map(.name)) | group_by(.)[] | select(length > 1) |
		 "the name \(.[0]) is used twice")'
}

# unknown_citations PAGE PATH...: the names that those files cite and the page lacks
unknown_citations() {
	# A comment may break its line after the word.
	grep -rhzoiP --include='*.[ch]' --include='*.rst' 'assumption[\s*]+"\K[^"]+' "${@:2}" |
		tr '\0' '\n' | sort -u | comm -23 - <(rows "$1" | cut -f1 | sort)
}

chips() {
	{ ledbus selftest --list --json | jq -r '.checks[].chip_type' &&
		basename -s .rst "$pages"/* && ls "$top/drivers/chips"; } | sort -u
}

test_each_page_has_the_checks_of_its_chip() {
	local chip

	for chip in $(chips); do
		differences "$chip" "$pages/$chip.rst" >found
		sed "s/^/$chip: /" found >>all
	done
	[[ ! -s all ]] || die "$(<all)"
}

test_drivers_and_models_cite_only_assumptions_that_exist() {
	local chip

	for chip in $(chips); do
		unknown_citations "$pages/$chip.rst" "$top"/drivers/{chips,sim/models}/"$chip" \
			"$top/Documentation/models/$chip.rst" | sed "s/^/$chip: no row for /" >>all
	done
	[[ ! -s all ]] || die "$(<all)"
}

test_a_negated_row_is_found() {
	sed 's/- A shorted LED is found/- A shorted LED is not found/' "$pages/sa33756.rst" >page.rst
	differences sa33756 page.rst >found
	has found 'the row dim-short does not start with'
}

test_a_renamed_row_is_found() {
	# shellcheck disable=SC2016 # the manual's markup
	sed 's/\* - ``crc``/* - ``checksum``/' "$pages/sa33756.rst" >page.rst
	differences sa33756 page.rst >found
	has found 'no row for the check crc'
	has found 'no check for the row checksum'

	printf '/* See assumption\n * "crc". */\n' >driver.c
	unknown_citations page.rst driver.c >found
	has found crc
}

run_cases test_
