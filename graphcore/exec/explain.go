package exec

import (
	"strconv"
	"strings"
	"time"
)

// Node is one operator in the output of EXPLAIN.
type Node struct {
	Operator  string
	Detail    string
	Estimated float64 // rows; negative if unknown
	Actual    int64   // rows
	Nanos     int64   // spent in the operator and its children
	Notes     []string
	Children  []*Node
}

// Label is what EXPLAIN says of an operator.
type Label struct {
	Detail func() string // optional; called only for EXPLAIN
	Rows   float64       // estimated
}

// Node describes the operator that has the label, above its inputs.
func (l Label) Node(operator string, inputs ...Cursor) *Node {
	n := &Node{Operator: operator, Estimated: l.Rows}
	if l.Detail != nil {
		n.Detail = l.Detail()
	}
	for _, input := range inputs {
		n.Children = append(n.Children, input.Explain())
	}
	return n
}

// Measure makes a cursor count its rows and time, if the context asks for that.
func Measure(c *Context, cursor Cursor) Cursor {
	if c.Analyze {
		return &measured{Cursor: cursor}
	}
	return cursor
}

type measured struct {
	Cursor
	rows  int64
	spent time.Duration
}

func (m *measured) Start() error {
	began := time.Now()
	err := m.Cursor.Start()
	m.spent += time.Since(began)
	return err
}

func (m *measured) Next(most int) (Batch, error) {
	began := time.Now()
	batch, err := m.Cursor.Next(most)
	m.spent += time.Since(began)
	m.rows += int64(batch.Len())
	return batch, err
}

func (m *measured) Explain() *Node {
	n := m.Cursor.Explain()
	n.Actual, n.Nanos = m.rows, m.spent.Nanoseconds()
	return n
}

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
	facts = append(facts, n.Notes...)
	if len(facts) > 0 {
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
