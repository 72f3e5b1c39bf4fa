# SPDX-License-Identifier: GPL-2.0
# Usage: awk -f options.awk AUTO.CONF KCONFIG...
#
# Prints CONFIG_X=m, or =y for a bool, for each option of the Kconfig files that
# a finished kernel can carry. Nothing can be selected into such a kernel, so
# "select" counts as "depends on". CONFIG_X=n in the environment turns X off.

function next_token() {
	sub(/^[ \t]+/, "", rest)
	match(rest, /^(&&|\|\||!=|[A-Za-z0-9_]+|.)/)
	token = substr(rest, 1, RLENGTH)
	rest = substr(rest, length(token) + 1)
}

function symbol(    name) {
	name = token
	next_token()
	return name ~ /^[ymn]$/ ? name : name in value ? value[name] : "n"
}

# As in Kconfig, n is 0, m is 1 and y is 2.
function factor(    left, negate) {
	if (token == "!") {
		next_token()
		return 2 - factor()
	}
	if (token == "(") {
		next_token()
		left = disjunction()
		next_token()
		return left
	}
	left = symbol()
	if (token != "=" && token != "!=")
		return index("my", left)
	negate = token == "!="
	next_token()
	return (left == symbol()) != negate ? 2 : 0
}

function conjunction(    left, right) {
	for (left = factor(); token == "&&"; left = right < left ? right : left) {
		next_token()
		right = factor()
	}
	return left
}

function disjunction(    left, right) {
	for (left = conjunction(); token == "||"; left = right > left ? right : left) {
		next_token()
		right = conjunction()
	}
	return left
}

function holds(expression) {
	rest = expression
	next_token()
	return disjunction()
}

function require(expression) {
	if (option != "")
		needs[option] = needs[option] " && (" expression ")"
}

# The line from its field number "first" on.
function fields(first,    text) {
	for (text = ""; first <= NF && $first !~ /^#/; first++)
		text = text " " $first
	return text
}

FILENAME == ARGV[1] {
	if (split($0, part, "=") == 2)
		value[substr(part[1], length("CONFIG_") + 1)] = part[2]
	next
}

/^\t  / && in_help { next }
/^[^ \t]/ { option = ""; in_help = 0 }
$1 == "help" { in_help = 1 }
/^if / { blocks[++depth] = fields(2) }
/^endif/ { depth-- }
/^(menu)?config / {
	option = options[++count] = $2
	needs[option] = ENVIRON["CONFIG_" option] == "n" ? "n" : "y"
	for (i = 1; i <= depth; i++)
		require(blocks[i])
}
option != "" && $1 ~ /^(def_)?tristate$/ { value[option] = "m" }
option != "" && $1 ~ /^(def_)?bool$/ { value[option] = "y" }
$1 ~ /^def_/ { require(fields(2)) }
$1 == "depends" { require(fields(3)) }
$1 == "select" { require($3 == "if" ? $2 " || !(" fields(4) ")" : $2) }

END {
	do {
		changed = 0
		for (i = 1; i <= count; i++) {
			if (value[options[i]] != "n" && !holds(needs[options[i]])) {
				value[options[i]] = "n"
				changed = 1
			}
		}
	} while (changed)
	for (i = 1; i <= count; i++)
		if (value[options[i]] ~ /^[ym]$/)
			print "CONFIG_" options[i] "=" value[options[i]]
}
