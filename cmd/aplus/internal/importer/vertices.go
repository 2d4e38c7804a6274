package importer

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// errTextVertices refutes the guess that a graph's vertices are numbers, since its edges name others.
var errTextVertices = errors.New("some endpoints are text")

func (j *job) vertexTable() string { return cmp.Or(j.Vertices, j.table+"_vertex") }

// createVertices makes a table for the endpoints to reference, unless --vertices names one that exists.
func (j *job) createVertices(declared string) error {
	j.vertices = j.vertexTable()
	switch exists := j.schema.Table(j.vertices) != nil; {
	case exists && j.Vertices != "":
		return nil
	case exists:
		return fmt.Errorf("the endpoints need a table of vertices, and %s is taken: name one with --references, "+
			"or use --endpoints none", j.vertices)
	}
	j.report.add("vertices", "in the new table "+j.vertices, "--references")
	_, err := j.db.ExecContext(j.ctx, "CREATE TABLE "+token.QuoteNameIfNeeded(j.vertices)+" (id "+declared+" PRIMARY KEY)")
	return err
}

// checkVertexType returns errTextVertices if the key that was guessed for a graph's vertices cannot hold an endpoint.
func (j *job) checkVertexType(ends []*column) error {
	key := j.vertexJob.columns[0]
	if key.guessed && key.declared == "INTEGER" && (ends[0].declared == "TEXT" || ends[1].declared == "TEXT") {
		return errTextVertices
	}
	return nil
}

// fillVertices adds the endpoints that the table of vertices lacks, if the import has made or loaded that.
func (j *job) fillVertices() error {
	ends := j.ends
	if j.vertexJob != nil {
		j.vertices, ends = j.vertexJob.table, j.declaredEndpoints()
	}
	if j.vertices == "" || ends == nil {
		return nil
	}
	schema, err := j.db.Catalog()
	if err != nil {
		return err
	}
	t := schema.Table(j.vertices)
	if len(t.PrimaryKey) != 1 {
		return fmt.Errorf("the table of vertices, %s, needs a primary key of one column", t.Name)
	}
	vertices, key := token.QuoteName(t.Name), token.QuoteName(t.Columns[t.PrimaryKey[0]].Name)
	if err := j.checkSomeEndpointMatches(ends, vertices, key); err != nil {
		return err
	}
	var added int64
	for _, end := range ends {
		result, err := j.db.ExecContext(j.ctx, fmt.Sprintf(
			"INSERT OR IGNORE INTO %s (%s) SELECT DISTINCT %s FROM %s WHERE %[3]s IS NOT NULL",
			vertices, key, token.QuoteName(end.name), token.QuoteName(j.table)))
		if err != nil {
			return err
		}
		n, _ := result.RowsAffected() // the driver always knows
		added += n
	}
	if added > 0 && j.vertexJob != nil {
		j.report.add("vertices", fmt.Sprintf("added to %s for endpoints that are no node of the file: %d", t.Name, added), "")
	}
	return nil
}

// checkSomeEndpointMatches refuses a graph whose edges refer to its nodes by something other than their keys.
func (j *job) checkSomeEndpointMatches(ends []*column, vertices, key string) error {
	if j.vertexJob == nil || j.vertexJob.report.Rows == 0 || j.report.Rows == 0 {
		return nil
	}
	var matches bool
	edges := token.QuoteName(j.table)
	matching := func(c *column) string {
		return fmt.Sprintf("EXISTS (SELECT 1 FROM %s e JOIN %s v ON v.%s = e.%s)",
			edges, vertices, key, token.QuoteName(c.name))
	}
	query := "SELECT " + matching(ends[0]) + " OR " + matching(ends[1])
	if err := j.db.QueryRowContext(j.ctx, query).Scan(&matches); err != nil || matches {
		return err
	}
	return &textfile.Problem{
		File: j.input.Name, Cause: "no edge has the " + key + " of a node at either end, as if the edges gave positions",
	}
}
