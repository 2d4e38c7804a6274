package importer

import (
	"regexp"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
)

// withRole returns the columns to which the file gives a role.
func (j *job) withRole(role delimited.Role) []*column {
	return slices.DeleteFunc(slices.Clone(j.columns), func(c *column) bool { return c.said.Role != role })
}

// declaredEndpoints returns the source and the destination if the file says which they are, or nil.
func (j *job) declaredEndpoints() []*column {
	sources, targets := j.withRole(delimited.Source), j.withRole(delimited.Target)
	if len(sources) != 1 || len(targets) != 1 {
		return nil
	}
	return []*column{sources[0], targets[0]}
}

// qualifiedID is how LDBC names an endpoint. The second Person.id of a header has become Person.id_2.
var qualifiedID = regexp.MustCompile(`^(\pL+)\.id(_2|\.1)?$`)

// qualifiedEndpoints returns the first two columns if they are like Person.id and Post.id, or nil.
func (j *job) qualifiedEndpoints() []*column {
	if len(j.columns) < 2 || !qualifiedID.MatchString(j.columns[0].name) || !qualifiedID.MatchString(j.columns[1].name) {
		return nil
	}
	for i, role := range []delimited.Role{delimited.Source, delimited.Target} {
		end := j.columns[i]
		end.said.Role = role
		end.said.Space, _, _ = strings.Cut(end.name, ".")
	}
	return j.columns[:2]
}

// referenceDeclared links an endpoint that the file declares to its vertices: those of the same file, the table that is
// named after its ID space, or the only table that holds its values. Failing that, the space names a table to come.
func (j *job) referenceDeclared(end *column) {
	name := end.said.Space
	if j.vertexJob != nil {
		name = j.vertexJob.table
	}
	parent := j.schema.Table(name)
	if parent == nil && j.Vertices == "" && j.format != textfile.NetworkX {
		parent = j.onlyHolder(end)
	}
	switch {
	case parent != nil && len(parent.PrimaryKey) == 1:
		end.references = token.QuoteNameIfNeeded(parent.Name)
		if parent.Columns[parent.PrimaryKey[0]].Type == "TEXT" && end.guessed {
			end.declared = "TEXT"
		}
	case parent == nil && name != "":
		end.references = token.QuoteNameIfNeeded(name)
	}
}

// onlyHolder returns the one table of vertices that has an endpoint's values as keys, or nil. Where numbers are the keys
// of several, it is the one whose key is named after the ID space, as personId is after Person.
func (j *job) onlyHolder(end *column) *catalog.Table {
	edges := layout.Endpoints(j.schema)
	holders := slices.DeleteFunc(slices.Clone(j.schema.Tables()), func(t *catalog.Table) bool {
		_, isEdge := edges[t]
		return isEdge || len(t.PrimaryKey) != 1 || !j.holds(t, end)
	})
	space := delimited.Fold(end.said.Space)
	if len(holders) > 1 && space != "" {
		holders = slices.DeleteFunc(holders, func(t *catalog.Table) bool {
			key := delimited.Fold(t.Columns[t.PrimaryKey[0]].Name)
			return !strings.HasPrefix(key, space) && delimited.Fold(t.Name) != space+"s"
		})
	}
	if len(holders) != 1 {
		return nil
	}
	return holders[0]
}
