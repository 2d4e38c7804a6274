package importer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Types are those that a flag may give a column.
var Types = []string{"INTEGER", "REAL", "NUMERIC", "TEXT", "DATE", "DATETIME", "BOOLEAN", "BLOB"}

// givenNames returns the names that the flag or the file gives the fields, or nil.
func (j *job) givenNames() ([]string, error) {
	names, width := j.source.header()
	if j.Columns == nil {
		return names, nil
	}
	if len(j.Columns) != width && width > 0 {
		return nil, fmt.Errorf("--columns has %d names, but %s has %d columns", len(j.Columns), j.input.Name, width)
	}
	return j.Columns, nil
}

// completeNames gives each field a name of its own. An edge list starts with those of endpoints.
func (j *job) completeNames(given []string) []string {
	_, width := j.source.header()
	names := make([]string, max(width, len(given)))
	if text, ok := j.source.(*textSource); ok && given == nil && text.isEdgeList() {
		given = []string{"src", "dst"}
	}
	copy(names, given)
	for i, name := range names {
		if name == "" {
			name = fmt.Sprintf("c%d", i+1)
		}
		names[i] = name
		for n := 2; slices.ContainsFunc(names[:i], func(other string) bool {
			return catalog.SameName(other, names[i])
		}); n++ {
			names[i] = fmt.Sprintf("%s_%d", name, n)
		}
	}
	return names
}

// find returns the position of the name that a flag has.
func find(flag, name string, names []string) (int, error) {
	i := slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
	if i < 0 {
		return 0, fmt.Errorf("%s: there is no column %s, only %s", flag, name, strings.Join(names, ", "))
	}
	return i, nil
}

// named returns the column that a flag has the name of.
func (j *job) named(flag, name string) (*column, error) {
	i, err := find(flag, name, namesOf(j.columns))
	if err != nil {
		return nil, err
	}
	return j.columns[i], nil
}

// chooseFields makes a column of each field that is not to be ignored.
func (j *job) chooseFields(names []string) error {
	for i, name := range names {
		c := &column{field: i, name: name, said: j.source.declaration(i)}
		if c.said.Role == delimited.Ignored {
			j.report.add("left out", fmt.Sprintf("column %d, as the header asks", i+1), "")
			continue
		}
		j.columns = append(j.columns, c)
	}
	for _, name := range j.Ignore {
		field, err := find("--ignore", name, names)
		if err != nil && j.excuses(name) {
			continue
		}
		if err != nil {
			return err
		}
		j.columns = slices.DeleteFunc(j.columns, func(c *column) bool { return c.field == field })
	}
	if len(j.columns) == 0 {
		return errors.New("--ignore leaves no column")
	}
	return nil
}

// excuses reports whether a column that a flag names and the table lacks may be one of the graph's other table.
func (j *job) excuses(name string) bool {
	if j.readsVertices {
		j.unmatched = append(j.unmatched, name)
	}
	return j.readsVertices || j.vertexJob != nil && !slices.Contains(j.vertexJob.unmatched, name)
}

func (j *job) applyTypes() error {
	for _, pair := range j.Types {
		c, err := j.named("--type", pair[0])
		if err != nil && j.excuses(pair[0]) {
			continue
		}
		if err != nil {
			return err
		}
		c.declared, c.guessed, c.notes = pair[1], false, nil
	}
	return nil
}

// fit matches the fields to the columns of a table that exists.
func (j *job) fit(t *catalog.Table) error {
	if j.Key != nil || j.Endpoints != nil || j.References != nil {
		return fmt.Errorf("--key, --endpoints and --references define a new table, but %s exists", t.Name)
	}
	names, err := j.givenNames()
	if _, width := j.source.header(); err != nil || width == 0 {
		return err
	}
	if err := j.chooseFields(j.completeNames(names)); err != nil {
		return err
	}
	if names != nil {
		names = namesOf(j.columns)
	}
	stored := database.StoredColumns(t)
	targets, err := j.source.match(names, stored)
	if err != nil {
		return err
	}
	var kept []*column
	for i, c := range j.columns {
		if targets[i] < 0 {
			j.report.add("left out", "column "+c.name+", which the table lacks", "")
			continue
		}
		target := t.Columns[t.Column(stored[targets[i]])]
		if names != nil && delimited.Fold(c.name) != delimited.Fold(target.Name) {
			c.notes = append(c.notes, "from column "+c.name+", by its position")
		}
		c.name, c.declared, kept = target.Name, target.Type, append(kept, c)
	}
	for i, name := range stored {
		if !slices.Contains(targets, i) {
			j.report.add("not in the file", "column "+name+", which gets its default", "")
		}
	}
	j.columns = kept
	return j.applyTypes()
}

// create defines the table from the file.
func (j *job) create() error {
	given, err := j.givenNames()
	if err != nil {
		return err
	}
	names := j.completeNames(given)
	if len(names) == 0 {
		return &textfile.Problem{
			File: j.input.Name, Cause: "the file is empty", Flags: "to make an empty table, name its columns with --columns",
		}
	}
	if err := j.chooseFields(names); err != nil {
		return err
	}
	ends, err := j.chooseEndpoints()
	if err != nil {
		return err
	}
	for _, c := range j.columns {
		j.inferType(c, slices.Contains(ends, c))
	}
	if err := j.applyTypes(); err != nil {
		return err
	}
	key, err := j.planGraph(ends)
	if err != nil {
		return err
	}
	j.report.Created = true
	_, err = j.db.ExecContext(j.ctx, j.definition(key))
	return err
}

func (j *job) inferType(c *column, isEnd bool) {
	var reason string
	c.declared, reason = j.source.infer(c.field, isEnd || idName.MatchString(c.name))
	if reason != "" {
		c.notes = append(c.notes, reason)
	}
	c.guessed = c.said.Type == ""
	if j.textKey && c.said.Role == delimited.Key {
		c.declared = "TEXT"
	}
}

func (j *job) definition(key []string) string {
	var lines []string
	for _, c := range j.columns {
		line := token.QuoteNameIfNeeded(c.name) + " " + c.declared
		if c.key && len(key) == 1 {
			line += " PRIMARY KEY"
		}
		if c.references != "" {
			line += " REFERENCES " + c.references
		}
		lines = append(lines, line)
	}
	if len(key) > 1 {
		lines = append(lines, "PRIMARY KEY ("+strings.Join(key, ", ")+")")
	}
	return "CREATE TABLE " + token.QuoteNameIfNeeded(j.table) + " (\n  " + strings.Join(lines, ",\n  ") + "\n)"
}
