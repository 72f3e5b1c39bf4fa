# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What every check starts with. It runs at the top of the checkout, has the folder
# $work to itself, and fails if any expectation did.

set -euo pipefail
# shellcheck source=tools/vm/lib/common.sh
. "${BASH_SOURCE[0]%/*}/../../vm/lib/common.sh"
# shellcheck source=tools/vm/lib/build.sh
. "$top/tools/vm/lib/build.sh"

# Most of these builds miss the cache, and this spares them a second preprocessing.
export CCACHE_DEPEND=1

cd "$top"
work=$top/build/checks/${0##*/}
rm -rf --one-file-system "$work"
mkdir -p "$work"
failures=0
trap '((!failures)) || exit 1' EXIT

# expect WHAT COMMAND...: shows the command's output only if it fails, and
# then keeps all of it in $work.
expect() {
	local what=$1 output

	shift
	if output=$("$@" 2>&1); then
		echo "ok - $what"
	else
		echo "not ok - $what"
		failures=$((failures + 1))
		tee "$work/failure-$failures.log" <<<"$output" | tail -n 60 | sed 's/^/    /'
	fi
}

# require WHAT COMMAND...: the same for a step that the rest cannot do without.
require() {
	local before=$failures

	expect "$@"
	((failures == before)) || exit 1
}

# silent COMMAND...: succeeds without a word, which a warning would be.
silent() {
	local output status=0

	output=$("$@" 2>&1) || status=$?
	echo "$output"
	[[ $status == 0 && ! $output ]]
}

# prints TEXT COMMAND...
prints() {
	local output

	output=$("${@:2}") || true
	[[ $output == "$1" ]] && return
	printf 'expected: %s\ngot:      %s\n' "$1" "$output"
	return 1
}

fails() {
	! "$@"
}

skip() {
	echo "skipped: $*"
	exit 4
}

# debian_headers ARCHITECTURE PACKAGE: prints a KDIR made from Debian 12's headers.
debian_headers() (
	local root headers kbuild

	root=$("$top/tools/vm/fetch" bookworm "$1" "$2") || exit
	headers=$(dirname "$root"/usr/src/*/Module.symvers)
	lock "$root.lock" "prepares headers"
	if [[ ! -e $headers/scripts ]]; then
		# Their Makefile names its other half by its installed path, and kbuild's
		# programs must be this machine's.
		sed -i "s, /usr/src/, $root/usr/src/," "$headers/Makefile"
		kbuild=$(readlink "$headers/scripts" | grep -o 'linux-kbuild[^/]*')
		kbuild=$("$top/tools/vm/fetch" bookworm amd64 "$kbuild")/usr/lib/$kbuild || exit
		mkdir -p "$root/usr/lib"
		ln -sfn "$kbuild" "$root/usr/lib/${kbuild##*/}"
	fi
	echo "$headers"
)

# prepared_headers VERSION SUITE ARCHITECTURE PACKAGE ARGUMENT...: prints a KDIR that has
# the configuration and symbols of Debian's headers, and the rest from the source. The
# newest headers need a newer compiler and C library than Debian 12 has, and its modpost
# for amd64 misreads the device tables of 32-bit modules.
prepared_headers() (
	local source package dir

	source=$("$top/tools/vm/kernel" --source "$1") || exit
	package=$("$top/tools/vm/fetch" "${@:2:3}") || exit
	package=$(dirname "$package"/usr/src/*/Module.symvers)
	dir=$cache/kernel/${source##*/}-headers-$3
	lock "$dir.lock" "prepares headers"
	if [[ ! -e $dir/Module.symvers ]]; then
		mkdir -p "$dir"
		grep -vE 'DEBUG_INFO|MODULE_SIG|MODVERSIONS|RUST' "$package/.config" >"$dir/.config"
		clean_make -s -j"$jobs" -C "$source" O="$dir" "${@:5}" olddefconfig modules_prepare \
			>&2 || exit
		cp "$package/Module.symvers" "$dir" || exit
	fi
	echo "$dir"
)

# For the arm64 checks: Debian 12's own kernel, as a Raspberry Pi runs it.
# shellcheck disable=SC2034
arm64=(ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-)

# Debian builds with debugging information and BTF, which take time and prove nothing.
# shellcheck disable=SC2034
lean=(KCFLAGS=-g0 CONFIG_DEBUG_INFO_BTF_MODULES=)

# The modules of a kernel that has all that they can use.
# shellcheck disable=SC2034
all_modules="ledbus ledbus-attach ledbus-can ledbus-sim ledbus-uart$(
	printf ' leds-%s' drivers/chips/* | sed 's,drivers/chips/,,g')"

# modules_in DIR: their names, without the unit tests.
modules_in() {
	find "$1" -type f -name '*.ko*' ! -name '.*' ! -name '*-test-*' -printf '%f\n' |
		sed 's/\.ko.*//' | LC_ALL=C sort | xargs
}

# private_kernel VERSION DIR: a copy of a kernel's source, in hard links where it
# can be, with the project dropped into it.
private_kernel() {
	local source

	source=$("$top/tools/vm/kernel" --source "$1")
	if [[ ! -d $2 ]]; then
		rm -rf "$2.partial"
		cp -al "$source" "$2.partial" 2>/dev/null || cp -auT "$source" "$2.partial"
		mv "$2.partial" "$2"
	fi
	rm -rf "$2/drivers/leds/ledbus"
	"$top/tools/packaging/into-kernel" "$2" 2>/dev/null
}
