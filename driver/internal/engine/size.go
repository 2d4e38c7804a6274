package engine

import (
	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Pages returns the size of the tables in pages of some bytes. As in SQLite, the schema and each table or index take one
// at least, and a database that was never written has none.
func (s *State) Pages(pageSize int) int64 {
	if s.Header == (Header{}) {
		return 0
	}
	pages := int64(1)
	for _, object := range s.Catalog.Objects() {
		switch object := object.(type) {
		case *catalog.Table:
			t := s.Store.Tables.Table(object.ID)
			pages += 1 + int64(len(object.Uniques)) + (t.Bytes()+int64(t.Count()))/int64(pageSize)
		case *catalog.Index:
			pages++
		}
	}
	return pages
}

// checkPages fails if the transaction has grown the database beyond max_page_count.
func (t *Tx) checkPages() error {
	if t.settings.MaxPages == dsn.MostPages || t.settings.MaxPages == 0 {
		return nil
	}
	// Deleted rows keep their memory until a merge, and a full database must still let them go.
	pages := t.Pages(t.settings.PageSize)
	if pages > t.settings.MaxPages && pages > t.begun.Pages(t.settings.PageSize) && t.rows() >= t.begun.rows() {
		return fault.New(fault.Full, "database or disk is full")
	}
	return nil
}

func (s *State) rows() (n int) {
	for _, t := range s.Store.Tables.Tables() {
		n += t.Count()
	}
	return n
}

// ForeignCommits returns a number that grows when the snapshot holds a further commit of another connection.
func (t *Tx) ForeignCommits() uint64 { return t.commits - t.published }
