#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# 'ledbus selftest' and 'ledbus reg'.
# boards: empty
# shellcheck source=tools/selftests/attach/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

# lamp TYPE 'ADDRESSES [MODEL-OPTION]' [OPTION]...
lamp() {
	wire desk "$1 $2"
	gives 0 attach "$port" "$1" "${2%% *}" --label lamp "${@:3}"
}

# result NAME VERDICT
result() {
	json "[.chips[].checks[] | select(.name == \"$1\")][0].result == \"$2\""
}

# passes COUNT: and the lamp ends as it was.
passes() {
	gives 0 set 'lamp.*::channel-3' 40
	cat "$sim"/desk/*/outputs "$(folder_of lamp)"/{poll_ms,mode} >before
	gives 0 selftest --json
	json ".totals | .pass >= $1 and .fail == 0 and .skip == 0"
	sleep 0.1
	cat "$sim"/desk/*/outputs "$(folder_of lamp)"/{poll_ms,mode} | diff before -
	no_breaches
}

test_the_sa33756s_assumptions_hold_for_its_model() { lamp sa33756 0-1; passes 6; }
test_the_ind83080s_assumptions_hold_for_its_model() { lamp ind83080 6; passes 9; }
test_the_l99ldlh32s_assumptions_hold_for_its_model() { lamp l99ldlh32 8; passes 7; }
test_the_aw9120s_assumptions_hold_for_its_model() { lamp aw9120 44; passes 8; }

test_the_max25608s_assumptions_hold_for_its_model() {
	lamp max25608 0-1 --set watchdog-timeout-ms=200
	passes 4
}

# This driver can also feed all chips by a global write, which must not hide the difference.
test_a_dim_led_that_reads_short_gives_the_line_to_add() {
	lamp sa33756 '0 dim-led'
	gives 1 selftest
	has out 'silergy,short-min-brightness = 2'
}

test_another_crc_fails_and_dark_changes_no_pin() {
	lamp ind83080 '0 crc-start=0xffff' --set indie,crc-start=0xffff
	sleep 0.1
	forget_history desk/0
	gives 1 selftest --dark --json
	result crc fail
	result byte-order pass
	result steps skip
	(($(wc -l <"$sim/desk/0/history") <= 1)) || die "$(<"$sim/desk/0/history")"
}

test_an_absurd_temperature_and_a_dead_chip_fail() {
	lamp ind83080 0-1
	inject desk/0 block-temp 2 120
	inject desk/1 power off
	sleep 1
	gives 1 selftest --dark
	has out 'FAIL adc'
	has out 'FAIL online: The chip answers, and obeys.'
	has out 'REV=0x00004130'
}

test_a_reply_crc_that_is_ignored_still_fails() {
	lamp max25608 0 --set maxim,ignore-reply-crc=yes
	inject desk/0 reply-crc bad
	gives 1 selftest --dark --json
	result reply-crc fail
}

test_reg_writes_and_reads_the_chip_by_name_address_and_glob() {
	lamp sa33756 2
	gives 0 reg lamp.2 delay_bf=0b101 0x12=9 --json
	json '.registers == [{name: "DELAY_BF", address: 17, value: 5},
		{name: "DELAY_AF", address: 18, value: 9}]'
	grep -qx '11 05' "$sim/desk/2/registers"
	gives 0 reg lamp.2 'STATUS*' 017
	has out $'STATUS2 0x5a -\nDELAY_BF 0x11 0x05'
	gives 0 reg lamp.2
	has out ICID
}

test_reg_writes_nothing_unless_every_word_is_good() {
	lamp sa33756 0
	cp "$sim/desk/0/registers" before
	gives 3 reg lamp.0 DELAY_BF=5 DELAY=1
	has err "no register 'DELAY'"
	gives 2 reg lamp.0 DELAY_BF=5 DELAY_AF=x
	gives 3 reg lamp.0 'DELAY_BF 5'
	gives 2 reg lamp.0 DELAY_BF=256
	gives 2 reg lamp.0 ICID=1
	has err 'read-only'
	gives 2 reg lamp.0 MTP=0x96
	gives_as_nobody 4 reg lamp.0
	diff before "$sim/desk/0/registers"
}

run_cases test_
