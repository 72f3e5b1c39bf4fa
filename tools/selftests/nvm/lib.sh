# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the tests of 'ledbus nvm' share. A case is a function named test_*. It runs in an
# empty folder, and fails with its first command that does.

die() {
	echo "$*"
	exit 1
}

# exits STATUS ARGUMENT...: runs 'ledbus nvm', and keeps its output in the files out and err.
exits() {
	local wanted=$1 status=0

	shift
	ledbus nvm "$@" >out 2>err || status=$?
	((status == wanted)) || die "nvm $* gave $status, not $wanted: $(<out) $(<err)"
}

# has FILE TEXT: runs of spaces count as one.
has() {
	local text

	text=$(tr -s ' ' <"$1")
	[[ $text == *"$2"* ]] || die "no '$2' in $1: $text"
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

# run_cases PREFIX...: runs the cases whose names start so, and prints KTAP.
run_cases() {
	local cases name number=0 failed=0 scratch status

	mapfile -t cases < <(for name; do compgen -A function "$name"; done)
	scratch=$(mktemp -d)
	printf 'KTAP version 1\n1..%d\n' ${#cases[@]}
	for name in "${cases[@]}"; do
		mkdir "$scratch/$name"
		(
			set -e
			cd "$scratch/$name"
			"$name"
		) >"$scratch/log" 2>&1 </dev/null
		status=$?
		if ((status)); then
			sed 's/^/# /' "$scratch/log"
			failed=1
			printf 'not '
		fi
		echo "ok $((++number)) ${name#test_}"
	done
	rm -rf "$scratch"
	((number && !failed))
}
