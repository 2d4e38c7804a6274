package edgelist

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

// arcValues name the numbers after an arc's ends, for the problems whose graphs are directed.
var arcValues = map[string][]string{
	"sp": {"weight"}, "max": {"capacity"}, "min": {"low", "capacity", "cost"}, "asn": {"cost"},
}

// undirected are the problems whose edges have no direction, and may have a weight.
var undirected = []string{"edge", "edges", "col", "clq", "mat", "tw", "td", "ds", "cep"}

// dimacs is the state of reading a DIMACS file.
type dimacs struct {
	*Reader
	vertices, stated, found int64
	directed                bool
	ahead                   []string // the first edge
}

// NewDIMACS reads the graph of a DIMACS problem: shortest paths, flows, assignment, cliques or colouring.
func NewDIMACS(in *textfile.Reader) (*Reader, error) {
	d := &dimacs{Reader: &Reader{in: in}}
	words, err := d.nextLine("c")
	if err != nil {
		return nil, err
	}
	if len(words) < 4 || words[0] != "p" {
		return nil, d.unexpected(`a DIMACS problem line such as "p sp 4 3"`, words)
	}
	problem, size := words[1], counts(words[2:])
	d.directed = arcValues[problem] != nil
	if len(size) != 2 || !d.directed && !slices.Contains(undirected, problem) {
		return nil, d.problem("this is a DIMACS file of the kind %s, which holds no graph that aplus reads",
			textfile.Quote(strings.Join(words, " ")))
	}
	d.vertices, d.stated = size[0], size[1]
	d.Names, d.Kind = append([]string{"src", "dst"}, arcValues[problem]...), "DIMACS, "+problem
	d.ahead, err = d.nextEdge()
	if !d.directed {
		d.Kind += "; undirected, and each edge is stored once, as it is written"
	}
	if !d.directed && len(d.ahead) == 3 {
		d.Names = append(d.Names, "weight")
	}
	d.next = d.arc
	return d.Reader, err
}

// nextEdge returns the numbers of the next edge, or nil at the end.
func (d *dimacs) nextEdge() ([]string, error) {
	for {
		words, err := d.nextLine("c")
		switch {
		case words == nil:
			return nil, err
		case words[0] == "a" || words[0] == "e":
			return words[1:], nil
		case words[0] != "n":
			return words, nil // the PACE challenges leave the letter out
		case d.NodeLines < 2:
			d.FirstNodes = append(d.FirstNodes, strings.Join(words, " "))
		}
		d.NodeLines++
	}
}

func (d *dimacs) arc() (fields []cell.Field, err error) {
	words := d.ahead
	d.ahead = nil
	if words == nil {
		words, err = d.nextEdge()
	}
	if err != nil {
		return nil, err
	}
	if words != nil {
		d.found++
		return d.edge(words, [2]int64{d.vertices, d.vertices})
	}
	// Files of undirected graphs differ on whether an edge counts once or for each direction.
	if d.found == d.stated || !d.directed && (d.found == 2*d.stated || 2*d.found == d.stated) {
		return nil, nil
	}
	return nil, d.problem("the file has %d edges, but its problem line states %d", d.found, d.stated)
}
