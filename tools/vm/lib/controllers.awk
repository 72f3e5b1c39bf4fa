# SPDX-License-Identifier: GPL-2.0
# Puts a board's wires behind controllers, and prints the board. It needs dts.awk.
#
# The variable "chosen" holds the first three columns of tools/vm/controllers for each
# controller. If "folder" is set, it gets WIRE.conf for each lamp that must be attached.

function is_client(node, wire) {
	if (parent[node] == wire)
		return get(node, "compatible") != ""
	return points_to(get(node, "can-controller"), wire)
}

# Moves the wire's clients into a new child, which is the device's own node.
function add_device_node(wire, compatible,    count, device, i, node, old) {
	count = children[wire]
	for (i = 1; i <= count; i++)
		old[i] = child[wire, i]
	children[wire] = 0

	device = add_node(wire, "controller")
	set(device, "compatible", "\"" compatible "\"")
	aliases = aliases sprintf("\t\tserial%d = \"%s\";\n", serials++, path_of(device))
	# Other devices get their interrupt as a resource, but the AMBA bus looks only here.
	if (compatible == "arm,pl011") {
		set(device, "interrupts", "<0>")
		set(wire, "interrupt-controller", "")
		set(wire, "#interrupt-cells", "<1>")
		set(wire, "#address-cells", "<0>")
	}

	for (i = 1; i <= count; i++) {
		node = old[i]
		if (is_client(node, wire))
			parent[node] = device
		child[parent[node], ++children[parent[node]]] = node
	}
}

function describe_properties(node, file,    i, name, text) {
	for (i = 1; i <= keys[node]; i++) {
		name = key[node, i]
		text = value[node, name]
		if (name ~ /^(#.*|compatible|reg|phandle|status|can-controller)$/)
			continue
		gsub(/^<|>$/, "", text)
		print name " = " (text == "" ? "yes" : text) >file
	}
}

# The values of one property of all of a node's children
function of_children(node, name,    i, list) {
	for (i = 1; i <= children[node]; i++)
		list = list (i > 1 ? ", " : "") unquoted(get(child[node, i], name))
	return list
}

function describe_led(led, file) {
	if (children[led]) {
		print "[multi-led " of_children(led, "reg") "]" >file
		print "colors = " of_children(led, "color") >file
	} else {
		print "[led " unquoted(get(led, "reg")) "]" >file
	}
	describe_properties(led, file)
}

# Writes what "ledbus attach" needs to know, except for the port.
function describe_lamp(lamp, file,    chip, i, j, model) {
	model = unquoted(get(lamp, "compatible"))
	sub(/^[^,]*,/, "", model)
	print "chip = " model >file
	describe_properties(lamp, file)

	for (i = 1; i <= children[lamp]; i++) {
		chip = child[lamp, i]
		print "[chip " unquoted(get(chip, "reg")) "]" >file
		describe_properties(chip, file)
		for (j = 1; j <= children[chip]; j++)
			describe_led(child[chip, j], file)
	}
}

function attach_clients(wire,    node) {
	for (node = 1; node <= nodes; node++) {
		if (!is_client(node, wire) || get(node, "status") == "\"disabled\"")
			continue
		if (folder != "")
			describe_lamp(node, folder "/" unquoted(get(wire, "label")) ".conf")
		set(node, "status", "\"disabled\"")
	}
}

function equip_wires(name, kind, how,    found, wire) {
	for (wire = 1; wire <= nodes; wire++) {
		if (get(wire, "compatible") != "\"ledbus,sim-" kind "\"")
			continue
		if (get(wire, "ledbus,controller") != "")
			refuse("give one controller for each kind of wire, not two for " toupper(kind))

		found = 1
		set(wire, "ledbus,controller", "\"" name "\"")
		if (how == "none")
			attach_clients(wire)
		else if (how != "shared")
			add_device_node(wire, how)
	}
	if (!found)
		refuse(name " is a controller for " toupper(kind) ", and this board has no such wire")
}

function refuse(text) {
	print "board: " text >"/dev/stderr"
	exit 2
}

END {
	count = split(chosen, word)
	for (at = 1; at < count; at += 3)
		equip_wires(word[at], word[at + 1], word[at + 2])

	print "/dts-v1/;"
	print_node(1, "")
	if (aliases != "")
		printf "/ {\n\taliases {\n%s\t};\n};\n", aliases
}
