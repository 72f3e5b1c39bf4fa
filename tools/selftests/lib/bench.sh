# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The lamp and the bench, for tests in shell. A MODEL is WIRE/ADDRESS, as in bench/0.
# shellcheck source=tools/selftests/lib/cases.sh
. "${BASH_SOURCE[0]%/*}/cases.sh"

sim=/sys/kernel/debug/ledbus-sim

# bus LABEL: prints the folder of the first bus with that label. A chip's is that, a dot
# and its address.
bus() {
	local label

	for label in /sys/class/ledbus/*/label; do
		[[ $(<"$label") != "$1" ]] || { echo "${label%/*}" && return; }
	done
	die "there is no bus $1" >&2
}

# becomes FILE TEXT MILLISECONDS
becomes() {
	local left=$3 found

	while read -r found <"$1" && [[ $found != "$2" ]] && ((left > 0)); do
		sleep 0.02
		left=$((left - 20))
	done
	[[ $found == "$2" ]] || die "after $3 ms $1 reads '$found', not '$2'"
}

# model_state MODEL KEY
model_state() {
	sed -n "s/^$2 //p" "$sim/$1/state"
}

no_violations() {
	! grep -m 10 . "$sim"/*/violations || die "the bench has recorded violations"
}

# klog_has TEXT: since boot, or since "dmesg -C"
klog_has() {
	[[ $(dmesg) == *"$1"* ]] || die "the kernel's log lacks '$1': $(dmesg | tail)"
}

# rebind FOLDER: unbinds and binds the driver of a bus.
rebind() {
	local device driver

	device=$(realpath "$1/device") && driver=$(realpath "$device/driver")
	echo "${device##*/}" >"$driver/unbind"
	echo "${device##*/}" >"$driver/bind"
}
