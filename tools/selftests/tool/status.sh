#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# status and watch, against what the models suffer.
# boards: sa33756-2
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

# Leaves the lamp lit and sound, with nothing latched.
begin() {
	end_without_violations
	inject bench/0 heal 3
	inject bench/1 power on
	sleep 1.5
	gives 0 set bench 50%
	sleep 0.4
	gives 0 status --clear
}

test_status_tells_a_rig_of_a_broken_led() {
	begin
	has out 'All is well'
	inject bench/0 open 3
	sleep 0.4
	gives 1 status --json
	json '.ok == false and .buses[0].chips[0].faulty_leds ==
	      [{name: "bench.0::channel-3", faults: ["open"], faults_latched: ["open"]}]'
	gives 0 status bench.1

	inject bench/0 heal 3
	sleep 0.4
	gives 0 status
	gives 1 status --latched --clear
	has out 'bench.0::channel-3: had open'
	gives 0 status --latched
}

test_status_has_the_sensors_in_real_units() {
	begin
	inject bench/0 temp 60
	sleep 1.1
	gives 0 status --json bench.0
	json 'any(.buses[0].chips[0].sensors[]; .unit == "C" and .value > 57 and .value < 63)'
}

test_watch_prints_a_chip_going_and_coming() {
	begin
	ledbus watch bench.1 --json --timeout 2500 >out &
	sleep 0.1
	inject bench/0 open 3
	inject bench/1 power off
	sleep 0.7
	inject bench/1 power on
	ends $! 0
	jq -s . out >all
	mv all out
	json 'all(.name == "bench.1") and any(.state == "offline") and last.state == "online"'
}

test_watch_gives_up_when_nothing_comes() {
	begin
	gives 6 watch --count 1 --timeout 300
	gives 3 watch no-such-chip
}

run_cases test_
