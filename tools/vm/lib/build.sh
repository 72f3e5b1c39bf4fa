# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # top is from common.sh
# Builds modules and programs under build/, leaving the sources clean.

module_sources=(Kbuild Kconfig drivers include kunit tools/kbuild)
jobs=${LEDBUS_JOBS:-$(nproc)}
ccache=$(type -P ccache) || true
cc="${ccache:+ccache }gcc"
PATH+=:/usr/sbin:/sbin
export CCACHE_BASEDIR=$top CCACHE_NOHASHDIR=1
export CCACHE_SLOPPINESS=include_file_ctime,include_file_mtime,locale

# when_changed DIR PATH... -- COMMAND...
# Runs COMMAND unless no file under the paths has changed since it last
# succeeded for DIR. That is a hundred times cheaper than asking kbuild.
when_changed() (
	local dir=$1 paths=() state

	shift
	cd "$top" || exit
	while [[ $1 != -- ]]; do
		[[ ! -e $1 ]] || paths+=("$1")
		shift
	done
	shift
	state=$top$(find "${paths[@]}" -type f -printf '%p %s %T@\n' | digest)
	lock "$dir.lock" "builds in $dir"
	[[ -f $dir/built && $(<"$dir/built") == "$state" ]] && exit
	mkdir -p "$dir"
	rm -f "$dir/built"
	"$@" >&2 </dev/null
	echo "$state" >"$dir/built"
)

# link_sources DIR: kbuild before 6.13 puts objects beside their sources, so
# give it a tree of links to them.
link_sources() (
	local path

	cd "$top" || exit
	mkdir -p "$1"
	find "$1" -xtype l -delete
	for path in "${module_sources[@]}"; do
		[[ ! -e $path ]] || find "$path" -type f \( -name '*.[ch]' -o -name 'K[bc]*' \
			-o -name '*.awk' \) ! -name '*.mod.c' ! -name probes.h
	done | while read -r path; do
		[[ $1/$path -ef $path ]] && continue
		mkdir -p "$(dirname "$1/$path")"
		ln -sf "$top/$path" "$1/$path"
	done
)

# kbuild KERNEL DIR ARGUMENT...: runs the kernel's make on the links in DIR.
kbuild() (
	local kernel=$1 dir=$2 path=/proc/self/fd/7 compiler=$cc argument

	shift 2
	link_sources "$dir"
	for argument; do
		case $argument in
		CROSS_COMPILE=*) compiler=${ccache:+ccache }${argument#*=}gcc ;;
		GCOV_PROFILE=y) path=$dir compiler=gcc ;;
		esac
	done
	# Under its descriptor's name DIR is the same path in every checkout, so
	# that they share what ccache holds. Coverage data needs the true one.
	exec 7<"$dir"
	unset CCACHE_BASEDIR
	clean_make -s -j"$jobs" -C "$kernel" M="$path" CC="$compiler" \
		KCPPFLAGS="-fmacro-prefix-map=$path/=" "$@" 2>&1 | sed -u "s,$path/,,g" >&2
)

# build_program NAME ARGUMENT...: runs tools/NAME/Makefile for build/tools/NAME/.
build_program() {
	local name=$1

	shift
	mkdir -p "$top/build/tools/$name"
	clean_make -s -j"$jobs" -C "$top/tools/$name" O="$top/build/tools/$name" CC="$cc" "$@" >&2
}
