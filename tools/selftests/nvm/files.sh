#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# 'ledbus nvm' on files alone. The expected bytes are worked out from the datasheets.
# boards: host
here=$(cd "${BASH_SOURCE[0]%/*}" && pwd)
# shellcheck source=tools/selftests/nvm/lib.sh
. "$here/lib.sh"

declare -A sizes=([sa33756]=89 [ind83080]=256 [l99ldlh32]=256)

# image SIZE EXPRESSION: bytes from an arithmetic expression
image() {
	local i byte escapes=

	for ((i = 0; i < $1; i++)); do
		printf -v byte '\\x%02x' $((($2) & 255))
		escapes+=$byte
	done
	printf '%b' "$escapes"
}

# built CHIP LINE...: makes image.bin
built() {
	fields in.nvm "$@"
	exits 0 build in.nvm -o image.bin
}

# refused CHIP LINE CAUSE
refused() {
	fields in.nvm "$1" '' "$2"
	echo old >image.bin
	exits 2 build in.nvm -o image.bin
	has err 'in.nvm:4: '
	has err "$3"
	[[ $(<image.bin) == old ]] || die "'$2' changed the output"
}

test_dump_then_build_gives_the_same_bytes() {
	local chip fill

	RANDOM=1
	for chip in "${!sizes[@]}"; do
		for fill in 0 255 RANDOM{,,,,,,,,,,,,,,,}; do
			image "${sizes[$chip]}" "$fill" >before.bin
			# Starting from the opposite shows that the dump gives every bit.
			tr '\000-\377' "$(printf '\\%03o' {255..0})" <before.bin >base.bin
			exits 0 dump --type "$chip" --image before.bin -o dump.nvm
			exits 0 build dump.nvm --base base.bin -o after.bin
			cmp before.bin after.bin
			[[ $(<err) != *'cannot be exactly'* ]] || die "$(<err)"
		done
	done
}

test_sa33756_defaults_are_the_datasheets() {
	built sa33756
	bytes_are image.bin 0x00 09 00 07 03 10 ff 00 00 90 00 00 00 00 f0 ff ff 00 01 00 00
	bytes_are image.bin 0x14 10 32 54 76 98 ba dc fe 00
	bytes_are image.bin 0x30 00 10 20 30 00 40 50 60 70 00 80 90 a0 b0 00 c0 d0 e0 f0 00 00
}

test_a_stored_format_1_file_gives_the_same_bytes() {
	exits 0 build "$here/format-1.nvm" -o image.bin
	bytes_are image.bin 0x00 45 c2 c7 13 40 f3 00 2a 80 52
	bytes_are image.bin 0x4a 00 ff 00 00 04
	has err 'phase.15 is unknown, and becomes its default, 960'
	has err 'baud_rate = 250000 bit/s can cut communication'
}

test_ind83080_fields_are_where_the_datasheet_has_them() {
	built ind83080 'baud_rate = 250 kbit/s' 'pwm_frequency = 1.22 kHz' 'curve.7.k0 = 2748' \
		'curve.7.k1 = -0.0625' 'curve.7.k2 = 0.0624847' 'curve.7.k3 = -0.0000153' \
		'calibration.11 = 24.22 %' 'limp_home_brightness.3 = 819' 'flash_on = 1024 ms' \
		'overheat_threshold = 90 C' 'gpio.5.pull = down' 'gpio.5.drive = 8 mA'
	bytes_are image.bin 0x00 88 55 26 aa 4c 5a 34 a5 00 00 00 00 00 00 00 21
	bytes_are image.bin 0x48 0a bc 10 00 0f ff 1f ff
	bytes_are image.bin 0x5b 1f 00 30 00 00 00 00 6f 55 aa e4
	bytes_are image.bin 0x70 00 1f 3f ff 3f 07 05 05 05 05
	bytes_are image.bin 0x85 12
}

test_l99ldlh32_fields_are_where_the_datasheet_has_them() {
	built l99ldlh32 'responder_id = 276' 'current.9 = 7.97 mA' 'current.15 = 15 mA' \
		'fail_safe_on.9 = on' 'din.15 = on' 'watchdog_timeout = 25 ms' \
		'pwm_frequency = 1000 Hz' 'can_sample_point = 75 %' 'power_good_threshold = 7.84 V'
	bytes_are image.bin 0x00 14 01 00 00
	bytes_are image.bin 0x20 00 7f 00 00 00 00 00 ff 00 02 00 40
	bytes_are image.bin 0xc8 a0 00 c0 00 32 00 19 00
}

test_build_warns_of_one_time_locks() {
	built l99ldlh32 'lock_row.12 = on' 'lock_responder_id = on'
	bytes_are image.bin 0 00 02 00 10
	has err 'lock_row.12 = on is a one-time lock'
	has err 'lock_responder_id = on is a one-time lock'
}

test_a_wrong_load_code_shows_what_the_chip_ignores() {
	built ind83080 'load_code.2 = 0'
	has err 'ignores bytes 0x70 to 0x79'
	exits 0 dump --type ind83080 --image image.bin
	has out '# sam_on (not loaded)'
	has out $'# k0_cur0\n'
}

test_an_output_spares_its_source_and_keeps_its_permissions() {
	built sa33756 'watchdog = on'
	cat in.nvm image.bin >before
	exits 2 build in.nvm -o ./in.nvm
	has err 'is the source'
	exits 2 dump --type sa33756 --image image.bin -o image.bin
	chmod 640 image.bin
	exits 0 build in.nvm -o image.bin
	[[ $(stat -c %a image.bin) == 640 ]]
	cat in.nvm image.bin | cmp - before
}

test_a_value_between_two_codes_is_rounded_aloud() {
	built sa33756 'pwm_frequency = 1000 Hz'
	bytes_are image.bin 4 10
	has err 'in.nvm:3: pwm_frequency cannot be exactly 1000 Hz, and becomes 976.563 Hz'
}

test_a_mistake_names_its_line_and_cause_and_writes_nothing() {
	refused sa33756 'watchdog_timout = 65 ms' "unknown field 'watchdog_timout'"
	refused sa33756 'brightness.16 = 1' "unknown field 'brightness.16'"
	refused sa33756 'brightness.0 = 1024' 'out of range: brightness.0 takes 0 to 1023'
	refused sa33756 'brightness.0 = -1' 'out of range'
	refused sa33756 'brightness.0 = nan' 'not a plain number'
	refused sa33756 'brightness.0 = 1,000' 'may be thousands or decimals'
	refused sa33756 'brightness.0 = 1.023' 'may be thousands or decimals'
	refused sa33756 'brightness.0 = code 1024' 'the codes 0 to 0x3ff'
	refused sa33756 'watchdog_timeout = 100 ms' 'takes one of 65 ms, 131 ms'
	refused sa33756 'watchdog_timeout = 65 Hz' 'right unit'
	refused sa33756 'watchdog = maybe' 'takes one of off, on'
	refused sa33756 'watchdog' "not 'name = value'"
	refused sa33756 'watchdog =' 'has no value'
	refused sa33756 'format = 2' 'needs a newer ledbus'
	refused sa33756 'chip = ind83080' 'for another chip'
	refused sa33756 'reserved.0x01 = 04' 'the reserved bits of byte 0x01 are 20'
	refused sa33756 'reserved.0x58 = 00 00' "past the memory's last byte"
	refused l99ldlh32 'current.0 = 16 mA' 'takes 1 mA to 15 mA'
	refused l99ldlh32 'responder_id = 5' 'takes 0 to 508, in 127 equal steps'
}

test_a_field_given_twice_is_refused() {
	fields in.nvm sa33756 'watchdog = on' 'watchdog = off'
	exits 2 build in.nvm -o image.bin
	has err 'in.nvm:4: watchdog is given twice, first on line 3'
}

test_an_empty_file_is_refused() {
	: >in.nvm
	exits 2 build in.nvm -o image.bin
	has err 'names no chip'
}

test_an_image_of_the_wrong_size_is_refused() {
	image 90 0 >long.bin
	exits 2 dump --type sa33756 --image long.bin
	has err 'too long: an image for the sa33756 has 89 bytes'
}

test_a_file_saved_on_windows_reads_the_same() {
	local encoding

	exits 0 build "$here/format-1.nvm" -o clean.bin
	sed 's/$/\r/; s/0\.075/0,075/' "$here/format-1.nvm" >crlf.nvm
	for encoding in UTF-16 WINDOWS-1252; do
		iconv -f UTF-8 -t $encoding crlf.nvm >$encoding.nvm
	done
	printf '\xef\xbb\xbf' | cat - crlf.nvm >bom.nvm
	for encoding in crlf bom UTF-16 WINDOWS-1252; do
		exits 0 build $encoding.nvm -o image.bin
		cmp clean.bin image.bin
	done
}

test_a_file_reads_the_same_however_it_was_typed() {
	local edit

	exits 0 build "$here/format-1.nvm" -o clean.bin
	for edit in 's/#/;/' 's/= \([^#]*[^ #]\)/= "\1"/' 's/ \([A-Za-z]\)/\xc2\xa0\1/g' \
		s/97.656/97,656/ s/250000/250{.,\,,\ }000/ 's/flow-on/flow\xe2\x80\x91on/'; do
		sed "$edit" "$here/format-1.nvm" >in.nvm
		exits 0 build in.nvm -o image.bin
		cmp clean.bin image.bin
	done
}

test_diff_and_verify_look_only_at_what_the_file_gives() {
	built sa33756 'watchdog_timeout = 65 ms' 'acknowledge = on'
	fields same.nvm sa33756 'acknowledge = on'
	fields other.nvm sa33756 'watchdog_timeout = 131 ms' 'reserved.0x13 = 01'
	exits 0 diff --image image.bin same.nvm
	[[ ! -s out ]]
	exits 0 verify --image image.bin same.nvm
	has out 'image.bin: OK'
	exits 1 diff --image image.bin other.nvm
	has out 'watchdog_timeout 65 ms -> 131 ms'
	has out 'reserved.0x13 00 -> 01'
	exits 1 verify --json --image image.bin other.nvm
	has out '"ok": false'
}

test_a_file_without_fields_verifies_nothing() {
	built sa33756
	exits 1 verify --image image.bin in.nvm
}

test_curve_finds_a_cubic_that_the_chip_can_store() {
	awk 'BEGIN { for (x = 0; x < 256; x += 15)
		printf "%d,%.5f\n", x, 100 + (-7 * x ^ 3 + 3000 * x ^ 2 + 1024 * x) / 65536 }' >points
	exits 0 curve --number 1 points
	has out 'rms 0.0, at most 0.0'
	mv out curve.nvm
	exits 0 build curve.nvm -o image.bin
	bytes_are image.bin 0x18 00 64 04 00 0b b8 1f f9
	exits 0 curves --raw --file image.bin --number 1 --plot
	has out ' 1 100 0.0156250 0.0457764 -0.0001068 628 1309'
	has out '1365 | *'
}

test_curve_stays_in_range_and_reports_the_error_of_what_is_stored() {
	local worst

	awk 'BEGIN { for (x = 0; x < 256; x += 5) printf "%d %d\n", x, 4095 * (x / 255) ^ 2.2 }' >points
	exits 0 curve points
	[[ ! -s err ]]
	worst=$(awk 'NR == FNR { if (/^curve/) k[n++] = $3; next }
		{
			y = k[0]
			for (i = 1; i < 4; i++)
				y += sprintf("%.0f", k[i] * 65536) / 65536 * $1 ^ i
			if (y < 0 || y >= 4096)
				exit 1
			if ((y - $2) ^ 2 > worst)
				worst = (y - $2) ^ 2
		}
		END { printf "%.1f", sqrt(worst) }' out points)
	has out "at most $worst "
	((${worst%.*} < 41))
}

test_curve_warns_of_points_that_the_chip_cannot_follow() {
	printf '%s\n' '0 0%' '51 20%' '153 60%' '255 100%' >points
	exits 0 curve points
	has err 'the fit is off by'
}

test_points_from_a_spreadsheet_read_the_same() {
	printf '%s\n' 0,0 100,520.5 200,2400 255,4095 >plain
	printf '%s\r\n' 'Rise' '"Level";"Step";Note' '0;0;a' '520,5;100;b' '2400;200;c' \
		'4095;255;d' ';;' >sheet
	exits 0 curve plain
	mv out expected
	exits 0 curve sheet
	cmp expected out
	printf '%s\n' Note,Step,Level,Why ,-,- ,0,0, a,100,520.5 ,200,2400,7 ,255,4095 | tr , '\t' >sheet
	exits 0 curve sheet
	cmp expected out
}

test_a_bad_point_names_its_line() {
	local point

	for point in 256,0 5,4096 0,7 5 5,1.275 x,1; do
		printf '%s\n' 0,0 "$point" 100,1 200,2 255,3 >points
		exits 2 curve points
		has err 'points:2: '
	done
}

run_cases test_
