#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# With the real udev and our rules, a user in the group "leds" can use a trigger's files.
#
# boards: sa33756-1
# shellcheck source=tools/selftests/lib/bench.sh
. "${BASH_SOURCE[0]%/*}/lib/bench.sh"

packaging=$(realpath "${BASH_SOURCE[0]%/*}/../packaging")
led=/sys/class/leds/bench.0::channel-0
gid=64000

# The host's files are read-only, so the guest covers them with its own.
start_udev() {
	mkdir -p /run/lib-udev/rules.d
	cp "$packaging/ledbus-grant" /run/lib-udev
	cp "$packaging/60-ledbus.rules" /run/lib-udev/rules.d
	mount --bind /run/lib-udev /usr/lib/udev
	echo "leds:x:$gid:" >/run/group
	mount --bind /run/group /etc/group
	/usr/lib/systemd/systemd-udevd --daemon 2>/run/udevd.log
	udevadm trigger --settle --action=add "$led"
}

# as_member FILE TEXT
as_member() {
	# shellcheck disable=SC2016 # for the inner shell
	setpriv --reuid=65534 --regid=$gid --clear-groups sh -c 'echo "$1" >"$0"' "$led/$1" "$2"
}

test_the_files_that_a_trigger_brings_are_writable() {
	! as_member brightness 1 || die "anybody can write brightness"
	start_udev

	as_member trigger pattern
	udevadm settle
	as_member repeat -1
	as_member pattern '77 1000 77 1000'
	becomes "$sim/bench/0/outputs" "77$(printf ' 0%.0s' {1..15})" 200
	no_violations
}

run_cases test_
