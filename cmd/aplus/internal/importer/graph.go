package importer

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
	"github.com/aplusdb/aplus/translate/pgq"
)

var (
	idName = regexp.MustCompile(`(^|[_ ])(?i:id)$|[a-z0-9](ID|Id)$`)
	// numberedEnd is the first of a pair such as person1id and person2id, once folded.
	numberedEnd = regexp.MustCompile(`^(\pL+)1(id)?$`)
	// endWords start the names of endpoints, and endSuffixes may follow them.
	endWords = [][2]string{
		{"src", "dst"}, {"source", "target"}, {"from", "to"}, {"source", "destination"}, {"src", "dest"},
		{"origin", "destination"}, {"origin", "target"},
	}
	endSuffixes = []string{"id", "", "node", "nodeid", "vertex"}
)

// folded returns the column whose folded name is the given one, or nil.
func (j *job) folded(name string) *column {
	if i := slices.IndexFunc(j.columns, func(c *column) bool { return delimited.Fold(c.name) == name }); i >= 0 {
		return j.columns[i]
	}
	return nil
}

// chooseEndpoints returns the source and the destination, by the flag or by their names, or nil.
func (j *job) chooseEndpoints() ([]*column, error) {
	if slices.Equal(j.Endpoints, []string{None}) {
		return nil, nil
	}
	if j.Endpoints != nil {
		source, err := j.named("--endpoints", j.Endpoints[0])
		destination, other := j.named("--endpoints", j.Endpoints[1])
		return []*column{source, destination}, errors.Join(err, other)
	}
	if ends := j.declaredEndpoints(); ends != nil || len(j.withRole(delimited.Key)) > 0 {
		return ends, nil
	}
	if ends := j.qualifiedEndpoints(); ends != nil {
		return ends, nil
	}
	for _, suffix := range endSuffixes {
		for _, words := range endWords {
			if ends := []*column{j.folded(words[0] + suffix), j.folded(words[1] + suffix)}; !slices.Contains(ends, nil) {
				return ends, nil
			}
		}
	}
	for _, c := range j.columns[:min(2, len(j.columns))] {
		if m := numberedEnd.FindStringSubmatch(delimited.Fold(c.name)); m != nil &&
			(m[2] != "" || m[1] == "id" || m[1] == "node") {
			if other := j.folded(m[1] + "2" + m[2]); other != nil {
				return []*column{c, other}, nil
			}
		}
	}
	if len(j.columns) == 2 && j.relation() != nil &&
		strings.HasSuffix(delimited.Fold(j.columns[1].name), delimited.Fold(j.relation()[1])) {
		return j.columns, nil
	}
	return nil, nil
}

// relation returns the two tables in a name such as Person_likes_Post, or nil.
func (j *job) relation() []string {
	if parts := strings.Split(j.table, "_"); len(parts) == 3 && parts[0] != "" && parts[2] != "" {
		return []string{parts[0], parts[2]}
	}
	return nil
}

// planGraph settles the primary key, which it returns as SQL, and the foreign keys.
func (j *job) planGraph(ends []*column) (key []string, err error) {
	for _, pair := range j.References {
		c, err := j.named("--references", pair[0])
		if err != nil {
			return nil, err
		}
		c.references, err = j.parentOf(pair[1])
		if err != nil {
			return nil, err
		}
	}
	usable := func(c *column) bool { return c.declared == "INTEGER" || c.declared == "TEXT" }
	if ends != nil && j.Endpoints == nil && (!usable(ends[0]) || !usable(ends[1])) {
		ends = nil // "from" and "to" are dates or amounts
	}
	key, err = j.chooseKey(ends)
	if err != nil {
		return nil, err
	}
	if ends != nil {
		return key, j.linkEndpoints(ends)
	}
	for _, c := range j.columns {
		if c.references == "" && !c.key && j.Endpoints == nil && !j.readsVertices {
			c.references = j.parentByName(c)
		}
	}
	return key, nil
}

// parentOf reads TABLE or TABLE(COLUMN). The table may be imported later.
func (j *job) parentOf(given string) (string, error) {
	if table, column, ok := strings.Cut(strings.TrimSuffix(given, ")"), "("); ok && j.schema.Table(given) == nil {
		if t := j.schema.Table(table); t != nil && t.Column(column) < 0 {
			return "", fmt.Errorf("--references: table %s has no column %s", t.Name, column)
		}
		return token.QuoteNameIfNeeded(table) + " (" + token.QuoteNameIfNeeded(column) + ")", nil
	}
	if t := j.schema.Table(given); t != nil && len(t.PrimaryKey) != 1 {
		return "", fmt.Errorf("--references: table %s has no primary key of one column, so name one, as in %[1]s(%s)",
			t.Name, t.Columns[0].Name)
	}
	return token.QuoteNameIfNeeded(given), nil
}

func (j *job) chooseKey(ends []*column) (key []string, err error) {
	if slices.Equal(j.Key, []string{None}) {
		return nil, nil
	}
	names := j.Key
	if names == nil {
		names = namesOf(j.withRole(delimited.Key))
	}
	for _, name := range names {
		c, err := j.named("--key", name)
		if err != nil {
			return nil, err
		}
		c.key, key = true, append(key, token.QuoteNameIfNeeded(c.name))
	}
	table := delimited.Fold(j.table)
	for _, name := range []string{"id", table + "id", strings.TrimSuffix(table, "s") + "id", "eid", "vid"} {
		c := j.folded(name)
		if key != nil || c == nil || slices.Contains(ends, c) || c.references != "" ||
			c.declared != "INTEGER" && c.declared != "TEXT" {
			continue
		}
		values := j.source.sample(c.field)
		slices.Sort(values)
		if j.refuted || slices.Contains(values, "") || len(slices.Compact(values)) < len(values) {
			c.notes = append(c.notes, "not the key, since its values repeat or are missing")
			break
		}
		c.key, j.guessedKey, key = true, c, []string{token.QuoteNameIfNeeded(c.name)}
	}
	return key, nil
}

// keyedTables returns the tables that have a primary key of one column, of the type of c.
func (j *job) keyedTables(c *column) (tables []*catalog.Table) {
	for _, t := range j.schema.Tables() {
		if len(t.PrimaryKey) == 1 && t.Columns[t.PrimaryKey[0]].Type == c.declared {
			tables = append(tables, t)
		}
	}
	return tables
}

// parentByName returns the table that a column such as person_id or creator_person is named after, or "".
func (j *job) parentByName(c *column) string {
	name := strings.ToLower(c.name)
	for _, t := range j.keyedTables(c) {
		table := strings.ToLower(t.Name)
		for _, noun := range []string{table, strings.TrimSuffix(table, "s")} {
			if (delimited.Fold(name) == delimited.Fold(noun)+"id" || name == noun || strings.HasSuffix(name, "_"+noun) ||
				strings.HasSuffix(name, "_"+noun+"_id")) && j.holds(t, c) {
				return token.QuoteNameIfNeeded(t.Name)
			}
		}
	}
	return ""
}

// holds reports whether a table has nearly all of a column's first values as keys.
func (j *job) holds(t *catalog.Table, c *column) bool {
	const most = 200
	values := slices.DeleteFunc(j.source.sample(c.field), func(v string) bool { return v == "" })
	slices.Sort(values)
	values = slices.Compact(values)
	var literals []string
	for chunk := range slices.Chunk(values, len(values)/most+1) {
		literals = append(literals, token.QuoteString(chunk[0]))
	}
	var found int
	err := j.db.QueryRowContext(j.ctx, fmt.Sprintf("SELECT count(*) FROM %s WHERE %s IN (%s)",
		token.QuoteName(t.Name), token.QuoteName(t.Columns[t.PrimaryKey[0]].Name), strings.Join(literals, ", "))).Scan(&found)
	return err == nil && found > 0 && 10*found >= 9*len(literals)
}

// linkEndpoints makes two columns the endpoints, by foreign keys where their names are not enough.
func (j *job) linkEndpoints(ends []*column) error {
	for _, end := range ends {
		if end.references == "" && end.said.Role != delimited.Property {
			j.referenceDeclared(end)
		}
	}
	if ends[0].guessed && ends[1].guessed && (ends[0].declared == "TEXT") != (ends[1].declared == "TEXT") &&
		ends[0].references == ends[1].references {
		ends[0].declared, ends[1].declared = "TEXT", "TEXT" // or 007 would not be the vertex that it is at the other end
	}
	j.ends = ends
	if j.vertexJob != nil {
		return j.checkVertexType(ends)
	}
	if ends[0].references != "" && ends[1].references != "" {
		return nil
	}
	var parents []string
	if j.Vertices == "" {
		parents = j.guessVertices(ends)
	}
	if parents == nil && (!byName(ends) || j.format == textfile.NetworkX) {
		if err := j.createVertices(ends[0].declared); err != nil {
			return err
		}
		parents = []string{j.vertices, j.vertices}
	}
	for i, parent := range parents {
		if ends[i].references == "" {
			ends[i].references = token.QuoteNameIfNeeded(parent)
		}
	}
	return nil
}

// byName reports whether the engine takes two columns for endpoints by their names alone.
func byName(ends []*column) bool {
	return slices.ContainsFunc(pgq.EndpointNames, func(names [2]string) bool {
		return catalog.SameName(names[0], ends[0].name) && catalog.SameName(names[1], ends[1].name)
	})
}

// guessVertices returns the tables at the two ends: those in the table's name, or the only one that has their values.
func (j *job) guessVertices(ends []*column) []string {
	if named := j.relation(); named != nil {
		unkeyed := func(name string) bool {
			return j.schema.Table(name) != nil && len(j.schema.Table(name).PrimaryKey) != 1
		}
		mentioned := strings.Contains(delimited.Fold(ends[1].name), delimited.Fold(named[1]))
		if !slices.ContainsFunc(named, unkeyed) &&
			(mentioned || j.schema.Table(named[0]) != nil && j.schema.Table(named[1]) != nil) {
			return named
		}
	}
	var found []string
	edges := layout.Endpoints(j.schema)
	for _, t := range j.keyedTables(ends[0]) {
		if _, isEdge := edges[t]; !isEdge && j.holds(t, ends[0]) && j.holds(t, ends[1]) {
			found = append(found, t.Name)
		}
	}
	if len(found) != 1 {
		return nil
	}
	return []string{found[0], found[0]}
}

// reportEndpoints says what the engine makes of a new table.
func (j *job) reportEndpoints() error {
	schema, err := j.db.Catalog()
	if err != nil || !j.report.Created {
		return err
	}
	t, text := schema.Table(j.table), "none"
	if ends, ok := layout.Endpoints(schema)[t]; ok {
		names := []string{t.Columns[ends[0].Columns[0]].Name, t.Columns[ends[1].Columns[0]].Name}
		text = strings.Join(names, " → ")
		if j.Endpoints != nil && j.ends != nil && slices.ContainsFunc(j.ends, func(c *column) bool {
			return !slices.Contains(names, c.name)
		}) {
			return fmt.Errorf("--endpoints: the other foreign keys would make %s the endpoints", text)
		}
	} else if j.ends != nil {
		text = j.ends[0].name + " → " + j.ends[1].name + ", once the tables that they reference exist"
	}
	if !j.isGraph() {
		j.report.add("endpoints", text, "--endpoints, --references")
	} else if j.vertexJob != nil {
		j.report.add("endpoints", text, "--vertices")
	}
	return nil
}
