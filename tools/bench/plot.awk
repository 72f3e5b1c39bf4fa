# SPDX-License-Identifier: GPL-2.0
# Draws where each wire's time goes, as SVG, from the benchmark's figures.

function label(x, y, anchor, words) {
	printf "<text x=\"%d\" y=\"%d\" text-anchor=\"%s\">%s</text>\n", x, y, anchor, words
}

function box(x, y, width, height, colour) {
	printf "<rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"/>\n", x, y, width,
	       height, colour
}

$1 == "usual" && $3 == "rate" { board[++boards] = $2 }
$1 == "usual" { value[$2, $3] = $4 }

END {
	uses = split("levels watchdog poll check idle", use)
	split("#0072b2 #d55e00 #e69f00 #009e73 #d9d9d9", colour)
	left = 115
	bar = 500
	row = 28
	height = (boards + 2) * row + 10

	printf "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"740\" height=\"%d\" ", height
	print "font-family=\"sans-serif\" font-size=\"13\">"
	box(0, 0, 740, height, "white")
	label(left, 20, "start", "Where the wire's time goes, on the emulated bench")

	for (b = 1; b <= boards; b++) {
		x = left
		label(left - 8, b * row + 19, "end", board[b])
		for (u = 1; u <= uses; u++) {
			box(x, b * row + 4, value[board[b], use[u]] * bar / 100, 20, colour[u])
			x += value[board[b], use[u]] * bar / 100
		}
		label(left + bar + 8, b * row + 19, "start",
		      sprintf("%.1f frames/s", value[board[b], "rate"]))
	}

	for (u = 1; u <= uses; u++) {
		box(left + (u - 1) * 100, height - 24, 12, 12, colour[u])
		label(left + (u - 1) * 100 + 17, height - 13, "start", use[u])
	}
	print "</svg>"
}
