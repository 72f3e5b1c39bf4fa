# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the tests of the ledbus command share.
# shellcheck source=tools/selftests/lib/cases.sh
. "${BASH_SOURCE[0]%/*}/../lib/cases.sh"

sim=/sys/kernel/debug/ledbus-sim

# gives STATUS ARGUMENT...: runs ledbus, and keeps its output in the files out and err.
gives() {
	local wanted=$1 status=0

	shift
	ledbus "$@" >out 2>err || status=$?
	((status == wanted)) || die "ledbus $* gave $status, not $wanted: $(<out) $(<err)"
}

# gives_as_nobody STATUS ARGUMENT...: the same, for a user in no group.
gives_as_nobody() {
	local wanted=$1 status=0

	shift
	# That user may not be able to reach the checkout.
	cp -u "$(command -v ledbus)" /run/ledbus-for-all
	chmod 755 /run/ledbus-for-all
	setpriv --reuid 65534 --regid 65534 --clear-groups /run/ledbus-for-all "$@" >out 2>err ||
		status=$?
	((status == wanted)) || die "ledbus $* gave $status, not $wanted: $(<out) $(<err)"
}

# json FILTER: must be true of the file out.
json() {
	jq -e "$1" out >/dev/null || die "not $1: $(head -c 2000 out)"
}

# pins_are MODEL LEVEL...: the model's first pins, as in "pins_are bench/0 1023 0"
pins_are() {
	local found

	found=$(<"$sim/$1/outputs")
	[[ "$found " == "${*:2} "* ]] || die "$1 shows $found, not ${*:2}"
}

# end_without_violations: fails the case, when it ends, if a model saw a breach during it.
end_without_violations() {
	local file

	for file in "$sim"/*/violations; do
		echo >"$file"
	done
	trap '! grep -h . "$sim"/*/violations || exit 1' EXIT
}

inject() {
	echo "${*:2}" >"$sim/$1/inject"
}

# changes MODEL CHANNEL: prints "MILLISECONDS LEVEL" for each change in that pin's history.
changes() {
	local ns rest levels last=''

	while read -r ns rest; do
		read -ra levels <<<"$rest"
		[[ ${levels[$2]} == "$last" ]] || echo "$((ns / 1000000)) ${levels[$2]}"
		last=${levels[$2]}
	done <"$sim/$1/history"
}

forget_history() {
	echo >"$sim/$1/history"
}

# between WHAT VALUE LOW HIGH
between() {
	(($2 >= $3 && $2 <= $4)) || die "$1 is $2, not from $3 to $4"
}

# ends PID STATUS: waits for a command that runs in the background.
ends() {
	local status=0

	wait "$1" || status=$?
	((status == $2)) || die "it gave $status, not $2: $(<out)"
}
