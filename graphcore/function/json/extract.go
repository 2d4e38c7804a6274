package json

import (
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value"
)

// Extractor is ->, ->> or json_extract for one path that is known ahead. It is immutable.
//
// It scans the document once and builds no tree. It reads to the end even after it has found the value, since
// a malformed document is an error wherever the fault lies. It knows standard JSON only, and leaves anything else
// to the general function, which gives the result or the error.
type Extractor struct {
	steps   []step
	general func(args []value.Value) (value.Value, error)
	// What the function gives: JSON for scalars too, and a mark on the JSON of containers.
	scalarsAsJSON, marksJSON bool
}

// step is a member's name, or else an element's index.
type step struct {
	name  string
	index int // -1 for a member
}

// maxScanDepth is how deep the scanner goes, far below the depth at which documents and paths are refused.
const maxScanDepth = 100

// CompileArrow prepares Arrow. Like the other two, it returns nil for a path that is faulty or counts from the end.
func CompileArrow(path value.Value) *Extractor {
	return compile(Extractor{general: Arrow, scalarsAsJSON: true, marksJSON: true}, path, abbreviatedPath)
}

// CompileDoubleArrow prepares DoubleArrow.
func CompileDoubleArrow(path value.Value) *Extractor {
	return compile(Extractor{general: DoubleArrow}, path, abbreviatedPath)
}

// CompileExtract prepares Extract.
func CompileExtract(path value.Value) *Extractor {
	return compile(Extractor{general: Extract, marksJSON: true}, path, pathOf)
}

func compile(x Extractor, arg value.Value, read pathReader) *Extractor {
	p, err := read(arg)
	if err != nil || arg.IsNull() {
		return nil
	}
	for p.rest != "" {
		next, ok := p.plainStep()
		if !ok || len(x.steps) == maxScanDepth {
			return nil
		}
		x.steps = append(x.steps, next)
	}
	return &x
}

// plainStep consumes .name, ."name" or [N].
func (p *path) plainStep() (step, bool) {
	if p.rest[0] == '.' {
		key, err := p.key()
		return step{name: unescape(key), index: -1}, err == nil
	}
	digits, rest, closed := strings.Cut(p.rest[1:], "]")
	index, err := strconv.ParseUint(digits, 10, 31)
	if p.rest[0] != '[' || !closed || err != nil {
		return step{}, false
	}
	p.rest = rest
	return step{index: int(index)}, true
}

// Call takes the document and the path that x was compiled for.
func (x *Extractor) Call(args []value.Value) (value.Value, error) {
	if args[0].Kind() == value.Blob {
		return x.general(args)
	}
	s := scanner{text: args[0].Str()}
	if !s.document(x.steps) {
		return x.general(args)
	}
	if s.found == "" {
		return value.Value{}, nil
	}
	isContainer := s.found[0] == '{' || s.found[0] == '['
	if !isContainer && !x.scalarsAsJSON {
		return scalarValue(s.found), nil
	}
	text := s.found
	if isContainer && s.spaced {
		text = withoutSpace(text)
	}
	if x.marksJSON {
		return value.NewJSON(text), nil
	}
	return value.NewText(text), nil
}

// scalarValue returns the SQL value of a scalar in standard JSON.
func scalarValue(text string) value.Value {
	switch text[0] {
	case '"':
		return value.NewText(unescape(text[1 : len(text)-1]))
	case 't', 'f':
		return value.NewBool(text[0] == 't')
	case 'n':
		return value.Value{}
	}
	return value.NewText(text).AsNumeric()
}

// withoutSpace returns standard JSON without the white space between its tokens.
func withoutSpace(text string) string {
	var out strings.Builder
	out.Grow(len(text))
	s := scanner{text: text}
	for at := 0; at < len(text); {
		end := at + 1
		if text[at] == '"' {
			end, _ = s.string(at)
		}
		out.WriteString(text[at:end])
		at = s.skipSpace(end)
	}
	return out.String()
}
