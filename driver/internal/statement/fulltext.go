package statement

// flushTexts writes the queued edits of the full-text indexes that the query reads.
func (q *Query) flushTexts() error {
	for _, guest := range q.guests {
		if err := guest.db.Tx.FlushTextsIn(guest.id); err != nil {
			return err
		}
	}
	return q.home.Tx.FlushTextsIn(q.Tables...)
}
