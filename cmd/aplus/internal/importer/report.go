package importer

import (
	"fmt"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
)

// Report says what a load did, and what it inferred.
type Report struct {
	Table    string
	Created  bool
	Rows     int64
	Findings []Finding

	columns []*column
}

// Finding is something that was inferred, and the flags that overrule it.
type Finding struct{ Topic, Text, Flags string }

func (r *Report) add(topic, text, flags string) {
	r.Findings = append(r.Findings, Finding{topic, text, flags})
}

// some lists the first of many names.
func some(names []string) string {
	const most = 5
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}

// Details returns a line for each finding, and for each column that is new or has a note.
func (r *Report) Details() string {
	var b strings.Builder
	for _, f := range r.Findings {
		if f.Flags != "" {
			f.Text += "  (" + f.Flags + ")"
		}
		fmt.Fprintf(&b, "  %-10s %s\n", f.Topic+":", render.Visible(f.Text, ""))
	}
	if r.Created {
		b.WriteString("  columns:   (--type, --key, --ignore)\n")
	}
	width := 0
	for _, c := range r.columns {
		width = max(width, runewidth.StringWidth(c.name))
	}
	for _, c := range r.columns {
		notes := c.notes
		if c.references != "" {
			notes = append([]string{"references " + c.references}, notes...)
		}
		if c.key {
			notes = append([]string{"primary key"}, notes...)
		}
		if r.Created || notes != nil {
			line := fmt.Sprintf("    %s  %-8s  %s", runewidth.FillRight(c.name, width), c.declared, strings.Join(notes, "; "))
			b.WriteString(render.Visible(strings.TrimRight(line, " "), "") + "\n")
		}
	}
	return b.String()
}
