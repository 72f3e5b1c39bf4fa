# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # top is from common.sh
# Reads the table of controllers, tools/vm/controllers.

# controller_rows [NAME[,NAME]...]: prints the rows with those names, or all.
controller_rows() {
	local name

	(($#)) || { grep '^[^#]' "$top/tools/vm/controllers" && return; }
	for name in ${1//,/ }; do
		controller_rows | awk -v name="$name" '$1 == name { print; found = 1 } END { exit !found }' ||
			die "no controller '$name'; give one of $(controller_rows | cut -f1 | xargs)"
	done
}

# controller_names LIST: checks the names in a list, in which "all" stands for every one.
controller_names() {
	if [[ " $1 " == *" all "* ]]; then
		controller_rows | cut -f1
	else
		controller_rows "$1" | cut -f1
	fi
}

# traits_of BOARD: prints the traits of a CHIP-COUNT board's chip, or nothing.
traits_of() {
	awk -v chip="${1%-*}" '$1 ~ /^[^#]/ && index($1, chip "-") == 1 { $1 = $2 = ""; print }' \
		"$top"/tools/selftests/*/boards
}

# suits BOARD CONTROLLER: whether the board has a wire of the controller's kind.
suits() {
	local wire

	read -r _ wire _ < <(controller_rows "$2")
	[[ $1 == car || "$(traits_of "$1") " == *" $wire "* ]]
}

# For a usage text
list_controllers() {
	controller_rows | while read -r name wire _ _ description; do
		printf '  %-11s %-5s %s\n' "$name" "${wire^^}" "$description"
	done
}
