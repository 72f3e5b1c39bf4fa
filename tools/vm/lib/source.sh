# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # top and cache are from common.sh
# Finds, fetches and unpacks kernel sources.

# source_version TREE: as in 6.12.30
source_version() {
	awk '$1 ~ /^(VERSION|PATCHLEVEL|SUBLEVEL)$/ { v = v dot $3; dot = "." }
	     $1 == "EXTRAVERSION" { print v; exit }' "$1/Makefile"
}

# source_identity TREE: text that changes when the source does. The name of an
# unpacked tree holds its package's version.
source_identity() {
	if [[ $1 == "$cache"/source/* ]]; then
		echo "${1##*/}"
	else
		echo "$1"
		[[ ! -e $1/.git ]] || git -C "$1" rev-parse HEAD
	fi
}

# unpack_source TARBALL PACKAGE-VERSION: prints the tree, which gets its name
# only when it is whole.
unpack_source() (
	local tree=$cache/source/${2//[~+:]/_}

	if [[ ! -d $tree ]]; then
		lock "$cache/source/lock" "unpacks a kernel"
	fi
	if [[ ! -d $tree ]]; then
		say "Unpacking Linux $2"
		rm -rf "$cache/source/partial"
		mkdir "$cache/source/partial"
		tar -C "$cache/source/partial" --strip-components=1 --no-same-owner \
			-I 'xz -T0' -xf "$1" || die "cannot unpack $1"
		mv "$cache/source/partial" "$tree"
	fi
	echo "$tree"
)

# fetch_source SERIES: from the first Debian suite that has it.
fetch_source() {
	local suite=bookworm package

	[[ $1 =~ ^6\.(1|12)$ ]] || suite=trixie-backports
	package=$("$top/tools/vm/fetch" "$suite" amd64 "linux-source-$1") || exit
	unpack_source "$package/usr/src/linux-source-$1.tar.xz" "$(<"$package/version")"
}

# find_source VERSION|TREE: prints the source tree.
find_source() {
	local series=$1 version trees

	if [[ $series == */* ]]; then
		[[ -f $series/arch/um/Kconfig ]] || die "$series is not a kernel source tree"
		realpath "$series"
		return
	fi
	if [[ $series == newest ]]; then
		series=$("$top/tools/vm/fetch" --newest) || exit
	fi
	[[ $series =~ ^[0-9]+\.[0-9]+$ ]] ||
		die "'$series' is not a version such as 6.12, 'newest' or the path of a kernel tree"

	if [[ -f /usr/src/linux-source-$series.tar.xz ]] &&
		version=$(dpkg-query -Wf '${Version}' "linux-source-$series" 2>/dev/null); then
		unpack_source "/usr/src/linux-source-$series.tar.xz" "$version"
		return
	fi
	trees=$(compgen -G "$cache/source/${series}[._-]*" | sort -V) || true
	if [[ $trees ]]; then
		echo "${trees##*$'\n'}"
	else
		fetch_source "$series"
	fi
}
