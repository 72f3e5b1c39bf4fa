# SPDX-License-Identifier: GPL-2.0
# Makes schema_properties[] from the devicetree schemas: each key that stands
# directly under a "properties:" or "patternProperties:", at any depth. See
# attach/properties.c.

BEGIN {
	print "#include \"attach/description.h\"\n"
	print "const struct schema_property schema_properties[] = {"
}

FNR == 1 {
	schema = FILENAME
	gsub(/.*\/|\.yaml$/, "", schema)
	depth = 0
}

/^examples:/ { nextfile }

match($0, /^ *[^ :]+:( |$)/) {
	key = $1
	sub(/:$/, "", key)
	indent = index($0, key)
	while (depth && indents[depth] >= indent)
		depth--
	gsub(/"/, "", key)
	if (keys[depth] ~ /^(properties|patternProperties)$/ && !seen[schema, key]++)
		printf "\t{ \"%s\", \"%s\" },\n", schema, key
	keys[++depth] = key
	indents[depth] = indent
}

END { print "\t{}\n};" }
