#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# 'ledbus scan', against the models' pins and memories.
# boards: empty
# shellcheck source=tools/selftests/attach/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

pins_and_memories() {
	cat "$sim"/desk/*/history
	cat "$sim"/desk/*/nvm 2>/dev/null | cksum
}

# finds TYPE ADDRESSES [OPTION]...: and changes nothing; then its description works.
finds() {
	# Long enough for every watchdog that nobody feeds
	sleep 1.2
	pins_and_memories >before
	gives 0 scan --json "$port" "${@:3}"
	pins_and_memories | diff before -
	json ".chip_type == \"$1\" and [.chips[].address] == [$2]"
	jq -r .description out >found.conf
	ledbus attach found.conf --label lamp --timeout 20s
}

test_sa33756_are_found_behind_a_transceiver_with_their_crc() {
	wire desk 'sa33756 0,5,15 crc-init=0xffff' echo
	finds sa33756 0,5,15
	has found.conf 'silergy,crc-start = 0xffff'
}

test_new_sa33756_are_found_with_another_crc_while_they_hold_their_tx_line() {
	wire desk 'sa33756 1,6 multi-en crc-poly=0x1021 crc-start=0xffff crc-msb-first crc-high-first'
	finds sa33756 1,6 --type sa33756
	has found.conf 'silergy,crc-polynomial = 0x1021'
	has found.conf 'silergy,crc-reflected = no'
	has found.conf 'silergy,crc-high-byte-first = yes'
}

test_ind83080_are_found_with_another_crc_on_a_port_without_breaks() {
	wire desk 'ind83080 0 crc-poly=0x3d65 crc-xor=0xffff crc-reply-header' 'echo no-break'
	finds ind83080 0 --type ind83080 --crc-start 0
	has found.conf 'indie,crc-final-xor = 0xffff'
	has found.conf 'indie,crc-reply-covers = header'
}

test_ind83080_are_found_at_the_rate_that_they_were_left_at() {
	wire desk 'ind83080 1,31' always-empty
	gives 0 attach "$port" ind83080 1,31 --set current-speed=250000
	gives 0 detach --all
	finds ind83080 1,31 --type ind83080
	has found.conf 'current-speed = 250000'
	no_breaches
}

test_ind83080_are_found_without_naming_the_type() {
	wire desk 'ind83080 7'
	finds ind83080 7 --crc-start 0
}

test_a_lit_max25608_is_found_through_a_usb_adapter() {
	wire desk 'max25608 2,9'
	describe in.conf max25608 '[chip 2,9]' '[led 0]' 'default-state = on' 'retain-state-shutdown'
	gives 0 attach in.conf
	gives 0 detach lamp
	inject desk usb 16
	finds max25608 2,9
	no_breaches
}

test_an_echo_tells_the_max25608b_and_a_wrong_crc_is_noted() {
	wire desk 'max25608b 4' echo
	inject desk/4 reply-crc bad
	finds max25608b 4
	has found.conf 'maxim,ignore-reply-crc = yes'
}

test_sleeping_sa33756_are_found_and_left_asleep() {
	wire desk 'sa33756 1'
	gives 0 attach "$port" sa33756 1 --set silergy,sleep-in-standby=1
	echo standby >"$(folder_of "$port")/mode"
	sleep 0.2
	gives 0 detach --all
	grep -qx 'mode standby' "$sim/desk/1/state"
	gives 0 scan "$port" --type sa33756 --crc-start 0
	has out '[chip 1]'
	grep -qx 'mode standby' "$sim/desk/1/state"
	no_breaches
}

test_l99ldlh32_are_found_over_the_whole_range_of_addresses() {
	wire desk 'l99ldlh32 0,4,260,508'
	finds l99ldlh32 0,4,260,508
	no_breaches
	gives 5 scan "$port"
	has err "run 'ledbus detach lamp' first"
}

test_an_aw9120_is_found() {
	wire desk 'aw9120 45'
	finds aw9120 45
	no_breaches
}

test_a_stuck_i2c_bus_is_named_and_an_adapter_with_limits_will_do() {
	wire desk 'aw9120 44' undeclared-limits
	inject desk stuck-bus on
	gives 5 scan "$port"
	has err 'is stuck'
	inject desk stuck-bus off
	finds aw9120 44
}

# hears WHAT ADVICE OPTION...
hears() {
	gives 3 scan --json "$port" "${@:3}"
	json ".heard == \"$1\" and .chips == []"
	has err "$2"
}

test_when_nothing_answers_on_a_tty_it_says_what_it_heard() {
	local quick=(--type sa33756 --crc-start 0)

	wire desk 'sa33756 0'
	inject desk/0 power off
	hears silence "chips' power" "${quick[@]}"
	! grep 'The port' err || die "a sound port is blamed"
	inject desk echo on
	hears echo 'only the echo' "${quick[@]}"
	inject desk echo off
	inject desk flood 150 a5
	hears garbage 'a5 a5' --type max25608
}

test_a_port_that_does_not_keep_its_rate_or_format_is_found_out() {
	wire desk 'sa33756 0' 'wrong-rate ignored-format'
	hears silence 'accepts 1000000 bit/s but sends about 92' --type sa33756 --crc-start 0
	hears silence 'characters of about 10 bits' --type max25608
}

test_silence_on_can_leaves_no_frame_repeating_and_on_i2c_names_pdn() {
	wire desk 'l99ldlh32 0'
	inject desk/0 power off
	hears silence termination
	inject desk/0 power on
	sleep 0.1
	grep -qx 'wakeups 0' "$sim/desk/0/state"

	wire cabin 'aw9120 44'
	inject cabin/44 power off
	hears silence PDN
}

test_a_can_interface_that_is_down_gets_its_command() {
	wire desk 'l99ldlh32 0' down
	gives 5 scan "$port"
	has err 'fd on'
}

run_cases test_
