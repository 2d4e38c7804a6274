package json

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/value"
)

type generator struct{ *rand.Rand }

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g generator) space() string { return g.pick("", "", "", "", "", "", " ", "\n\t") }

func (g generator) value(depth int) string {
	if depth == 0 || g.IntN(5) == 0 {
		return g.pick("null", "true", "false", "0", "-0", "12", "-1.50", "1e3", "2E-2", "9223372036854775808", "1e999",
			`""`, `"a b"`, `"é\n\"\\"`, `"\ud83d\ude00"`, `"\u0000"`, `"[1, 2]"`)
	}
	isObject := g.IntN(3) > 0
	items := make([]string, g.IntN(4))
	for i := range items {
		items[i] = g.space() + g.value(depth-1) + g.space()
		if isObject {
			items[i] = g.space() + g.pick(`"a"`, `"a"`, `"b"`, `"\u0061"`, `"a.b"`, `""`) + g.space() + ":" + items[i]
		}
	}
	if isObject {
		return "{" + strings.Join(items, ",") + g.space() + "}"
	}
	return "[" + strings.Join(items, ",") + g.space() + "]"
}

// document returns standard JSON, or something near it.
func (g generator) document() string {
	text := g.space() + g.value(3) + g.space()
	if g.IntN(3) > 0 {
		return text
	}
	at := g.IntN(len(text))
	fault := g.pick("", ",", ":", "]", "}", `"`, `\`, "0", ".", "e", "-", "+", "x", "'", "/**/", "\x00", "\x01", "\f")
	return text[:at] + fault + text[at+g.IntN(2):]
}

func (g generator) path() value.Value {
	if g.IntN(4) == 0 {
		return value.NewText(g.pick("a", "a.b", "0", "1", "-1", "[1]", "")).NumberIfSpelled()
	}
	path := "$"
	for range g.IntN(4) {
		path += g.pick(".a", ".a", ".a", ".b", `."a.b"`, `."\u0061"`, `.""`, "[0]", "[1]", "[01]", "[#-1]", "[+1]", ".", "x")
	}
	return value.NewText(path)
}

func outcome(v value.Value, err error) string { return fmt.Sprint(v, v.IsJSON(), err) }

func TestExtractorsGiveTheGeneralResults(t *testing.T) {
	g := generator{rand.New(rand.NewPCG(1, 2))}
	compilers := []func(value.Value) *Extractor{CompileArrow, CompileDoubleArrow, CompileExtract}
	for range 60_000 {
		args := []value.Value{value.NewText(g.document()), g.path()}
		x := compilers[g.IntN(len(compilers))](args[1])
		if x == nil {
			continue
		}
		got, want := outcome(x.Call(args)), outcome(x.general(args))
		if got != want {
			t.Fatalf("%v: got %s, want %s", args, got, want)
		}
	}
}

func TestScannerTakesExactlyStandardJSON(t *testing.T) {
	g := generator{rand.New(rand.NewPCG(3, 4))}
	for range 30_000 {
		text := g.document()
		s, p := scanner{text: text}, parser{text: text}
		_, parsed := p.document()
		if got := s.document(nil); got != (parsed && !p.extended) {
			t.Fatalf("%q: got %v", text, got)
		}
	}
}

func TestExtractorLeavesDeepDocumentsToTheParser(t *testing.T) {
	path := value.NewText("$[1]")
	for _, depth := range []int{maxScanDepth + 1, maxDepth + 1, 1_000_000} {
		args := []value.Value{value.NewText("[" + strings.Repeat("[", depth) + strings.Repeat("]", depth) + ",7]"), path}
		got, want := outcome(CompileExtract(path).Call(args)), outcome(Extract(args))
		if got != want {
			t.Errorf("depth %d: got %s, want %s", depth, got, want)
		}
	}
}
