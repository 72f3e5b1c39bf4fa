#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Animation tables, as people and spreadsheets really save them.
# boards: host
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

examples=$(realpath "${BASH_SOURCE[0]%/*}/../../demo/examples")

clean='time_ms,tür,rgb-*
0,0,#000000
16.5,12.5,
1250,100,#ff8000
'
understood='rows: 3, columns: 2, keyframes: 5, length: 1250 ms
0 ms: tür=0% rgb-*=#000000
16.5 ms: tür=12.5%
1250 ms: tür=100% rgb-*=#ff8000'

# reads_as_clean [OPTION]...: the table on standard input
reads_as_clean() {
	cat >in.csv
	gives 0 check --no-lamp "$@" in.csv
	[[ $(<out) == "$understood" ]] || die "it read: $(<out)"
}

# refused CAUSE LINE...
refused() {
	printf '%s\n' "${@:2}" >in.csv
	gives 2 check --no-lamp in.csv
	has err "$1"
	[[ ! -s out ]] || die "it printed $(<out)"
}

test_a_clean_table_gives_its_keyframes() {
	printf %s "$clean" | reads_as_clean
}

test_every_encoding_reads_the_same() {
	local encoding

	for encoding in UTF-8 UTF-16LE UTF-16BE UTF-32LE UTF-32BE; do
		printf '\xef\xbb\xbf%s' "$clean" | iconv -f UTF-8 -t $encoding | reads_as_clean
	done
	for encoding in UTF-16LE UTF-16BE WINDOWS-1252; do
		printf %s "$clean" | iconv -f UTF-8 -t $encoding | reads_as_clean
	done
	printf %s "$clean" | iconv -f UTF-8 -t CP850 | reads_as_clean --encoding CP850
}

test_every_line_end_reads_the_same() {
	printf %s "${clean//$'\n'/$'\r\n'}" | reads_as_clean
	printf %s "${clean//$'\n'/$'\r'}" | reads_as_clean
	printf %s "${clean%$'\n'}" | reads_as_clean
	printf '%s\x1a' "$clean" | reads_as_clean
}

test_every_delimiter_and_decimal_mark_reads_the_same() {
	printf %s "$clean" | tr ',.' ';,' | reads_as_clean
	printf %s "$clean" | tr ',.' '\t,' | reads_as_clean
	printf %s "$clean" | tr , '\t' | reads_as_clean
	printf %s "$clean" | tr , ';' | reads_as_clean
	printf '%s\n' time_ms,tür,rgb-* 0,0,#000000 '"16,5","12,5",' 1250,100,#ff8000 |
		reads_as_clean
}

test_titles_notes_units_and_gaps_change_nothing() {
	printf '%s\n' 'sep=;' 'The "A sample, 2nd try;;;' '' ';Time (ms) ; tür;"rgb-*";# why;' \
		';[ms];%;' ';0;0%;#000000;"two' 'lines"' ';;;;;' '# a remark' ';16,5 ms; 12,5 %' \
		';1.250;1,0E+02;#FF8000;;' '' | reads_as_clean
}

test_thousands_are_told_from_decimals_by_the_other_numbers() {
	printf %s "${clean/1250/\"1,250\"}" | reads_as_clean
	printf %s "${clean/1250/1 250.0}" | reads_as_clean
	printf '%s\n' time_ms,a 0,0 16.667,1 >in.csv
	gives 0 check --no-lamp in.csv
	has out '16.667 ms: a=1%'
}

test_a_time_that_stays_in_doubt_is_not_guessed() {
	refused "row 3, column 1 (A): '1.250' may be 1.25 ms or 1250 ms" 'time_ms;a' '0;0' '1.250;1'
	gives 0 check --no-lamp --decimal comma in.csv
	has out '1250 ms: a=1%'
	gives 0 check --no-lamp --decimal point in.csv
	has out '1.25 ms: a=1%'
}

test_time_that_runs_backwards_names_row_and_column() {
	refused 'row 5, column 1 (A): time runs backwards' Title time_ms,a 100,0 '' 99,1
}

test_a_bad_cell_names_row_and_column() {
	local cell

	for cell in 101 -1 nan inf 0x10 '#12345' '#12345g' '#REF!' 5%% '1 0' 1e999; do
		refused 'row 2, column 3 (C)' time_ms,a,b "0,0,$cell"
	done
	for cell in -1 1e11 '#DIV/0!' soon 1.2.3; do
		refused 'row 3, column 1 (A)' time_ms,a 0,0 "$cell,5"
	done
	refused 'row 2, column 1 (A): the row has levels but no time' time_ms,a ,5
	refused "row 2, column 3 (C): '5' is under no heading" time_ms,a 0,12,5
	refused "head a column of notes with '# note'" time_ms,a,why 0,12,dusk
	refused "row 1, column 3 (C): 'a' already heads column 2" time_ms,a,a 0,0,0
}

test_what_is_no_table_is_refused_with_the_cause() {
	refused 'has no header' ''
	refused 'has no header' time_s,a 0,0
	refused 'has no keyframes' time_ms,a
	refused 'row 2: a quote is never closed' time_ms,a '0,"5' 1,6
	refused 'office document' $'PK\3\4'
	refused 'up to version 1' '# ledbus animation 2' time_ms,a 0,0
	gives 3 check missing.csv
}

test_a_recording_does_not_replace_its_table() {
	printf %s "$clean" >in.csv
	gives 2 play in.csv --record in.csv
	has err 'is the source'
}

test_a_cell_cannot_steer_the_terminal() {
	refused "'?[2J'" time_ms,a $'0,\e[2J'
}

test_json_has_each_columns_keyframes() {
	printf '%s\n' 'time_ms,a,"a""b\"' 0,0,#000000 16.5,12.5, >in.csv
	gives 0 check --no-lamp --json in.csv
	json '.row_count == 2 and .keyframe_count == 3 and .duration_ms == 16.5'
	json '.columns[0].keyframes[1] == {time_ms: 16.5, percent: 12.5}'
	json '.columns[1] == {name: "a\"b\\", leds: null, keyframes: [{time_ms: 0, color: "#000000"}]}'
}

test_two_million_keyframes_fit_in_32_mib() {
	awk 'BEGIN {
		for (c = 0; c < 1024; c++) { names = names ",led" c; cells = cells "," c % 101 }
		print "time_ms" names
		for (r = 0; r < 2000; r++) print r * 20 cells
	}' >in.csv
	ulimit -d 32768
	gives 0 check --no-lamp --summary in.csv
	has out 'keyframes: 2048000, length: 39980 ms'
}

test_the_examples_are_valid() {
	local file

	for file in "$examples"/*.csv; do
		gives 0 check --no-lamp "$file"
	done
}

run_cases test_
