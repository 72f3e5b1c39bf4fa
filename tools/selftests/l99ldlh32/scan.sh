#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# 'ledbus scan' on CAN controllers with quirks, and what it and the log say of new chips.
# boards: empty
# shellcheck source=tools/selftests/attach/lib.sh
. "${BASH_SOURCE[0]%/*}/../attach/lib.sh"

finds_both() {
	gives 0 scan --json "$port"
	json '[.chips[].address] == [0, 8]'
}

follow_advice() {
	sed -n 's/.*run: //p' err | grep . | sh -e
}

test_early_echoes_are_not_taken_for_acknowledgements() {
	wire desk 'l99ldlh32 0,8' early-echo
	finds_both
	inject desk/0 power off
	inject desk/8 power off
	gives 3 scan --json "$port"
	json '.heard == "silence"'
}

test_each_wrong_setting_gets_a_command_that_works_without_a_restart_mode() {
	local setting

	wire desk 'l99ldlh32 0,8' 'no-restart rounded-rate'
	for setting in 'bitrate 500000' 'one-shot on'; do
		ip link set "$port" down
		# shellcheck disable=SC2086 # two words
		ip link set "$port" up type can $setting
		gives 5 scan "$port"
		follow_advice
	done

	ip link set "$port" down
	ip link set "$port" up type can bitrate 1000000 sjw 1
	gives 3 scan "$port"
	has err 'jump width'
	follow_advice
	inject desk bus-off
	finds_both
}

test_a_clock_that_cannot_make_the_rate_is_named() {
	wire desk 'l99ldlh32 0' wrong-clock
	gives 5 scan "$port"
	has err 'clock of 24576000 Hz'
}

test_chips_are_found_under_other_readings() {
	wire desk 'l99ldlh32 0,8 first-reply-missing burst-short wake-unacknowledged'
	finds_both
	wire slow 'l99ldlh32 0,8 reply-time-us=3000'
	finds_both
}

test_new_chips_that_answer_as_one_id_are_named_by_scan_and_by_the_log() {
	wire desk 'l99ldlh32 0,4,8,12 blank'
	gives 3 scan "$port"
	has err 'Several chips answer as ID 0'

	ledbus attach "$port" l99ldlh32 0,4,8,12 --label lamp --timeout 1s >out 2>err || true
	dmesg | grep 'several chips answer as one ID' >logged
	has logged 'ledbus0.0: its replies are damaged'
	[[ $(wc -l <logged) == 1 ]] || die "$(<logged)"
}

run_cases test_
