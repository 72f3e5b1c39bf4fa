#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The commands of the README and the manual work. Documentation/testing.rst tells how a
# page marks its blocks. Arguments such as chips/aw9120 pick pages.
#
# boards: car
# shellcheck source=tools/selftests/lib/bench.sh
. "${BASH_SOURCE[0]%/*}/../lib/bench.sh"

shopt -s globstar
top=$(realpath "${BASH_SOURCE[0]%/*}/../../..")
here=$top/tools/selftests/project/manual

# A line for each lamp of the car: its label, its device and its driver's folder
car=$(for label in /sys/class/ledbus/*/label; do
	device=$(realpath "${label%/*}/device")
	echo "$(<"$label") ${device##*/} $(realpath "$device/driver")"
done)

# steps_of PAGE: a page with a wrong mark has one step, which says so.
steps_of() {
	local steps

	steps=$(awk -f "$here/steps.awk" "$1" 2>&1) || steps="die ${steps@Q}"
	echo "$steps"
}

# follow STEPS: in a shell of their own, and within two simulated minutes
follow() {
	local status=0

	top=$top car=$car timeout -k 5 120 bash "$here/reader.sh" "$1" || status=$?
	((status != 124)) || echo "a command does not end"
	return $status
}

# refused MESSAGE LINE...
refused() {
	local said

	printf '%s\n' '.. bench: lamps' '' "${@:2}" >page.rst
	! said=$(follow "$(steps_of page.rst)" 2>&1) || die "this page passed: $(<page.rst)"
	[[ $said == *"$1"* ]] || die "no '$1' in: $said"
}

test_a_wrong_page_fails() {
	refused 'page.rst:3: failed' 'Type::' '' '  true' '' '  false | true' '  true'
	refused 'printed: one' '.. code-block:: console' '' '   $ echo one' '   ... two'
	refused 'no check' '.. bench: check absent' '' '::' '' '   true'
	refused 'page.rst:3: skip has no reason' '.. bench: skip' '' '::' '' '   true'
}

cases=()
for page in "$top"/README.md "$top"/Documentation/**/*.rst; do
	name=${page#"$top"/} && name=${name#Documentation/} && name=${name%.*}
	[[ $# == 0 || " $* " == *" $name "* ]] || continue
	steps=$(steps_of "$page")
	[[ $steps ]] || continue
	cases+=("test_the_commands_work_in_${name//\//_}")
	eval "${cases[-1]}() { follow ${steps@Q}; }"
done
(($#)) || cases+=(test_a_wrong_page_fails)

run_cases "${cases[@]}"
