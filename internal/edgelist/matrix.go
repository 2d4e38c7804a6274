package edgelist

import (
	"slices"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

// valueNames are the columns that follow src and dst, for each kind of entry.
var valueNames = map[string][]string{
	"pattern": {}, "integer": {"weight"}, "unsigned-integer": {"weight"}, "real": {"weight"}, "double": {"weight"},
	"complex": {"weight", "imaginary"},
}

// matrix is the state of reading a Matrix Market file.
type matrix struct {
	*Reader
	symmetry      string
	dense         bool
	sizes         [2]int64 // rows and columns
	stated, found int64    // entries
	row, column   int64    // of the last entry of a dense matrix
	mirror        bool     // the last entry has yet to be given the other way round
}

// NewMatrixMarket reads a matrix as an edge from row to column for each entry. A symmetric file holds one triangle,
// so its other entries are added. The zeros of a dense matrix are no edges.
func NewMatrixMarket(in *textfile.Reader) (*Reader, error) {
	m := &matrix{Reader: &Reader{in: in}}
	if err := m.readBanner(); err != nil {
		return nil, err
	}
	m.next = m.entry
	return m.Reader, m.readSize()
}

func (m *matrix) readBanner() error {
	words, err := m.nextLine("")
	if err != nil {
		return err
	}
	banner := strings.Fields(strings.ToLower(strings.TrimLeft(strings.Join(words, " "), "%")))
	if len(banner) != 5 || banner[0] != "matrixmarket" || banner[1] != "matrix" ||
		banner[2] != "coordinate" && banner[2] != "array" || valueNames[banner[3]] == nil ||
		!slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, banner[4]) {
		return m.unexpected("a Matrix Market banner such as %%MatrixMarket matrix coordinate real general", words)
	}
	m.dense, m.symmetry = banner[2] == "array", banner[4]
	m.Names = append([]string{"src", "dst"}, valueNames[banner[3]]...)
	m.Kind = "Matrix Market, " + strings.Join(banner[2:], " ")
	if m.symmetry != "general" {
		m.Kind += "; an entry off the diagonal is an edge each way"
	}
	if m.dense {
		m.Kind += "; zeros are no edges"
	}
	return nil
}

func (m *matrix) readSize() error {
	words, err := m.nextLine("%")
	if err != nil {
		return err
	}
	size := counts(words)
	switch {
	case m.dense && len(size) != 2:
		return m.unexpected("the numbers of rows and columns", words)
	case !m.dense && len(size) != 3:
		return m.unexpected("the numbers of rows, columns and entries", words)
	case m.symmetry != "general" && size[0] != size[1]:
		return m.problem("a %s matrix must be square", m.symmetry)
	case !m.dense:
		m.stated = size[2]
	case m.symmetry == "general":
		m.stated = size[0] * size[1]
	case m.symmetry == "skew-symmetric":
		m.stated = size[0] * (size[0] - 1) / 2
	default:
		m.stated = size[0] * (size[0] + 1) / 2
	}
	m.sizes, m.row = [2]int64{size[0], size[1]}, size[0]
	return nil
}

func (m *matrix) entry() ([]cell.Field, error) {
	if m.mirror {
		m.mirror = false
		return m.mirrored(), nil
	}
	for {
		words, err := m.nextLine("%")
		switch {
		case err != nil, words == nil && m.found == m.stated:
			return nil, err
		case words == nil:
			return nil, m.problem("the file ends after %d of the %d entries that it states", m.found, m.stated)
		case m.found == m.stated:
			return nil, m.problem("the file has more than the %d entries that it states", m.stated)
		}
		m.found++
		if m.dense {
			words = append(m.advance(), words...)
		}
		fields, err := m.edge(words, m.sizes)
		if err != nil {
			return nil, err
		}
		if !m.dense || slices.ContainsFunc(words[2:], isNonzero) {
			m.mirror = m.symmetry != "general" && words[0] != words[1]
			return fields, nil
		}
	}
}

// advance returns the next place of a dense matrix, which goes down each column: from the top, or from the diagonal.
func (m *matrix) advance() []string {
	m.row++
	if m.row > m.sizes[0] {
		m.column++
		switch m.symmetry {
		case "general":
			m.row = 1
		case "skew-symmetric":
			m.row = m.column + 1
		default:
			m.row = m.column
		}
	}
	return []string{strconv.FormatInt(m.row, 10), strconv.FormatInt(m.column, 10)}
}

// mirrored turns the last entry into the one across the diagonal.
func (m *matrix) mirrored() []cell.Field {
	f := m.fields
	f[0], f[1] = f[1], f[0]
	for i := 2; i < len(f); i++ {
		if m.symmetry == "skew-symmetric" || m.symmetry == "hermitian" && m.Names[i] == "imaginary" {
			f[i].Text = negated(f[i].Text)
		}
	}
	return f
}

func isNonzero(number string) bool {
	x, err := strconv.ParseFloat(number, 64)
	return x != 0 || err != nil
}

func negated(number string) string {
	positive, negative := strings.CutPrefix(number, "-")
	if negative || number == "" || !isNonzero(number) {
		return positive
	}
	return "-" + strings.TrimPrefix(number, "+")
}
