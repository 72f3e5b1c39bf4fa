# SPDX-License-Identifier: GPL-2.0
# Reads a devicetree, in the form that dtc prints, into arrays. Node 1 is the root.
#
#	head[node]		its labels and name
#	parent[node]		its parent, or 0
#	child[node, i]		its children, from 1 to children[node]
#	key[node, i]		the names of its properties, from 1 to keys[node]
#	value[node, name]	their values as they are written; "" for a flag

function add_node(above, text) {
	head[++nodes] = text
	parent[nodes] = above
	child[above, ++children[above]] = nodes
	return nodes
}

function set(node, name, text) {
	if (!((node, name) in value))
		key[node, ++keys[node]] = name
	value[node, name] = text
}

function get(node, name) {
	return (node, name) in value ? value[node, name] : ""
}

function unquoted(text) {
	gsub(/^["<]|[">]$/, "", text)
	return text
}

function name_of(node,    name) {
	name = head[node]
	sub(/.* /, "", name)
	return name
}

function path_of(node) {
	return parent[node] ? path_of(parent[node]) "/" name_of(node) : ""
}

# Tells whether a cell points to a node. Versions of dtc print a label, a path or a number.
function points_to(cell, node) {
	if (cell ~ /^<&/)
		return index(" " head[node], " " substr(unquoted(cell), 2) ": ") ||
		       cell == "<&{" path_of(node) "}>"
	return cell != "" && cell == get(node, "phandle")
}

function print_node(node, indent,    i, name) {
	print indent head[node] " {"
	for (i = 1; i <= keys[node]; i++) {
		name = key[node, i]
		print indent "\t" name (value[node, name] == "" ? "" : " = " value[node, name]) ";"
	}
	for (i = 1; i <= children[node]; i++)
		print_node(child[node, i], indent "\t")
	print indent "};"
}

{ sub(/^\t+/, "") }
/ [{]$/ { current = add_node(current + 0, substr($0, 1, length($0) - 2)); next }
$0 == "};" { current = parent[current]; next }
current && NF {
	sub(/;$/, "")
	set(current, $1, NF > 1 ? substr($0, length($1) + 4) : "")
}
