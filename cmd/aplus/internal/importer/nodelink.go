package importer

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/jsonl"
	"github.com/aplusdb/aplus/cmd/aplus/internal/format/keyed"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/tabular"
	"github.com/aplusdb/aplus/internal/textfile"
)

// nodeLink is how a JSON document holds a graph, as NetworkX, D3, vis.js and graphology write it.
type nodeLink struct {
	edges    string   // the key of the array of edges
	key      string   // of the field that identifies a node; empty if edges refer to nodes by position
	ends     []string // the keys of an edge's source and target
	findings []Finding
}

// jsonFormat tells a graph from a table's objects, and keeps what it learns of a graph.
func (j *job) jsonFormat(f *file) (textfile.Format, error) {
	var members []jsonl.Member
	err := j.inspect(f, func(text *textfile.Reader) (err error) {
		members, err = jsonl.Outline(text)
		return err
	})
	if err != nil {
		return "", err
	}
	has := func(key string, values ...string) bool {
		return slices.ContainsFunc(members, func(m jsonl.Member) bool {
			return m.Key == key && slices.Contains(values, m.Value)
		})
	}
	hasObjects := func(key string) bool { return has(key, "[{", "[]") }
	edgeKeys := []string{"links", "edges"}
	edges := slices.IndexFunc(edgeKeys, hasObjects)
	var other textfile.Format
	switch {
	case hasObjects("nodes") && edges >= 0:
		return nodeLinkJSON, j.studyNodeLink(f, edgeKeys[edges], members)
	case hasObjects("nodes") && has("adjacency", "["):
		other = "a graph in NetworkX's adjacency JSON"
	case has("elements", "{") && (len(members) == 1 || has("data", "{", "{}", "[", "[]")):
		other = "a graph in Cytoscape's JSON"
	case len(members) == 1 && (has("graph", "{") || has("graphs", "[{")):
		other = "a graph in the JSON Graph Format"
	case j.Format != "":
		return "", &textfile.Problem{File: f.name, Cause: `node-link JSON has the arrays "nodes", and "links" or "edges"`}
	default:
		return textfile.JSON, nil
	}
	problem := textfile.Unread(f.name, other)
	problem.Flags = "save it as node-link JSON or GraphML, or use --format jsonl to store it as one row"
	return "", problem
}

func (j *job) studyNodeLink(f *file, edges string, members []jsonl.Member) error {
	node, err := j.firstObject(f, "nodes")
	if err != nil {
		return err
	}
	edge, err := j.firstObject(f, edges)
	if err != nil {
		return err
	}
	graph := &nodeLink{edges: edges, ends: []string{"source", "target"}, findings: describeMembers(members, edges)}
	if !slices.Contains(edge.Names, "source") && slices.Contains(edge.Names, "from") {
		graph.ends = []string{"from", "to"}
	}
	source := slices.Index(edge.Names, graph.ends[0])
	switch {
	case edge.Names != nil && (source < 0 || !slices.Contains(edge.Names, graph.ends[1])):
		return &textfile.Problem{
			File: f.name, Cause: `the first of the graph's edges has neither "source" and "target" nor "from" and "to"`,
			Flags: "rename its keys, or use --format jsonl to store the file as one row",
		}
	case node.Names == nil || slices.Contains(node.Names, "id"):
		graph.key = "id"
	case slices.Contains(node.Names, "key"):
		graph.key = "key"
	case slices.Contains(node.Names, "name") && source >= 0 && edge.Fields[source].Form == cell.String:
		graph.key = "name"
	}
	j.nodeLinks[f] = graph
	return nil
}

// firstObject returns the first object in one of a document's arrays. It has no names if there is none.
func (j *job) firstObject(f *file, array string) (*keyed.Record, error) {
	record := keyed.New()
	return record, j.inspect(f, func(text *textfile.Reader) error {
		r, err := jsonl.NewMemberReader(text, array, record)
		if err == nil {
			_, err = r.Next()
		}
		return err
	})
}

// describeMembers reports what a document says besides its nodes and edges.
func describeMembers(members []jsonl.Member, edges string) (findings []Finding) {
	var others []string
	for _, m := range members {
		switch {
		case m.Key == "directed" && m.Value == "false":
			findings = append(findings, undirected)
		case m.Value == "{}" || m.Value == "[]":
		case !slices.Contains([]string{"nodes", edges, "directed", "multigraph"}, m.Key):
			others = append(others, m.Key)
		}
	}
	if others != nil {
		findings = append(findings, Finding{"left out", "the document's " + some(others), ""})
	}
	return findings
}

func (c *chain) openNodeLink(f *file, text *textfile.Reader) (*part, error) {
	graph := c.job.nodeLinks[f]
	array, identifiers := graph.edges, graph.ends
	if c.job.readsVertices {
		array, identifiers = "nodes", []string{cmp.Or(graph.key, "id")}
	}
	p := c.keyedPart(identifiers)
	r, err := jsonl.NewMemberReader(text, array, c.record)
	p.Records = r
	p.describe = func() []Finding { return graph.findings }
	if c.job.readsVertices {
		p.describe = nil
	}
	if c.job.readsVertices && graph.key == "" {
		p.Records = &numbered{Records: r}
		p.describe = func() []Finding { return []Finding{{"key", "the nodes have none, so id is their position", ""}} }
	}
	return p, err
}

// numbered puts each record's position, from 0, in its first field.
type numbered struct {
	tabular.Records
	next int
}

func (n *numbered) Next() ([]cell.Field, error) {
	fields, err := n.Records.Next()
	if fields != nil {
		fields[0] = cell.Field{Text: strconv.Itoa(n.next), Form: cell.Literal}
		n.next++
	}
	return fields, err
}
