# SPDX-License-Identifier: GPL-2.0
# Reads lines "OBJECT: SYMBOL TYPE ..." from nm. See tools/lint/calls.

{
	# A part is a file, or with show=folders the subfolder that it is in.
	part = $1
	sub(/\.o:$/, ".c", part)
	if (show == "folders" && !sub(/\/.*/, "", part))
		next
	if (!(part in number))
		name[number[part] = ++count] = part

	if ($3 == "U")
		needs[number[part]] = needs[number[part]] " " $2
	else
		owner[$2] = number[part]
}

function find_uses(	from, to, i, total, symbols) {
	for (from = 1; from <= count; from++) {
		total = split(needs[from], symbols)
		for (i = 1; i <= total; i++) {
			to = owner[symbols[i]]
			if (to && to != from && !seen[from, symbols[i]]++) {
				uses[from, to] = uses[from, to] " " symbols[i]
				reaches[from, to] = 1
			}
		}
	}
}

# Warshall's algorithm: adds all that a part reaches by way of others.
function follow_uses(	via, from, to) {
	for (via = 1; via <= count; via++)
		for (from = 1; from <= count; from++)
			for (to = 1; to <= count; to++)
				if (reaches[from, via] && reaches[via, to])
					reaches[from, to] = 1
}

function print_uses(chosen,	from, to) {
	for (from = 1; from <= count; from++)
		for (to = 1; to <= count; to++)
			if (chosen[from] && chosen[to] && (from, to) in uses)
				print name[from] " -> " name[to] ":" uses[from, to]
}

# A circle is a set of parts in which each reaches all the others.
function print_circle(first,	other, size, members, list) {
	for (other = first; other <= count; other++) {
		if (reaches[first, other] && reaches[other, first]) {
			members[other] = in_circle[other] = 1
			list = list " " name[other]
			size++
		}
	}
	if (size > most) {
		print "A circle of " size " files:" list
		print_uses(members)
	}
}

END {
	find_uses()
	if (show == "circles") {
		follow_uses()
		for (i = 1; i <= count; i++)
			if (!in_circle[i])
				print_circle(i)
	} else {
		for (i = 1; i <= count; i++)
			all[i] = 1
		print_uses(all)
	}
}
