# SPDX-License-Identifier: GPL-2.0
# Prints the manual's table of chips against controllers, from the list of controllers and the
# benchmark's figures.

/^#/ || !NF { next }
NR == FNR { controller[++controllers] = $1; next }
$1 != "pair" { next }

{
	split($2, pair, "@")
	if (!(pair[1] in seen))
		board[++boards] = pair[1]
	seen[pair[1]]
}
$3 == "rate" { cell[$2] = sprintf($4 < 10 ? "%.1f" : "%.0f", $4) }
$3 == "refused" {
	reason = substr($0, index($0, " refused ") + 9)
	if (!(reason in number))
		note[number[reason] = ++notes] = reason
	cell[$2] = "Refused (" number[reason] ")"
}

END {
	print ".. SPDX-License-Identifier: GPL-2.0"
	print ".. The benchmark writes this file.\n"
	print ".. csv-table::\n   :header-rows: 1\n   :stub-columns: 1\n"

	line = "   Controller"
	for (b = 1; b <= boards; b++) {
		split(board[b], part, "-")
		name = toupper(part[1])
		sub(/^IND/, "iND", name)
		line = line ", " part[2] " × " name
	}
	print line

	for (c = 1; c <= controllers; c++) {
		line = "   ``" controller[c] "``"
		for (b = 1; b <= boards; b++)
			line = line ", " cell[board[b] "@" controller[c]]
		sub(/ +$/, "", line)
		print line
	}

	for (n = 1; n <= notes; n++)
		printf "\n%d. The driver says: \"%s\"\n", n, note[n]
}
