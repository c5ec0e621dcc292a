# Makes vfdd.conf(5) from docs/configuration.md. A table's row becomes a tagged paragraph.

function replace(text, old, new,    out, at) {
	for (out = ""; (at = index(text, old)); text = substr(text, at + length(old)))
		out = out substr(text, 1, at - 1) new
	return out text
}

function literal(text) {
	return replace(replace(text, "\\", "\\e"), "-", "\\-")
}

function prose(text,    parts, count, i, out) {
	while (match(text, /\[[^][]*\]\([^)]*\)/)) {
		out = substr(text, RSTART + 1, RLENGTH - 1)
		text = substr(text, 1, RSTART - 1) substr(out, 1, index(out, "](") - 1) \
			substr(text, RSTART + RLENGTH)
	}
	count = split(replace(text, "**", ""), parts, "`")
	out = "\\&"
	for (i = 1; i <= count; i++)
		out = out (i % 2 ? replace(parts[i], "\\", "\\e") : "\\fB" literal(parts[i]) "\\fR")
	return out
}

function row(line,    cells, count, i) {
	count = split(replace(line, "\\|", "\001"), cells, / *\| */)
	for (i = 2; i < count; i++)
		cells[i] = replace(cells[i], "\001", "|")
	if (!in_table++) {
		for (i = 2; i < count; i++)
			heads[i] = cells[i] == "Meaning" ? "" : cells[i]
		return
	}
	if (cells[2] ~ /^:?-+:?$/)
		return
	print ".TP\n" prose(cells[2])
	for (i = 3; i < count; i++)
		if (cells[i] != "")
			print prose(heads[i] == "" ? cells[i] : heads[i] ": " cells[i] (cells[i] ~ /\.$/ ? "" : "."))
}

BEGIN {
	print ".TH VFDD.CONF 5 \"\" \"vfdd @version@\"\n.nh\n.ad l"
	print ".SH NAME\nvfdd.conf \\- configuration of the daemon for Noritake Itron VFD modules"
	print ".SH SYNOPSIS\n.I @sysconfdir@/vfdd/vfdd.conf"
}

/^```/ { in_code = !in_code; print in_code ? ".PP\n.in +4n\n.EX" : ".EE\n.in"; fresh = 1; next }
in_code { print "\\&" literal($0); next }
/^\|/ { row($0); next }
{ in_table = 0 }
/^$/ { fresh = 1; next }
/^# / { print ".SH DESCRIPTION"; next }
/^#/ { sub(/^#+ /, ""); print ".SS \"" prose($0) "\""; next }
/^- / { print ".IP \\(bu 2\n" prose(substr($0, 3)); fresh = 0; next }
{ sub(/^ +/, ""); print (fresh ? ".PP\n" : "") prose($0); fresh = 0 }

END {
	print ".SH SEE ALSO\n.BR vfdd (8),\n.BR vfdctl (1)\n.PP"
	print "The manual in\n.I @docdir@\ndescribes screens, wiring, and the LCDproc and MQTT adapters."
}
