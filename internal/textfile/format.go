package textfile

import (
	"path/filepath"
	"regexp"
	"strings"
	"sync"
)

// Format is the name of a file format, as a message has it after "this is".
type Format string

// The formats that some part of aplus reads, besides delimited text.
const (
	JSON         Format = "JSON"
	GraphML      Format = "GraphML"
	MatrixMarket Format = "a Matrix Market file"
	DIMACS       Format = "a DIMACS graph"
	NetworkX     Format = "a NetworkX edge list with attributes"
	Parquet      Format = "a Parquet file"
	Zip          Format = "a zip archive or a workbook"
	SQLite       Format = "an SQLite database"
)

const saveAsTable = "save it as CSV, JSON Lines or Parquet"

// signatures are the bytes by which binary formats are known, and what to do with such a file.
var signatures = []struct {
	offset int
	magic  string
	format Format
	advice string
}{
	{0, "PAR1\x15", Parquet, "aplus import reads it, unless the whole file is compressed"},
	{0, "PARE\x15", "an encrypted Parquet file", "save it without encryption"},
	{0, "SQLite format 3\x00", SQLite, "aplus import DB FILE converts it, unless it is compressed"},
	{0, "PK\x03\x04", Zip, "unpack an archive; aplus import reads an .xlsx workbook, unless it is compressed again"},
	{0, "\xd0\xcf\x11\xe0", "an .xls workbook, or one with a password", "save it as .xlsx without one, or as CSV"},
	{0, "\xfd7zXZ\x00", "compressed with xz", "unpack it, or use gzip or zstd"},
	{4, "1AY&SY", "compressed with bzip2", "unpack it, or use gzip or zstd"},
	{0, "\x04\x22\x4d\x18", "compressed with LZ4", "unpack it, or use gzip or zstd"},
	{0, "\xff\x06\x00\x00sNaPpY", "compressed with Snappy", "unpack it, or use gzip or zstd"},
	{0, "7z\xbc\xaf\x27\x1c", "a 7z archive", "unpack it"},
	{0, "Rar!\x1a\x07", "a RAR archive", "unpack it"},
	{257, "ustar\x00", "a tar archive", "unpack it"},
	{257, "ustar  \x00", "a tar archive", "unpack it"},
	{0, "ARROW1\x00", "an Arrow or Feather file", saveAsTable},
	{0, "\xff\xff\xff\xff", "an Arrow stream", saveAsTable},
	{0, "Obj\x01", "an Avro file", saveAsTable},
	{0, "\x89HDF\r\n", "an HDF5 file", saveAsTable},
	{0, "\x93NUMPY", "a NumPy array", saveAsTable},
	{0, "\x80\x02", "a Python pickle", saveAsTable},
	{0, "\x80\x03", "a Python pickle", saveAsTable},
	{0, "\x80\x04", "a Python pickle", saveAsTable},
	{0, "\x80\x05", "a Python pickle", saveAsTable},
	{0, "MATLAB 5.0 MAT", "a MATLAB file", saveAsTable},
	{0, "MATLAB 7.3 MAT", "a MATLAB file", saveAsTable},
	{0, "PGDMP\x01", "a PostgreSQL dump", saveAsTable},
	{8, "DUCK\x40\x00", "a DuckDB database", saveAsTable},
	{0, "\xe2\x9b\xbe gt", "a graph-tool file", "save it as GraphML"},
	{0, "%PDF-", "a PDF document", saveAsTable},
	{0, "\x89PNG", "a PNG image", ""},
	{0, "\xff\xd8\xff", "a JPEG image", ""},
}

// Binary returns the binary format that a file starts like, and what to do with it, or "".
func Binary(head []byte) (format Format, advice string) {
	for _, s := range signatures {
		if len(head) > s.offset && strings.HasPrefix(string(head[s.offset:]), s.magic) {
			return s.format, s.advice
		}
	}
	return "", ""
}

const matrixBanner = `(?i)^\s*%+ ?MatrixMarket`

// openings are how text formats start. A file that is named as delimited text is taken for one of them only if the
// opening is certain, since a field could look like the others.
var openings = []struct {
	format  Format
	certain bool
	pattern string
}{
	{MatrixMarket, true, matrixBanner},
	{JSON, true, `^\s*(\[\s*)?\{\s*"`},
	{GraphML, true, `(?s)^\s*(<[?!].*)?<(\w+:)?graphml[\s>]`},
	{"GEXF", true, `(?s)^\s*(<[?!].*)?<gexf[\s>]`},
	{"HTML", false, `(?i)^\s*<(!doctype html|html)`},
	{"XML", true, `^\s*<\?xml\s`},
	{DIMACS, false, `^\s*(c([ \t][^\r\n]*)?[\r\n]\s*)*p[ \t]+[a-z]+( [a-z]+)*([ \t]+\d+)+[ \t]*[\r\n]`},
	{NetworkX, false, `^\s*(#[^\r\n]*\s+)*[^\r\n{"]+[ \t]\{(\}|'[^\r\n]*': [^\r\n]*\})[ \t]*([\r\n]|$)`},
	{NetworkX, true, `^([^\r\n{",;]+[,;]){2}\{(\}|'[^\r\n]*': [^\r\n]*\})[ \t]*([\r\n]|$)`},
	{"GML", false, `^\s*((#|Creator|Version)[^\r\n]*\s+)*graph\s*\[`},
	{"Graphviz DOT", false, `(?s)^\s*((//|#)[^\r\n]*\s+|/\*.*?\*/\s*)*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{`},
	{"a Pajek network", false, `(?i)^\s*(%[^\r\n]*\s+)*\*(vertices|network)\s`},
	{"a UCINET DL file", false, `(?i)^\s*dl[\s,]+n\s*=`},
	{"a LEDA graph", false, `^\s*(#[^\r\n]*\s+)*LEDA\.GRAPH`},
	{"a GDF graph", true, `^nodedef>`},
	{"RDF in Turtle or N-Triples", false, `^\s*(#[^\r\n]*\s+)*(@prefix |@base |PREFIX \w*:|(<\S+>|_:\w+) <\S+> )`},
	{"a Cypher script", false, `^\s*(:begin\s|(CREATE|MERGE|MATCH) ?\(\w*[:)])`},
	{"an SQL script", false, `(?i)^\s*(--[^\r\n]*\s+)*(create table |insert into |begin transaction;|pragma \w+ ?=)`},
	{"XML", false, `^\s*<[A-Za-z][\w:]*(\s+[\w:]+="[^"]*")*>\s*<`},
}

// extensions name the formats that have no sure opening. Some would pass for edge lists, with wrong edges.
var extensions = map[string]Format{
	".json": JSON, ".jsonl": JSON, ".ndjson": JSON, ".graphml": GraphML, ".mtx": MatrixMarket, ".dimacs": DIMACS,
	".metis": "a METIS graph", ".adjlist": "a NetworkX adjacency list", ".tgf": "a graph in TGF",
	".g6": "a graph6 file", ".s6": "a sparse6 file", ".gml": "GML", ".gexf": "GEXF", ".orc": "an ORC file",
	".yaml": "YAML", ".yml": "YAML", ".ttl": "RDF in Turtle or N-Triples", ".nt": "RDF in Turtle or N-Triples",
}

// Extension returns the extension of a file's name in lower case, less any ".gz" or ".zst".
func Extension(name string) string {
	name = strings.TrimSuffix(strings.ToLower(name), ".gz")
	return filepath.Ext(strings.TrimSuffix(name, ".zst"))
}

// Format tells a file's format by its start or its name. It returns "" for what may be delimited text.
func (r *Reader) Format() Format {
	extension := Extension(r.Name)
	delimited := extension == ".csv" || extension == ".tsv"
	for i, pattern := range openingPatterns() {
		if (openings[i].certain || !delimited) && pattern.MatchString(r.Head) {
			return openings[i].format
		}
	}
	return extensions[extension]
}

// HasMatrixBanner reports whether the text opens as a Matrix Market file, whatever its name.
func (r *Reader) HasMatrixBanner() bool { return openingPatterns()[0].MatchString(r.Head) }

// openingPatterns compiles the patterns when they are first needed, so that no program pays for them as it starts.
var openingPatterns = sync.OnceValue(func() (patterns []*regexp.Regexp) {
	for _, opening := range openings {
		patterns = append(patterns, regexp.MustCompile(opening.pattern))
	}
	return patterns
})

// Unread is the problem of a file in a format that aplus does not read.
func Unread(name string, format Format) *Problem {
	return &Problem{
		File: name, Cause: "this is " + string(format) + ", which aplus does not read",
		Flags:   "save it as CSV, JSON or GraphML, or use --format if it is one of those",
		Options: "save it as CSV, or give the option DELIMITER if it is delimited text",
	}
}
