package bind

import (
	"cmp"

	"github.com/aplusdb/aplus/graphcore/exec/textsearch"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
)

func (s *scope) addVocabulary(db Database, v *catalog.Vocabulary, at int, alias string) {
	names := s.Schema
	names.Within = cmp.Or(v.Of.Schema.Name, db.Name)
	owner, object := names.FindTable(v.Of)
	f, ok := object.(*catalog.FullText)
	if !ok {
		s.fail(at, "no such fts5 table: %s.%s", names.Within, v.Of.Name.Name)
		return
	}
	data, err := owner.Catalog.DataOf(f)
	if err != nil {
		s.err = cmp.Or(s.err, err)
		return
	}
	table := &function.Table{Name: v.Name}
	for _, c := range v.Row.Columns {
		table.Columns = append(table.Columns, c.Name)
	}
	terms := &textsearch.Vocabulary{Config: f.Config, Data: s.enter(owner, data).ID, Grain: textsearch.Grain(v.Type)}
	s.addRelation(alias, &logical.Function{Table: table, Vocabulary: terms}, v.Row.Columns).database = db.Name
}
