# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Applies an overlay with parameters. Debian has no package of the Raspberry Pi's
# dtmerge, so this does as much of its work as our overlays ask for.

refuse() {
	echo "dtmerge: $*" >&2
	return 1
}

# resolve_labels BASE OVERLAY: fills in the overlay's references to the base's labels.
resolve_labels() {
	local label path phandle place node property offset bytes i

	for label in $(fdtget -p "$2" /__fixups__); do
		path=$(fdtget "$1" /__symbols__ "$label" 2>/dev/null) ||
			refuse "the devicetree has no label $label" || return
		phandle=$(fdtget "$1" "$path" phandle)
		for place in $(fdtget "$2" /__fixups__ "$label"); do
			IFS=: read -r node property offset <<<"$place"
			read -ra bytes < <(fdtget -t bu "$2" "$node" "$property")
			for i in 0 1 2 3; do
				bytes[offset + i]=$((phandle >> (24 - 8 * i) & 255))
			done
			fdtput -t bu "$2" "$node" "$property" "${bytes[@]}"
		done
	done
	fdtput -r "$2" /__fixups__
}

# The pairs "phandle target" of a parameter. The value of a target that ends in "="
# is the cell that follows it.
targets_of() {
	fdtget -t bx "$1" /__overrides__ "$2" 2>/dev/null | perl -ne '
		my $data = pack "C*", map { hex } split;
		printf "%d %s\n", unpack("N", $1), $2 ? $2 . unpack("N", $3) : $4
			while $data =~ /\G(.{4})(?:([^\0]*=)\0(.{4})|([^\0]*)\0)/gs'
}

# "phandle path" for each node of an overlay that has one.
nodes_of() {
	dtc -q -I dtb -O dts "$1" | perl -ne '
		push @path, $1 if /^\t+(\S+) \{/;
		pop @path if /^\t+\};/;
		printf "%d /%s\n", hex $1, join "/", @path if /^\t+phandle = <(\w+)>/'
}

# look_up TABLE KEY: an entry is KEY=VALUE, =DEFAULT, or a KEY that stands for itself.
look_up() {
	local entry="(^|,)$2=('([^']*)'|([^,]*))" default="(^|,)=('([^']*)'|([^,]*))"

	if [[ ,$1, == *,"$2",* ]]; then
		echo "$2"
	elif [[ $1 =~ $entry || $1 =~ $default ]]; then
		echo "${BASH_REMATCH[3]}${BASH_REMATCH[4]}"
	else
		refuse "no match for '$2'"
	fi
}

# rename_node OVERLAY PATH NAME, for a node whose old name is unique beside its
# namesakes in the fixups; for __dormant__, the path picks the fragment.
rename_node() {
	local old=${2##*/} range=

	[[ $old != __dormant__ ]] || range="/^\t$(cut -d/ -f2 <<<"$2") \{/,/^\t\};/"
	dtc -q -I dtb -O dts "$1" | sed -E "${range}s,([\t/])$old( \{|:),\1$3\2,g" |
		dtc -q -I dts -O dtb -o "$1.new"
	mv "$1.new" "$1"
}

# set_target OVERLAY NODE TARGET VALUE
set_target() {
	local overlay=$1 node=$2 property=${3%%[=\{]*} value=$4 rest cells

	rest=${3#"$property"}
	case $rest in
	=*) value=${rest#=} ;;
	\{*) value=$(look_up "${rest:1:-1}" "$value") || return ;;
	esac
	case $property=$value in
	status=on) value=okay ;;
	status=off) value=disabled ;;
	esac
	case $property in
	name) rename_node "$overlay" "$node" "$value" ;;
	*:*)
		[[ $value =~ ^(0x[0-9a-fA-F]+|[0-9]+)$ ]] || refuse "'$value' is no number" || return
		read -ra cells < <(fdtget -t u "$overlay" "$node" "${property%:*}") || return
		cells[${property#*:} / 4]=$((value))
		fdtput -t u "$overlay" "$node" "${property%:*}" "${cells[@]}"
		if [[ $property == reg:0 ]]; then
			rest=${node##*/}
			rename_node "$overlay" "$node" "$(printf '%s@%x' "${rest%@*}" "$value")"
		fi
		;;
	*) fdtput -t s "$overlay" "$node" "$property" "$value" ;;
	esac
}

# dtmerge BASE OUTPUT OVERLAY [PARAMETER[=VALUE]]...
dtmerge() {
	local base=$1 output=$2 overlay=$2.dtbo parameter targets phandle target fragment nodes

	cp "$3" "$overlay"
	resolve_labels "$base" "$overlay" || return
	for parameter in "${@:4}"; do
		targets=$(targets_of "$overlay" "${parameter%%=*}") || true
		[[ $targets ]] || refuse "unknown parameter '${parameter%%=*}'" || return
		nodes=
		while read -r phandle target; do
			if ((!phandle)); then
				for fragment in ${target//+/ }; do
					rename_node "$overlay" "/fragment@$fragment/__dormant__" __overlay__
				done
				continue
			fi
			[[ $nodes ]] || nodes=$(nodes_of "$overlay")
			set_target "$overlay" "$(sed -n "s/^$phandle //p" <<<"$nodes")" "$target" \
				"${parameter#*=}" || return
			[[ $target != name=* ]] || nodes=
		done <<<"$targets"
	done
	fdtoverlay -i "$base" -o "$output" "$overlay"
}

# pi_devicetree 3|4|5: Debian's, from the first release with symbols for the header's pins.
pi_devicetree() {
	local -A suite=([3]=trixie [4]=trixie [5]=trixie-backports)

	find "$(tools/vm/fetch "${suite[$1]}" arm64 linux-image-arm64)" -name "bcm2???-rpi-$1-b.dtb" \
		-print -quit
}
