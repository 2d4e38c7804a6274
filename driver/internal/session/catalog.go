package session

import (
	"context"

	"github.com/aplusdb/aplus/translate/catalog"
)

// Catalog returns the schema that the next statement would see.
func (s *Session) Catalog() (*catalog.Catalog, error) {
	defer s.conn.Main.Forget() // looking must not fix a transaction's snapshot
	err := s.conn.Main.Tx.Read(context.Background())
	return s.conn.Main.Tx.Catalog, err
}
