package textsearch

import (
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Match is "column MATCH text", called with the text first, until a search takes the condition over. So it runs only
// where none could.
var Match = &function.Scalar{
	Name: "match", MinArgs: 2, MaxArgs: 2, Deterministic: true,
	Call: func(*function.Context, []value.Value) (value.Value, error) {
		return value.Value{}, fault.Errorf("unable to use function MATCH in the requested context")
	},
}

// The number of arguments that SQL gives the functions, the table included.
const (
	HighlightArgs = 4
	SnippetArgs   = 6
)

// Highlight returns the function of a table. It takes a Places column in the place of the table, and all declared
// columns behind the arguments that SQL gives it.
func Highlight(config *fulltext.Config) *function.Scalar {
	return marking("highlight", HighlightArgs+len(config.Columns), func(args []value.Value) (value.Value, error) {
		column, texts := int(int32(args[1].AsInt())), args[HighlightArgs:]
		if column < 0 || column >= len(texts) {
			return value.NewText(""), nil
		}
		if texts[column].IsNull() {
			return value.Value{}, nil
		}
		markup := fulltext.Markup{Open: args[2].AsText(), Close: args[3].AsText()}
		marked, err := config.Highlight(fulltext.Places(args[0].Str()), column, texts[column].AsText(), markup)
		return value.NewText(marked), err
	})
}

// Snippet is like Highlight.
func Snippet(config *fulltext.Config) *function.Scalar {
	return marking("snippet", SnippetArgs+len(config.Columns), func(args []value.Value) (value.Value, error) {
		values, texts := args[SnippetArgs:], make([]string, len(config.Columns))
		for i, v := range values {
			texts[i] = v.AsText()
		}
		markup := fulltext.Markup{Open: args[2].AsText(), Close: args[3].AsText(), Ellipsis: args[4].AsText()}
		column, size := int(int32(args[1].AsInt())), int(int32(args[5].AsInt()))
		snippet, chosen, err := config.Snippet(fulltext.Places(args[0].Str()), column, texts, markup, size)
		if err != nil || values[chosen].IsNull() {
			return value.Value{}, err
		}
		return value.NewText(snippet), nil
	})
}

func marking(name string, args int, call func([]value.Value) (value.Value, error)) *function.Scalar {
	return &function.Scalar{
		Name: name, MinArgs: args, MaxArgs: args, Deterministic: true,
		Call: func(_ *function.Context, args []value.Value) (value.Value, error) { return call(args) },
	}
}
