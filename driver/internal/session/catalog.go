package session

import (
	"context"

	"github.com/aplusdb/aplus/translate/catalog"
)

// Catalog returns the schema that the next statement would see.
func (s *Session) Catalog() (*catalog.Catalog, error) {
	if s.tx.Idle() {
		defer s.tx.Rollback() // looking must not fix a transaction's snapshot
	}
	err := s.tx.Read(context.Background())
	return s.tx.Catalog, err
}
