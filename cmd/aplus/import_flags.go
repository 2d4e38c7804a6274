package main

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/aplusdb/aplus/cmd/aplus/internal/importer"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/delimited"
)

// importFlags are the flags as typed. Those that need no reading go straight into the options.
type importFlags struct {
	importer.Options
	encoding, decimal, dates string
	escape                   string
	header, noHeader, quiet  bool
	skip, footer             int
	types, references        []string
}

func (f *importFlags) define(flags *pflag.FlagSet) {
	flags.SortFlags = false
	flags.StringVar(&f.Format, "format", "", "the file's `FORMAT`: "+strings.Join(importer.Formats, ", "))
	flags.StringVar(&f.Sheet, "sheet", "", "the `NAME` of a workbook's sheet; the default is the first")
	flags.StringVar(&f.encoding, "encoding", "", "the `NAME` of its encoding, such as windows-1251 or shift_jis")
	flags.StringVar(&f.Layout.Delimiter, "delimiter", "", "the `TEXT` between fields, or tab, or whitespace")
	flags.BoolVar(&f.header, "header", false, "the table's first line names the columns")
	flags.BoolVar(&f.noHeader, "no-header", false, "its first line is data")
	flags.StringVar(&f.HeaderFile, "header-file", "", "the header is in this `FILE`")
	flags.IntVar(&f.skip, "skip", 0, "leave out the first `N` lines")
	flags.IntVar(&f.footer, "skip-footer", 0, "leave out the last `N` rows")
	flags.BoolVar(&f.Layout.NoQuotes, "no-quotes", false, "quotes are ordinary characters")
	flags.StringVar(&f.escape, "escape", "", "the `STYLE` of a quote within quotes: backslash or double")
	flags.StringArrayVar(&f.Nulls, "null", nil, "`TEXT` that means no value, besides nothing and \\N; may be repeated")
	flags.StringVar(&f.decimal, "decimal", "", "the decimal `MARK`: . or ,")
	flags.StringVar(&f.dates, "dates", "", "the `ORDER` of dates: dmy, mdy, ymd, or serial for day numbers")
	flags.BoolVar(&f.Verbatim, "verbatim", false, "keep spaces around fields, and accents apart from their letters")
	flags.StringSliceVar(&f.Columns, "columns", nil, "the `NAMES` of the file's columns, in order")
	flags.StringSliceVar(&f.Ignore, "ignore", nil, "`COLUMNS` to leave out")
	flags.StringArrayVar(&f.types, "type", nil, "`COLUMN=TYPE`,...: "+strings.Join(importer.Types, ", "))
	flags.StringSliceVar(&f.Key, "key", nil, "the `COLUMNS` of the primary key, or none")
	flags.StringSliceVar(&f.Endpoints, "endpoints", nil, "the columns `SOURCE,DESTINATION` of an edge table, or none")
	flags.StringArrayVar(&f.references, "references", nil, "foreign keys: `COLUMN=TABLE`,... or COLUMN=TABLE(COLUMN)")
	flags.StringVar(&f.Vertices, "vertices", "", "the `TABLE` for the nodes of a graph file; the default is TABLE_vertex")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "show no progress and no report")
}

func (f *importFlags) options(flags *pflag.FlagSet) (o importer.Options, err error) {
	for _, read := range []func(*pflag.FlagSet) error{f.readLayout, f.readSpellings, f.readTable} {
		if err := read(flags); err != nil {
			return o, err
		}
	}
	return f.Options, nil
}

var escapes = map[string]delimited.Escape{
	"backslash": delimited.Backslash, `\`: delimited.Backslash, "double": delimited.Doubled, `"`: delimited.Doubled,
}

func (f *importFlags) readLayout(flags *pflag.FlagSet) error {
	if word, ok := map[string]string{"tab": "\t", `\t`: "\t", "whitespace": delimited.Whitespace}[f.Layout.Delimiter]; ok {
		f.Layout.Delimiter = word
	}
	if flags.Changed("header") || f.noHeader {
		f.Layout.Header = &f.header
	}
	if flags.Changed("skip") {
		f.Layout.Skip = &f.skip
	}
	if flags.Changed("skip-footer") {
		f.Layout.Footer = &f.footer
	}
	f.Layout.Escape = escapes[f.escape]
	switch err := delimited.CheckDelimiter(f.Layout.Delimiter); {
	case err != nil:
		return misuse{err}
	case f.Format != "" && !slices.Contains(importer.Formats, f.Format):
		return misusef("--format takes one of %s", strings.Join(importer.Formats, ", "))
	case f.escape != "" && f.Layout.Escape == 0:
		return misusef("--escape takes backslash or double")
	case f.HeaderFile == "-":
		return misusef("--header-file takes a file, and not standard input")
	case f.HeaderFile != "" && f.header:
		return misusef("choose one of --header and --header-file")
	case f.header && f.noHeader:
		return misusef("choose one of --header and --no-header")
	case f.skip < 0 || f.footer < 0:
		return misusef("--skip and --skip-footer cannot be negative")
	}
	return nil
}

// codePages are the names that Windows gives encodings, where the web has others.
var codePages = map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5"}

func (f *importFlags) readSpellings(*pflag.FlagSet) (err error) {
	if name, ok := codePages[strings.ToLower(f.encoding)]; ok {
		f.encoding = name
	}
	if f.encoding != "" {
		f.Encoding, err = htmlindex.Get(f.encoding)
		if err != nil {
			return misusef("unknown encoding %q: try utf-8, utf-16le, windows-1252, iso-8859-2, gbk or shift_jis", f.encoding)
		}
	}
	if f.decimal == "." || f.decimal == "," {
		f.Style.Decimal = f.decimal[0]
	} else if f.decimal != "" {
		return misusef("--decimal takes . or ,")
	}
	for order := cell.DayFirst; order <= cell.Serial; order <<= 1 {
		if strings.EqualFold(f.dates, order.String()) {
			f.Style.Dates = order
		}
	}
	if f.dates != "" && f.Style.Dates == 0 {
		return misusef("--dates takes dmy, mdy, ymd or serial")
	}
	return nil
}

func (f *importFlags) readTable(*pflag.FlagSet) (err error) {
	if ends := f.Endpoints; ends != nil && !slices.Equal(ends, []string{importer.None}) &&
		(len(ends) != 2 || strings.EqualFold(ends[0], ends[1])) {
		return misusef("--endpoints takes two columns, or none")
	}
	f.References, err = pairs("--references takes COLUMN=TABLE", f.references)
	if err != nil {
		return err
	}
	f.Types, err = pairs("--type takes COLUMN=TYPE", f.types)
	if err != nil {
		return err
	}
	for i, pair := range f.Types {
		f.Types[i][1] = strings.ToUpper(pair[1])
		if !slices.Contains(importer.Types, f.Types[i][1]) {
			return misusef("unknown type %s: the types are %s", pair[1], strings.Join(importer.Types, ", "))
		}
	}
	return nil
}

// pairs reads lists such as a=1,b=2. A comma before an equals sign is part of the name.
func pairs(usage string, lists []string) (all [][2]string, err error) {
	for _, list := range lists {
		for more := true; more; {
			var pair [2]string
			pair[0], list, _ = strings.Cut(list, "=")
			pair[1], list, more = strings.Cut(list, ",")
			if pair[0] == "" || pair[1] == "" {
				return nil, misusef("%s", usage)
			}
			all = append(all, [2]string{strings.TrimSpace(pair[0]), strings.TrimSpace(pair[1])})
		}
	}
	return all, nil
}
