# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the tests of 'ledbus nvm' share.
# shellcheck source=tools/selftests/lib/cases.sh
. "${BASH_SOURCE[0]%/*}/../lib/cases.sh"

# exits STATUS ARGUMENT...: runs 'ledbus nvm', and keeps its output in the files out and err.
exits() {
	local wanted=$1 status=0

	shift
	ledbus nvm "$@" >out 2>err || status=$?
	((status == wanted)) || die "nvm $* gave $status, not $wanted: $(<out) $(<err)"
}

# bytes_are FILE OFFSET HEX...
bytes_are() {
	local file=$1 offset=$2 found

	shift 2
	found=$(od -An -v -w256 -tx1 -j "$offset" -N $# "$file")
	[[ $found == " $*" ]] || die "$file has$found at $offset, not $*"
}

# fields FILE CHIP LINE...
fields() {
	printf '%s\n' 'format = 1' "chip = $2" "${@:3}" >"$1"
}
