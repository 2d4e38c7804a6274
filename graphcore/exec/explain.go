package exec

import (
	"strconv"
	"strings"
	"time"
)

// Lines returns the tree under n, an operator a line. With analyze it shows the actual figures too.
func (n *Node) Lines(analyze bool) []string { return n.appendLines(nil, "", "", analyze) }

// oneLine keeps a text constant from breaking the tree.
var oneLine = strings.NewReplacer("\n", `\n`, "\r", `\r`)

func (n *Node) appendLines(lines []string, branch, indent string, analyze bool) []string {
	lines = append(lines, branch+oneLine.Replace(n.describe(analyze)))
	for i, child := range n.Children {
		if i < len(n.Children)-1 {
			lines = child.appendLines(lines, indent+"├─ ", indent+"│  ", analyze)
		} else {
			lines = child.appendLines(lines, indent+"└─ ", indent+"   ", analyze)
		}
	}
	return lines
}

func (n *Node) describe(analyze bool) string {
	text := n.Operator
	if n.Detail != "" {
		text += " " + n.Detail
	}
	var facts []string
	if n.Estimated >= 0 {
		facts = append(facts, "estimated rows "+formatEstimate(n.Estimated))
	}
	if analyze {
		facts = append(facts, "actual rows "+strconv.FormatInt(n.Actual, 10))
		if n.Nanos > 0 {
			facts = append(facts, time.Duration(n.Nanos).Round(time.Microsecond).String())
		}
	}
	if facts = append(facts, n.Notes...); len(facts) > 0 {
		text += " (" + strings.Join(facts, ", ") + ")"
	}
	return text
}

func formatEstimate(rows float64) string {
	if rows >= 1e12 {
		return strconv.FormatFloat(rows, 'g', 3, 64)
	}
	return strconv.FormatFloat(rows, 'f', 0, 64)
}
