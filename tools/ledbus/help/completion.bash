# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for ledbus. The tool itself knows its commands and the LEDs.

_ledbus()
{
	local line=${COMP_LINE:0:COMP_POINT} partial kept word
	local -a words found

	# COMP_WORDS is split at colons, and LED names have them.
	read -ra words <<<"${line//[\"\'\\]/}"
	[[ $line == *[[:space:]] ]] && words+=("")
	partial=${words[-1]}
	mapfile -t found < <("$1" complete -- "${words[@]:1}" 2>/dev/null)

	# Bash replaces only $2, the part after the last colon.
	kept=${partial%"${2//\\/}"}
	COMPREPLY=()
	for word in "${found[@]:1}"; do
		printf -v word %q "${word#"$kept"}"
		COMPREPLY+=("$word")
	done
	if [[ ${found[0]-} == files ]]; then
		compopt -o filenames 2>/dev/null
		mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$2")
	fi
}

complete -F _ledbus ledbus
