#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Help, the manual page, completion and mistakes on the command line.
# boards: host
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

completion=$(realpath "${BASH_SOURCE[0]%/*}/../../ledbus/help/completion.bash")

list_commands() {
	ledbus --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\( [a-z]\+\)\?\).*/\1/p'
}

# completes LINE WORD...: what bash offers at the end of the line
completes() {
	local COMP_LINE=$1 COMP_POINT=${#1} COMPREPLY

	# shellcheck source=tools/ledbus/help/completion.bash
	. "$completion"
	# The real one fails unless a person has pressed Tab.
	# shellcheck disable=SC2317 # _ledbus calls it
	compopt() { :; }
	_ledbus ledbus "${1##*[ :]}"
	[[ ${COMPREPLY[*]} == "${*:2}" ]] || die "'$1' offers '${COMPREPLY[*]}'"
}

test_every_command_has_examples_and_a_place_in_the_manual() {
	local words count=0

	ledbus man | sed 's/\\&//g; s/\\-/-/g' >manual
	while read -ra words; do
		gives 0 "${words[@]}" --help
		has out "Usage: ledbus ${words[*]}"
		has out 'Examples:'
		has manual ".SS \"ledbus ${words[*]}"
		count=$((count + 1))
	done < <(list_commands)
	between 'the number of commands' $count 16 99
}

test_the_manual_page_formats_without_warnings() {
	ledbus man | groff -k -man -Tutf8 -ww -P-cbou >out 2>err
	has out 'ledbus play [OPTION]... FILE | EFFECT [LED]...'
	[[ ! -s err ]] || die "$(<err)"
}

test_commands_options_values_and_files_are_completed() {
	touch show.csv
	completes 'ledbus pl' play
	completes 'ledbus pin wa' wait watch
	completes 'ledbus play --re' --repeat --record --reverse
	completes 'ledbus play sweep --at-end ' hold off restore
	completes 'ledbus play --fps 30 s' sweep show.csv
	completes 'ledbus check show.csv '
}

test_a_mistake_gives_status_2_and_its_cause() {
	gives 2
	gives 2 lsit
	has err "'lsit' is not a command"
	gives 2 pin toggle
	has err "'pin toggle' is not a command"
	gives 2 list --colour
	has err 'list has no option --colour'
	gives 2 set headlamp
	has err 'too few arguments'
	gives 2 set headlamp 101%
	has err "'101%' is no level"
	gives 2 play sweep --fps 0
	has err 'from 1 to 1000'
	gives 2 play sweep --level 50
	has err 'a percentage such as 50%'
	gives 2 play sweep --at-end dark
	has err 'one of hold, off, restore'
	gives 2 fade headlamp on --time soon
	has err "a time such as 250ms or 2s, not 'soon'"
	gives 2 fade headlamp on --time
	has err '--time needs a value'
}

test_output_that_cannot_be_written_is_an_error() {
	! ledbus --help >/dev/full 2>err || die 'it succeeded'
	has err 'cannot write the output'
}

run_cases test_
