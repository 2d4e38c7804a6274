package session

import (
	"github.com/aplusdb/aplus/driver/internal/workload"
	"github.com/aplusdb/aplus/internal/bulk"
)

// record counts the run of a statement that is about to start, for ADVISE.
func (s *Session) record(p *prepared) {
	due := p.tally.Count()
	if due == 0 || bulk.IsUnrecorded(s.conn.Ctx) {
		return
	}
	run := workload.Run{SQL: p.Source.Text, Args: s.conn.Args}
	if p.Lifted > 0 && p.params.Slots() > 0 {
		run.Tree = p.Stmt // the lifted literals come last among its parameters, wherever they stand in the text
	}
	s.conn.Main.Tx.Engine().Workload.Add(run, due)
}
