# Sets the manual's Markdown as the body of a manual page. Headings become subsections, and each row
# of a table becomes a tagged paragraph, since the cells are too long for a terminal's columns.

function text(s,    out, parts, count, i, piece) {
    gsub(/\\\|/, "|", s)
    while (match(s, /\[[^][]*\]\([^)]*(\.md|#)[^)]*\)/)) {
        piece = substr(s, RSTART + 1, RLENGTH)
        s = substr(s, 1, RSTART - 1) substr(piece, 1, index(piece, "](") - 1) substr(s, RSTART + RLENGTH)
    }
    count = split(s, parts, "`")
    for (i = 1; i <= count; i++) {
        piece = parts[i]
        if (i % 2)
            gsub(/\*\*/, "", piece)
        out = out (i % 2 ? piece : "\\fB\\%" literal(piece) "\\fR")
    }
    return "\\&" out
}

function literal(s) {
    gsub(/\\/, "\\e", s)
    gsub(/-/, "\\-", s)
    gsub(/'/, "\\(aq", s)
    gsub(/\^/, "\\(ha", s)
    return s
}

function split_row(line, cells,    count, i) {
    gsub(/\\\|/, "\001", line)
    count = split(substr(line, 2), cells, "|") - 1
    for (i = 1; i <= count; i++) {
        gsub(/^ +| +$/, "", cells[i])
        gsub("\001", "|", cells[i])
    }
    return count
}

function put_row(line,    cells, count, i, body) {
    count = split_row(line, cells)
    tag = cells[1] == "" ? tag : cells[1]
    for (i = 2; i <= count; i++)
        if (cells[i] != "") {
            if (body != "")
                body = body (body ~ /\.$/ ? " " : ". ")
            body = body (count == 2 || titles[i] == "Meaning" ? "" : titles[i] ": ") cells[i]
        }
    print ".TP\n" text(tag) "\n" text(body)
}

/^```/ {
    if (!code && !after_heading)
        print ".PP"
    print code ? ".EE\n.RE" : ".RS 2\n.EX"
    code = !code
    after_heading = open = 0
    next
}
code { print "\\&" literal($0); next }
/^# / { next }
/^##+ / { sub(/^#+ /, ""); print ".SS " text($0); after_heading = 1; next }
/^$/ { open = rows = 0; next }
/^\|/ {
    if (++rows == 1)
        split_row($0, titles)
    else if (rows > 2)
        put_row($0)
    after_heading = 0
    next
}
/^- / { print ".IP \\(bu 2"; sub(/^- /, ""); open = 1 }
{
    if (!open && !after_heading && NR > 3)
        print ".PP"
    sub(/^ +/, "")
    # A span of code or a link may run over the end of a line.
    while ((gsub(/`/, "`") % 2 || /\[[^]`]*$/) && (getline more) > 0)
        $0 = $0 " " more
    print text($0)
    open = 1
    after_heading = 0
}
