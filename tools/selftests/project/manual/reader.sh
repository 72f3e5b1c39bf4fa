#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Takes the steps that steps.awk has found in one page, and leaves no wire or file of them.
# shellcheck disable=SC2317 # the steps and the traps call these functions
# shellcheck source=tools/selftests/lib/bench.sh
. "${BASH_SOURCE[0]%/*}/../../lib/bench.sh"

: "${top:?}" "${car:?}"
wires=/sys/kernel/config/ledbus-sim
printed=$PWD/.printed
place='' lamps_are_chosen=false links=()

# lamps LABEL...: binds these lamps of the car afresh, in this order, and no others.
lamps() {
	local wanted label device driver state

	lamps_are_chosen=true
	while read -r label device driver; do
		[[ ! -e $driver/$device ]] || echo "$device" >"$driver/unbind"
	done <<<"$car"
	for wanted; do
		[[ $car =~ (^|$'\n')$wanted\ ([^ ]+)\ ([^$'\n']+) ]]
		echo "${BASH_REMATCH[2]}" >"${BASH_REMATCH[3]}/bind"
	done
	for state in /sys/class/ledbus/*.*/state; do
		[[ ! -e $state ]] || becomes "$state" online 5000
	done
}

# wire CHIPS [PATH]: makes a wire with these models, and sets port. PATH leads to its tty.
wire() {
	local folder

	folder=$(mktemp -d "$wires/wire-XXXX")
	echo "$1" >"$folder/chips"
	echo 1 >"$folder/live"
	port=$(<"$folder/device")
	(($# > 1)) || return 0
	mkdir -p "${2%/*}"
	ln -s "/dev/$port" "$2"
	links+=("$2")
}

# The guest has only root.
sudo() {
	"$@"
}

commands() {
	# shellcheck disable=SC2046 # labels are words
	$lamps_are_chosen || lamps $(cut -d ' ' -f 1 <<<"$car")
	eval "$1"
}

# prints COMMAND OUTPUT: white space does not count, and "..." in OUTPUT is anything.
prints() {
	local found wanted pattern

	commands "$1" >"$printed"
	read -rd '' -a found <"$printed" || true
	read -rd '' -a wanted <<<"$2" || true
	printf -v pattern %q "<${wanted[*]}>"
	# shellcheck disable=SC2053 # it is a pattern
	[[ "<${found[*]}>" == ${pattern//.../*} ]] || die "$place: '$1' printed: $(<"$printed")"
}

save() {
	printf '%s\n' "$2" >"$1"
}

left_to() {
	[[ -x $top/tools/checks/$1 ]] || die "$place: 'make test-all' has no check '$1'"
}

tidy_up() {
	trap - EXIT ERR
	((!${#links[@]})) || rm "${links[@]}"
	for folder in "$wires"/*/; do
		[[ ! -d $folder ]] || { ledbus detach --all && rmdir "$folder"; }
	done
}

trap tidy_up EXIT
trap 'echo "$place: failed: $BASH_COMMAND" >&2; exit 1' ERR
set -E -o pipefail
for file in "$sim"/*/violations; do
	echo >"$file"
done

eval "$1"

# What was left running has to end well at Ctrl-C.
if [[ $! ]]; then
	sleep 0.2
	kill $! 2>/dev/null || true
	wait $!
fi

# Only the car is judged: a scan sends a wire the packets of other chips.
tidy_up
no_violations
