package ddl

import (
	"slices"

	"github.com/aplusdb/aplus/driver/internal/ddl/mention"
	"github.com/aplusdb/aplus/driver/internal/rules"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

func (e *editor) renameTable(old *catalog.Table, name string) error {
	switch {
	case e.holder(name, catalog.TableKind) != 0:
		return fault.Errorf("there is already another table or index with this name: %s", name)
	case catalog.IsReserved(name):
		return fault.Errorf("object name reserved for internal use: %s", name)
	case name == "":
		return fault.Errorf("the name of a table must not be empty")
	}
	for _, d := range e.dependents(old) {
		entry := d.Object.Stored()
		entry.SQL = respell(entry.SQL, e.following(d.Place, old), ast.Ident{Name: name, Quoted: true})
		if entry.SQL == d.Object.Stored().SQL {
			continue
		}
		if (entry.Kind == catalog.TableKind || entry.Kind == catalog.LayoutKind) && catalog.SameName(entry.Name, old.Name) {
			entry.Name = name
		}
		if err := d.owner.replace(d.Object.Stored().Name, entry); err != nil {
			return broken(entry, "rename", err)
		}
	}
	t := e.schema.Table(name)
	e.tx.Writer.Rename(t.ID, t.Schema())
	e.renameSequence(old, name)
	for _, index := range old.Uniques { // their names hold the table's
		e.tx.Writer.DropIndex(t.ID, index.Name)
	}
	return e.buildIndexes(t, t.Uniques)
}

// following returns the mentions of a table in an object that get its new name. Under legacy_alter_table those are
// only the ones that attach the object to the table, and foreign keys while they are enforced.
func (e *editor) following(in mention.Place, t *catalog.Table) []mention.Mention {
	mentions := mention.OfTable(in, t)
	if !e.env.Config.LegacyAlterTable {
		return mentions
	}
	return slices.DeleteFunc(mentions, func(m mention.Mention) bool {
		switch object := in.Object.(type) {
		case *catalog.View, *catalog.Graph:
			return true
		case *catalog.Trigger:
			return m.Span != object.Def.Table.Name.Span
		}
		return m.Parent && !e.env.Config.ForeignKeys
	})
}

func (e *editor) renameSequence(old *catalog.Table, name string) {
	if !old.AutoIncrement {
		return
	}
	if last, recorded := e.tx.Sequence(old.Name); recorded {
		e.forgetSequence(old.Name)
		e.tx.SetSequence(name, last)
	}
}

func (e *editor) renameColumn(old *catalog.Table, column int, name ast.Ident) error {
	for _, d := range e.dependents(old) {
		entry := d.Object.Stored()
		entry.SQL = respell(entry.SQL, mention.OfColumn(d.Place, old, old.Columns[column].Name), name)
		if entry.SQL == d.Object.Stored().SQL {
			continue
		}
		if err := d.owner.put(entry); err != nil {
			return broken(entry, "rename", err)
		}
	}
	t := e.schema.Table(old.Name)
	e.tx.Writer.Rename(t.ID, t.Schema())
	_, err := rules.Bind(t, e.env.Library())
	return err
}

// dependent is an object that may name a table, with the editor of its database.
type dependent struct {
	mention.Place
	owner *editor
}

// dependents returns all objects that may name t. That itself comes first, since the others may need its new definition.
func (e *editor) dependents(t *catalog.Table) []dependent {
	names, design := e.names(e.env.Name), e.tx.Store.Design
	list := []dependent{{mention.Place{Object: t, Names: names, Design: design}, e}}
	for _, object := range e.schema.Objects() {
		if object != t {
			list = append(list, dependent{mention.Place{Object: object, Names: names, Design: design}, e})
		}
	}
	if e.temp == nil {
		return list
	}
	for _, object := range e.temp.schema.Objects() {
		if kind := object.Stored().Kind; kind == catalog.ViewKind || kind == catalog.TriggerKind {
			list = append(list, dependent{mention.Place{Object: object, Names: e.names(bind.Temp)}, e.temp})
		}
	}
	return list
}

// respell puts a name in the place of each mention. It is quoted if it or the mention was.
func respell(sql string, mentions []mention.Mention, name ast.Ident) string {
	for _, m := range slices.Backward(mentions) {
		text := token.QuoteNameIfNeeded(name.Name)
		if name.Quoted || m.Quoted {
			text = token.QuoteName(name.Name)
		}
		if m.Names {
			text += " AS " + sql[m.Span.Start:m.Span.End]
		}
		sql = sql[:m.Span.Start] + text + sql[m.Span.End:]
	}
	return sql
}
