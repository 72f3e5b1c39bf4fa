#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What the pins show once the system is down. The bench puts that in the kernel's log.
#
# boards: host
# shellcheck source=tools/selftests/lib/cases.sh
. "${BASH_SOURCE[0]%/*}/../lib/cases.sh"

here=$(realpath "${BASH_SOURCE[0]%/*}")

test_shutdown_darkens_all_but_the_leds_that_retain_their_state() {
	# shellcheck disable=SC2016 # for the guest's shell
	"$here/../../vm/run" --board "$here/described.dts" --log log -- sh -ec '
		for led in /sys/class/leds/*; do echo 70 >$led/brightness; done
		sync /dev/ledbus?'

	grep -ao '[a-z0-9]*/[0-9]*: channel .* is left at [0-9]*' log | sort >left
	printf '%s: channel 7 is left at 70\n' \
		aw9120/45 ind83080/3 l99ldlh32/12 max25608/3 sa33756/3 | diff - left
}

run_cases test_
