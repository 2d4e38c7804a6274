package fulltext

import (
	"slices"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext/query"
	"github.com/aplusdb/aplus/graphcore/fulltext/tokenize"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Content says where the text of the documents is kept. The index itself never keeps it.
type Content uint8

// The meanings of the content option.
const (
	OwnContent Content = iota
	ExternalContent
	Contentless
)

const (
	maxPrefixIndexes = 31
	maxPrefixLength  = 999
)

// Config is the parsed arguments of CREATE VIRTUAL TABLE ... USING fts5.
type Config struct {
	query.Schema
	// Unindexed says for each column whether it is only stored.
	Unindexed []bool
	// Prefixes are the lengths, in characters, of the prefixes that have lists of their own.
	Prefixes []int

	Content                    Content
	ContentTable, ContentRowid string

	ContentlessDelete, ContentlessUnindexed, ColumnSize bool

	tokenizerWords []string
}

// ParseConfig parses the module arguments of a table, each as it is spelt between the commas.
func ParseConfig(table string, args []string) (*Config, error) {
	if value.LowerASCII(table) == "rank" {
		return nil, fault.Errorf("reserved fts5 table name: %s", table)
	}
	c := &Config{ColumnSize: true}
	for _, arg := range args {
		if err := c.parseArgument(strings.TrimSpace(arg)); err != nil {
			return nil, err
		}
	}
	if c.ContentRowid == "" {
		c.ContentRowid = "rowid"
	}
	if err := c.validate(table); err != nil {
		return nil, err
	}
	var err error
	c.Tokenizer, err = tokenize.New(c.tokenizerWords)
	if err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Config) validate(table string) error {
	names := map[string]bool{value.LowerASCII(table): true}
	for _, column := range c.Columns {
		names[value.LowerASCII(column)] = true
	}
	switch {
	case c.ContentlessDelete && c.Content != Contentless:
		return fault.Errorf("contentless_delete=1 requires a contentless table")
	case c.ContentlessDelete && !c.ColumnSize:
		return fault.Errorf("contentless_delete=1 is incompatible with columnsize=0")
	case c.ContentlessUnindexed && c.Content != Contentless:
		return fault.Errorf("contentless_unindexed=1 requires a contentless table")
	case len(c.Columns) == 0 || len(names) <= len(c.Columns): // no column, or one name twice
		return fault.Errorf("vtable constructor failed: %s", table)
	}
	return nil
}

func isQuoted(s string) bool { return s != "" && strings.IndexByte("\"'`[", s[0]) >= 0 }

// cutWord returns the bareword or the quoted word that s starts with, and what follows it and its spaces.
func cutWord(s string) (word, rest string, ok bool) {
	size := query.BarewordSize(s)
	word, rest, ok = s[:size], s[size:], size > 0
	if isQuoted(s) {
		word, rest, ok = query.CutQuoted(s)
	}
	return word, strings.TrimLeft(rest, " "), ok
}

func (c *Config) parseArgument(arg string) error {
	name, rest, ok := cutWord(arg)
	rest, isOption := strings.CutPrefix(rest, "=")
	hasSetting := rest != ""
	setting := ""
	if ok && hasSetting {
		setting, rest, ok = cutWord(strings.TrimLeft(rest, " "))
	}
	switch folded := value.LowerASCII(name); {
	case !ok || rest != "" || isOption && isQuoted(arg):
		return fault.Errorf(`parse error in "%s"`, arg)
	case isOption:
		return c.setOption(name, setting)
	case folded == "rank" || folded == "rowid":
		return fault.Errorf("reserved fts5 column name: %s", name)
	case hasSetting && value.LowerASCII(setting) != "unindexed":
		return fault.Errorf("unrecognized column option: %s", setting)
	}
	c.Columns = append(c.Columns, name)
	c.Unindexed = append(c.Unindexed, hasSetting)
	return nil
}

// expand returns the position of the first name that starts with the abbreviation, or -1.
func expand(abbreviation string, names []string) int {
	return slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, value.LowerASCII(abbreviation)) })
}

// optionNames are in the order in which they claim an abbreviation.
var optionNames = strings.Fields(
	"prefix tokenize content contentless_delete contentless_unindexed content_rowid columnsize locale detail tokendata")

func (c *Config) setOption(abbreviation, setting string) error {
	i := expand(abbreviation, optionNames)
	if i < 0 {
		return fault.Errorf(`unrecognized option: "%s"`, abbreviation)
	}
	switch optionNames[i] {
	case "prefix":
		return c.addPrefixes(setting)
	case "tokenize":
		return c.setTokenizer(setting)
	case "content":
		if c.Content != OwnContent {
			return fault.Errorf("multiple content=... directives")
		}
		c.Content, c.ContentTable = ExternalContent, setting
		if setting == "" {
			c.Content = Contentless
		}
	case "content_rowid":
		if c.ContentRowid != "" {
			return fault.Errorf("multiple content_rowid=... directives")
		}
		c.ContentRowid = setting
	case "detail":
		detail := expand(setting, []string{"full", "columns", "none"})
		if detail < 0 || setting == "" {
			return fault.Errorf("malformed detail=... directive")
		}
		c.Detail = query.Detail(detail)
	default:
		return c.setFlag(optionNames[i], setting)
	}
	return nil
}

// setFlag passes over tokendata, which matters only to tokenizers that put a zero byte in their terms.
func (c *Config) setFlag(name, setting string) error {
	on := setting == "1"
	switch {
	case !on && setting != "0":
		return fault.Errorf("malformed %s=... directive", name)
	case name == "contentless_delete":
		c.ContentlessDelete = on
	case name == "contentless_unindexed":
		c.ContentlessUnindexed = on
	case name == "columnsize":
		c.ColumnSize = on
	case name == "locale" && on:
		return fault.Errorf("fts5: locale=1 is not supported")
	}
	return nil
}

func (c *Config) addPrefixes(list string) error {
	for list = strings.TrimLeft(list, " "); list != ""; {
		rest := strings.TrimLeft(list, "0123456789")
		length, err := strconv.Atoi(list[:len(list)-len(rest)])
		switch {
		case rest == list || strings.Trim(rest, " ") == ",":
			return fault.Errorf("malformed prefix=... directive")
		case len(c.Prefixes) == maxPrefixIndexes:
			return fault.Errorf("too many prefix indexes (max %d)", maxPrefixIndexes)
		case err != nil || length < 1 || length > maxPrefixLength:
			return fault.Errorf("prefix length out of range (max %d)", maxPrefixLength)
		case !slices.Contains(c.Prefixes, length):
			c.Prefixes = append(c.Prefixes, length)
		}
		list = strings.TrimLeft(strings.TrimPrefix(strings.TrimLeft(rest, " "), ","), " ")
	}
	return nil
}

func (c *Config) setTokenizer(text string) error {
	if c.tokenizerWords != nil {
		return fault.Errorf("multiple tokenize=... directives")
	}
	c.tokenizerWords = []string{}
	for text = strings.TrimLeft(text, " "); text != ""; {
		word, rest, ok := cutWord(text)
		if !ok || isQuoted(text) && text[0] != '\'' {
			return fault.Errorf("parse error in tokenize directive")
		}
		c.tokenizerWords = append(c.tokenizerWords, word)
		text = rest
	}
	return nil
}
