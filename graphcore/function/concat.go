package function

import (
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// concatState serves group_concat and string_agg. Its text only ever grows at the end, so Result need not copy it.
type concatState struct {
	text  strings.Builder
	start int // where the result starts in text, after the values that Inverse has removed
	count int // of the values in the result
	// Inverse needs the length of each separator in the result. The first count-1-len(later) of them have the
	// length usual, and later holds those from the first that differed. So one constant separator takes no memory.
	usual int
	later []int32
}

// firstConcatSize is the room that a group starts with, in values as long as its first, up to maxFirstConcatSize
// bytes. It saves the smallest steps of growth.
const (
	firstConcatSize    = 4
	maxFirstConcatSize = 256
)

func separatorOf(args []value.Value) string {
	if len(args) == 2 {
		return args[1].AsText()
	}
	return ","
}

func (s *concatState) Step(args []value.Value) error {
	if args[0].IsNull() {
		return nil
	}
	item, separator := args[0].AsText(), ""
	if s.count > 0 {
		separator = separatorOf(args)
	}
	added := len(separator) + len(item)
	if err := chars.CheckLength(int64(s.text.Len() - s.start + added)); err != nil {
		return err
	}
	switch {
	case s.count == 0:
		s.text.Grow(min(firstConcatSize*(added+1), maxFirstConcatSize))
	case s.count == 1:
		s.usual = len(separator)
	case len(s.later) > 0 || len(separator) != s.usual:
		s.later = append(s.later, int32(len(separator)))
	}
	s.text.Grow(added) // doubles, where a write would grow a long text by only a quarter
	s.text.WriteString(separator)
	s.text.WriteString(item)
	s.count++
	return nil
}

func (s *concatState) StepAll(args [][]value.Value, room []byte) ([]byte, error) {
	added := room[:0]
	for i, v := range args[0] {
		switch {
		case v.IsNull():
			continue
		case s.count > 0 && len(args) == 1:
			added = append(added, ',')
		case s.count > 0:
			added = append(added, args[1][i].AsText()...)
		}
		if v.IsInt() {
			added = strconv.AppendInt(added, v.Int(), 10)
		} else {
			added = append(added, v.AsText()...)
		}
		s.count++
		if err := chars.CheckLength(int64(s.text.Len() + len(added))); err != nil {
			return added, err
		}
	}
	s.text.Grow(len(added))
	s.text.Write(added)
	return added, nil
}

func (s *concatState) Inverse(args []value.Value) error {
	if args[0].IsNull() {
		return nil
	}
	s.start += len(args[0].AsText())
	s.count--
	switch {
	case s.count > len(s.later):
		s.start += s.usual
	case s.count > 0:
		s.start += int(s.later[0])
		s.later = s.later[1:]
	}
	// A frame that slides on would otherwise keep all that it has passed.
	if s.start > s.text.Len()/2 {
		kept := s.text.String()[s.start:]
		s.text.Reset()
		s.text.WriteString(kept)
		s.start = 0
	}
	return nil
}

func (s *concatState) Result() (value.Value, error) {
	if s.count == 0 {
		return value.Value{}, nil
	}
	return value.NewText(s.text.String()[s.start:]), nil
}
