#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# An hour of animation, on a wire that is kept quiet so that the hour is cheap to simulate.
# boards: sa33756-1
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

test_an_hour_of_rounds_does_not_drift() {
	local rises

	end_without_violations
	echo 0 >/sys/class/ledbus/ledbus0.0/watchdog_ms
	echo 10000 >/sys/class/ledbus/ledbus0/poll_ms
	printf '%s\n' time_ms,bench.0::channel-0 0,100 1000,100 1000,0 600000,0 >in.csv
	forget_history bench/0
	# The time of one frame is no whole number of nanoseconds.
	gives 0 play in.csv --time 3602s --fps 1.5 --json
	json '.late == 0'
	mapfile -t rises < <(changes bench/0 0 | sed -n 's/ 1023$//p')
	between 'the number of rounds' ${#rises[@]} 7 7
	between 'the time of six' $((rises[6] - rises[0])) 3599998 3600002
}

run_cases test_
