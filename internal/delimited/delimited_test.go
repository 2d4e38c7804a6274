package delimited

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

func TestMain(m *testing.M) {
	for name, setting := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, setting); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func awkward(most int) *rapid.Generator[string] {
	pieces := rapid.SampledFrom([]string{"a", "bc", "12", "é", ",", ",", ";", "|", "\t", " ", `"`, "\n", "\r", "#", "-", `\N`, "::", "\ufeff"})
	return rapid.Map(rapid.SliceOfN(pieces, 0, most), func(parts []string) string { return strings.Join(parts, "") })
}

func readAll(text string, o Options) (rows [][]cell.Field, lines []int, err error) {
	in, err := textfile.NewReader("f.csv", strings.NewReader(text), nil)
	if err != nil {
		return nil, nil, err
	}
	r, err := NewReader(in, o)
	for err == nil {
		var fields []cell.Field
		if fields, err = r.Next(); fields == nil {
			break
		}
		rows, lines = append(rows, slices.Clone(fields)), append(lines, r.Line())
	}
	return rows, lines, err
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var file strings.Builder
		w := Writer{Out: &file, Delimiter: rapid.SampledFrom([]string{",", ";", "\t", "|", "::", " "}).Draw(t, "delimiter")}
		width := rapid.IntRange(1, 4).Draw(t, "width")
		o := Options{Columns: []string{"p", "q", "r", "s"}[:width], NamedHeader: true}
		if w.Delimiter == "::" || w.Delimiter == " " {
			o.Delimiter = w.Delimiter
		}
		want := rapid.SliceOf(rapid.SliceOfN(rapid.Ptr(awkward(4), true), width, width)).Draw(t, "rows")
		for _, texts := range want {
			row := make([]value.Value, width)
			for i, text := range texts {
				if text != nil {
					row[i] = value.NewText(*text)
				}
			}
			if err := w.Row(row); err != nil {
				t.Fatal(err)
			}
		}
		got, _, err := readAll(file.String(), o)
		equal := func(f cell.Field, text *string) bool {
			return (f.Form == cell.Absent) == (text == nil) && (text == nil || f.Text == *text)
		}
		if err != nil || !slices.EqualFunc(got, want, func(a []cell.Field, b []*string) bool { return slices.EqualFunc(a, b, equal) }) {
			t.Fatalf("%q gives %v, %v", file.String(), got, err)
		}
	})
}

func TestTheShortcutAgreesWithTheScanner(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := awkward(12).Draw(t, "text") + "\npadding\n"
		delimiter := rapid.SampledFrom([]string{",", "\t", "|", " "}).Draw(t, "delimiter")
		fast, slow := newScanner(delimiter, &Options{}, text, 1), newScanner(delimiter, &Options{}, text, 1)
		if _, problem := slow.scanAny(); fast.scanPlain() && (problem != nil || fast.pos != slow.pos || !slices.Equal(fast.fields, slow.fields)) {
			t.Fatalf("%v, but %v, %v", fast.fields, slow.fields, problem)
		}
	})
}

func TestRecordsSpanChunks(t *testing.T) {
	long := strings.Repeat("line\r\n", 200_000)
	rows, lines, err := readAll(strings.Repeat("1,xyz\r\n", 100_000)+`2,"`+long+"\"\r\n3,z", Options{})
	if err != nil || len(rows) != 100_002 || len(rows[100_000][1].Text) != 1_000_000 || lines[100_001] != 300_002 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
}

func FuzzReader(f *testing.F) {
	f.Add("Title\n\na;b\n1;\"x\"\"\"\n", 0)
	f.Add("# c\n1 2\n\"", 1)
	f.Fuzz(func(t *testing.T, text string, choice int) {
		o := []Options{{}, {Delimiter: Whitespace}, {Header: new(true), Skip: new(1)}, {Columns: []string{"a", "b"}, Footer: new(1)}}[choice&3]
		rows, _, _ := readAll(text, o)
		for _, row := range rows {
			if len(row) != len(rows[0]) {
				t.Fatalf("the rows of %q differ in width", text)
			}
		}
	})
}

func BenchmarkReader(b *testing.B) {
	text := strings.Repeat("1234567,123456,65432,DD,512,1024,USD\n", 100_000)
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		in, _ := textfile.NewReader("f.csv", strings.NewReader(text), nil)
		r, _ := NewReader(in, Options{})
		for fields, _ := r.Next(); fields != nil; {
			fields, _ = r.Next()
		}
	}
}
