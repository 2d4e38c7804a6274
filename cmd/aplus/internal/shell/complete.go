package shell

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// ownWords are the keywords and names that SQLite lacks.
var ownWords = strings.Fields(`ADVISE BITMAP COLUMNS COPY DELIMITER DESTINATION GRAPH GRAPH_TABLE HEADER INDEXES MINMAX
	PROPERTY RECONFIGURE SORT aplus_indexes sqlite_master`)

// complete returns a line's text before the word at the cursor, what that word may become, and the rest.
func (s *Shell) complete(line string, cursor int) (head string, completions []string, tail string) {
	before, tail := string([]rune(line)[:cursor]), string([]rune(line)[cursor:])
	name, argument, spaced := strings.Cut(before, " ")
	head = strings.TrimRightFunc(before, func(r rune) bool {
		return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r)
	})
	var words []string
	switch word := before[len(head):]; {
	case strings.HasPrefix(name, ".") && !spaced:
		head = ""
		for _, c := range s.commands() {
			words = append(words, c.name)
		}
	case name == ".read" || name == ".output":
		head, words = name+" ", files(argument)
	case name == ".mode":
		words = render.Modes
	case strings.HasPrefix(name, "."):
		words = s.names(false)
	case word == "" && !strings.HasSuffix(head, "."):
		return before, []string{"  "}, tail // as in pasted SQL that is indented with tabs
	case strings.HasSuffix(head, "."):
		words = s.names(true)
	default:
		words = s.wordsAfter(head, word)
	}
	typed := strings.ToLower(before[len(head):])
	for _, word := range words {
		if strings.HasPrefix(strings.ToLower(strings.TrimPrefix(word, `"`)), typed) && render.Visible(word, "") == word {
			completions = append(completions, word)
		}
	}
	slices.Sort(completions)
	completions = slices.Compact(completions)
	// The editor replaces the word by what the completions have in common, which must not be less.
	for i, word := range completions {
		if len(completions) > 1 && len(word) >= len(typed) && strings.EqualFold(word[:len(typed)], typed) {
			completions[i] = before[len(head):] + word[len(typed):]
		}
	}
	return head, completions, tail
}

// wordsAfter returns what may follow some SQL, with keywords in the case of what is typed.
func (s *Shell) wordsAfter(head, typed string) []string {
	words := s.names(false)
	if previous := strings.Fields(strings.ToUpper(head)); len(previous) > 0 &&
		slices.Contains([]string{"FROM", "JOIN", "INTO", "UPDATE", "COPY"}, previous[len(previous)-1]) {
		return append(words, "aplus_indexes", "sqlite_master", "GRAPH_TABLE")
	}
	for _, keyword := range slices.Concat(token.Keywords(), ownWords) {
		if typed == strings.ToLower(typed) {
			keyword = strings.ToLower(keyword)
		}
		words = append(words, keyword)
	}
	return append(words, s.names(true)...)
}

// names returns those of all tables and views, or of all columns.
func (s *Shell) names(columns bool) (names []string) {
	schema, err := s.DB.Catalog()
	if err != nil {
		return nil // the next statement will say why
	}
	tables := schema.Tables()
	for _, f := range schema.FullTexts() {
		tables = append(tables, f.Row)
	}
	for _, t := range tables {
		for i := 0; columns && i < len(t.Columns); i++ {
			names = append(names, token.QuoteNameIfNeeded(t.Columns[i].Name))
		}
		if !columns {
			names = append(names, token.QuoteNameIfNeeded(t.Name))
		}
	}
	for _, v := range schema.Views() {
		if !columns {
			names = append(names, token.QuoteNameIfNeeded(v.Name))
		}
	}
	return names
}

func files(typed string) (names []string) {
	folder, _ := filepath.Split(typed)
	entries, _ := os.ReadDir(filepath.Clean(folder)) // a folder that cannot be read has nothing to offer
	for _, entry := range entries {
		name := folder + entry.Name()
		if entry.IsDir() {
			name += string(filepath.Separator)
		}
		if strings.HasPrefix(name, typed) {
			names = append(names, name)
		}
	}
	return names
}
