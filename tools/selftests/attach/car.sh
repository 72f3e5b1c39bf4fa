#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The car from five description files is the car from its devicetree.
# boards: car
# shellcheck source=tools/selftests/attach/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

# Every LED, and every attribute of every bus and chip that can be set
snapshot() {
	local label bus

	ledbus list --json
	for label in cabin fog headlamp matrix tail; do
		bus=$(folder_of $label)
		find "$bus/" -maxdepth 2 -type f -perm -u=rw ! -name uevent ! -name 'faults*' \
			! -path '*/power/*' -exec grep -Hs '' {} + | sed "s,ledbus[0-9]\+,$label,g" | sort
	done
}

test_files_give_the_leds_and_settings_that_the_devicetree_gives() {
	local label device

	snapshot >devicetree
	has devicetree 'headlamp.15:rgb:accent-9'
	has devicetree 'fog.1/watchdog_ms:1000'
	for label in /sys/class/ledbus/*/label; do
		device=$(realpath "${label%/*}/device")
		echo "${device##*/}" >"$device/driver/unbind"
	done

	for label in 'cabin aw9120 44' 'fog max25608 0-1' 'headlamp sa33756 0-15' \
		'matrix ind83080 0-3' 'tail l99ldlh32 0,4'; do
		wire "desk-${label%% *}" "${label#* }"
		gives 0 attach "$samples/${label%% *}.conf" --port "$port"
	done
	snapshot | diff devicetree -
	no_breaches
}

run_cases test_
