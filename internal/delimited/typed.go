package delimited

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/internal/cell"
)

// Role is what a field means to a graph.
type Role uint8

// The roles.
const (
	Property Role = iota
	Key
	Source
	Target
	Ignored
)

// Declaration is what a file says about one of its fields.
type Declaration struct {
	Name string
	Role Role
	// Type is an SQL type, or empty if the file gives none. With List, it is the type of the items.
	Type string
	List bool
	// Space names the set of keys that a key or an endpoint belongs to. It may be empty.
	Space string
}

// Items returns the reader of a list's items, or nil if the field is no list.
func (d Declaration) Items() *cell.Reader {
	if !d.List {
		return nil
	}
	return &cell.Reader{Name: d.Name, Type: cell.TypeOf(d.Type), Style: cell.Style{Decimal: '.'}}
}

// typedName matches name:type(space)[]{options}, of which only the colon and the type are required.
var typedName = regexp.MustCompile(`^(.*?):(\w+)(?:\(([^)]*)\))?(\[\])?(?: ?\{(.*)\})?$`)

// graphFields are the fields that neo4j-admin and Neptune reserve, with the names that they get by default.
var graphFields = map[string]Declaration{
	":id": {Name: "id", Role: Key}, ":start_id": {Name: "src", Role: Source}, ":end_id": {Name: "dst", Role: Target},
	":label": {Name: "labels", Type: "TEXT", List: true}, ":type": {Name: "type", Type: "TEXT"},
	":ignore": {Name: "ignored", Role: Ignored},

	"~id": {Name: "id", Role: Key}, "~from": {Name: "src", Role: Source}, "~to": {Name: "dst", Role: Target},
	"~label": {Name: "label", Type: "TEXT"},
}

var propertyTypes = map[string]string{
	"byte": "INTEGER", "short": "INTEGER", "int": "INTEGER", "integer": "INTEGER", "long": "INTEGER",
	"float": "REAL", "double": "REAL", "bool": "BOOLEAN", "boolean": "BOOLEAN",
	"date": "DATE", "datetime": "DATETIME", "localdatetime": "DATETIME",
	"string": "TEXT", "char": "TEXT", "time": "TEXT", "localtime": "TEXT", "duration": "TEXT", "point": "TEXT",
}

// PropertyType returns the SQL type for the name that graph tools give a type, such as "long", or "".
func PropertyType(name string) string { return propertyTypes[strings.ToLower(name)] }

// declarations reads a header of neo4j-admin or of Neptune. It returns nil unless some field is a reserved one,
// since "due:date" alone may be just a name.
func declarations(header []string) []Declaration {
	fields := make([]Declaration, len(header))
	reserved := make([]bool, len(header))
	for i, name := range header {
		fields[i], reserved[i] = declaration(name)
	}
	if !slices.Contains(reserved, true) {
		return nil
	}
	return fields
}

func declaration(text string) (d Declaration, reserved bool) {
	d, reserved = graphFields[strings.ToLower(text)]
	m := typedName.FindStringSubmatch(text)
	if reserved || m == nil {
		d.Name = cmp.Or(d.Name, text)
		return d, reserved
	}
	name, kind, space, options := strings.ReplaceAll(m[1], `\:`, ":"), m[2], m[3], m[5]
	d, reserved = graphFields[":"+strings.ToLower(kind)]
	// "dc:type" and "user:id" are ordinary names.
	if reserved && (kind == strings.ToUpper(kind) || name == "" || space != "") {
		d.Name, d.Space = cmp.Or(name, d.Name), space
		if strings.Contains(strings.ToLower(strings.ReplaceAll(options, " ", "")), "id-type:string") {
			d.Type = "TEXT"
		}
		return d, true
	}
	if PropertyType(kind) == "" {
		return Declaration{Name: text}, false
	}
	return Declaration{Name: name, Type: PropertyType(kind), List: m[4] != ""}, false
}

// names returns the texts of a record as names: without line breaks and runs of spaces.
func (r record) names() []string {
	names := make([]string, len(r.fields))
	for i, f := range r.fields {
		names[i] = strings.Join(strings.Fields(f.Text), " ")
	}
	return names
}
