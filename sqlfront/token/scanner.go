package token

import "strings"

const byteOrderMark = "\xef\xbb\xbf"

// Scanner reads tokens one at a time.
type Scanner struct {
	src         string
	pos         int
	openComment bool
}

// NewScanner returns a scanner that starts at the given offset of src.
func NewScanner(src string, offset int) *Scanner { return &Scanner{src: src, pos: offset} }

// Seek makes the scanner go on from the given offset.
func (s *Scanner) Seek(offset int) { s.pos = offset }

// SkipByte moves past blanks and then, if it comes next, past the byte c.
func (s *Scanner) SkipByte(c byte) {
	s.skipBlank()
	if s.peek(0) == c {
		s.pos++
	}
}

// InComment reports whether the text ended inside a block comment.
func (s *Scanner) InComment() bool { return s.openComment }

// Next returns the next token, or one of kind EOF.
func (s *Scanner) Next() Token {
	s.skipBlank()
	start := s.pos
	kind := s.scan()
	return Token{Kind: kind, Pos: start, Text: s.src[start:s.pos]}
}

// peek returns the byte n places ahead, or 0 at the end.
func (s *Scanner) peek(n int) byte {
	if s.pos+n < len(s.src) {
		return s.src[s.pos+n]
	}
	return 0
}

func (s *Scanner) skipWhile(class func(byte) bool) {
	for s.pos < len(s.src) && class(s.src[s.pos]) {
		s.pos++
	}
}

// skipPast moves beyond the next end, or else to the end of the text.
func (s *Scanner) skipPast(end string) (found bool) {
	i := strings.Index(s.src[s.pos:], end)
	if i < 0 {
		s.pos = len(s.src)
		return false
	}
	s.pos += i + len(end)
	return true
}

func (s *Scanner) skipBlank() {
	for {
		switch c := s.peek(0); {
		case isSpace(c):
			s.pos++
		case c == '-' && s.peek(1) == '-':
			s.skipPast("\n")
		case c == '/' && s.peek(1) == '*' && s.pos+2 < len(s.src):
			s.pos += 2
			s.openComment = !s.skipPast("*/")
		case c == byteOrderMark[0] && strings.HasPrefix(s.src[s.pos:], byteOrderMark):
			s.pos += len(byteOrderMark)
		default:
			return
		}
	}
}

func (s *Scanner) scan() Kind {
	switch c := s.peek(0); {
	case s.pos >= len(s.src):
		return EOF
	case isDigit(c), c == '.' && isDigit(s.peek(1)):
		return s.number()
	case c == '\'':
		return s.quoted("'", String)
	case c == '"':
		return s.quoted(`"`, QuotedName)
	case c == '`':
		return s.quoted("`", QuotedName)
	case c == '[':
		return legal(s.skipPast("]"), QuotedName)
	case upper(c) == 'X' && s.peek(1) == '\'':
		return s.blob()
	case c == '?':
		s.pos++
		s.skipWhile(isDigit)
		return Param
	case c == ':', c == '@', c == '$':
		s.pos++
		named := isWordByte(s.peek(0))
		s.skipWhile(isWordByte)
		return legal(named, Param)
	case isWordByte(c):
		s.skipWhile(isWordByte)
		return Word
	}
	return s.symbol()
}

func (s *Scanner) quoted(quote string, kind Kind) Kind {
	for s.peek(0) == quote[0] {
		s.pos++
		if !s.skipPast(quote) {
			return Illegal
		}
	}
	return kind
}

func (s *Scanner) blob() Kind {
	s.pos += 2
	start := s.pos
	s.skipWhile(isHexDigit)
	whole := s.peek(0) == '\'' && (s.pos-start)%2 == 0
	s.skipPast("'")
	return legal(whole, Blob)
}

func (s *Scanner) number() Kind {
	kind := Integer
	if s.peek(0) == '0' && upper(s.peek(1)) == 'X' && isHexDigit(s.peek(2)) {
		s.pos += 2
		s.digits(isHexDigit)
	} else {
		s.digits(isDigit)
		if s.peek(0) == '.' {
			kind = Float
			s.pos++
			s.digits(isDigit)
		}
		signed := s.peek(1) == '+' || s.peek(1) == '-'
		if upper(s.peek(0)) == 'E' && (isDigit(s.peek(1)) || signed && isDigit(s.peek(2))) {
			kind = Float
			s.pos++
			if signed {
				s.pos++
			}
			s.digits(isDigit)
		}
	}
	ends := !isWordByte(s.peek(0))
	s.skipWhile(isWordByte)
	return legal(ends, kind)
}

// digits skips digits, and single underscores between them.
func (s *Scanner) digits(class func(byte) bool) {
	for class(s.peek(0)) {
		s.pos++
		if s.peek(0) == '_' && class(s.peek(1)) {
			s.pos++
		}
	}
}

func (s *Scanner) symbol() Kind {
	rest := s.src[s.pos:]
	if strings.IndexByte("-|<>=!", rest[0]) >= 0 {
		for _, long := range [...]string{"->>", "->", "||", "<<", ">>", "<=", ">=", "<>", "==", "!="} {
			if strings.HasPrefix(rest, long) {
				s.pos += len(long)
				return Symbol
			}
		}
	}
	s.pos++
	return legal(strings.IndexByte("(),;.+-*/%=<>&|~", rest[0]) >= 0, Symbol)
}

func legal(ok bool, kind Kind) Kind {
	if ok {
		return kind
	}
	return Illegal
}

func isSpace(c byte) bool    { return c == ' ' || c == '\t' || c == '\n' || c == '\f' || c == '\r' }
func isDigit(c byte) bool    { return '0' <= c && c <= '9' }
func isHexDigit(c byte) bool { return isDigit(c) || 'A' <= upper(c) && upper(c) <= 'F' }

func isWordByte(c byte) bool {
	return 'A' <= upper(c) && upper(c) <= 'Z' || isDigit(c) || c == '_' || c == '$' || c >= 0x80
}
