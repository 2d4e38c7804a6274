package section

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/aplusdb/aplus/conformance/bench/internal/report"
	"github.com/aplusdb/aplus/conformance/bench/internal/target"
	"github.com/aplusdb/aplus/conformance/bench/internal/workload"
)

const (
	// The engines take so many turns at each task, so that a busy spell of the machine meets both.
	programTurns = 10
	// stepsPerTransaction is for the task that alternates a write and a read.
	stepsPerTransaction = 100
)

// program is one engine with workload.ProgramSchema. After an error it does nothing.
type program struct {
	ctx        context.Context
	conn       *sql.Conn
	statements map[string]*sql.Stmt
	items      int   // loaded at the start
	sum        int64 // of all values read
	err        error
}

// programTasks are timed in this order. Each is given the numbers from 0 up.
var programTasks = []struct {
	name string
	step func(p *program, n int)
}{
	{"insert", func(p *program, n int) { p.put(workload.InsertItem, p.items+n) }},
	{"update", func(p *program, n int) { p.exec(workload.UpdateItem, itemKey(n)) }},
	{"upsert, half of them new", func(p *program, n int) { p.put(workload.UpsertItem, n+n%2*2*p.items) }},
	{"an update and a read, 100 of each a transaction", (*program).alternate},
	{"a job added and the oldest claimed", func(p *program, n int) {
		p.addJob(p.items + n)
		p.read(workload.ClaimJob)
	}},
	{"delete", func(p *program, n int) { p.exec(workload.DeleteItem, itemKey(n)) }},
}

func programs(ctx context.Context, c *Config) (_ string, err error) {
	folder, err := os.MkdirTemp("", "bench")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(folder) }() // it is temporary
	turn := stepsPerTransaction * max(int(20*c.Scale), 1)
	items := 5 * programTurns * turn
	var engines [2]*program
	for i, driver := range []string{target.Aplus, target.SQLite} {
		db, err := sql.Open(driver, filepath.Join(folder, driver)+"?_journal_mode=WAL&_synchronous=NORMAL")
		if err != nil {
			return "", err
		}
		defer func() { _ = db.Close() }() // the file is not needed any more
		engines[i] = startProgram(ctx, db, items)
		defer engines[i].stop()
	}
	table := &report.Table{
		Title: "Ordinary writes", Head: []string{"Task", "aplus", "SQLite", "SQLite ÷ aplus"},
		Note: fmt.Sprintf("Prepared statements on a file of %d items, in WAL mode with synchronous=NORMAL; the mean of %d.",
			items, programTurns*turn),
	}
	for _, task := range programTasks {
		if !c.Only.MatchString(task.name) {
			continue
		}
		var took [2]time.Duration
		for first := 0; first < programTurns*turn; first += turn {
			for i, p := range engines {
				start := time.Now()
				for n := first; n < first+turn; n++ {
					task.step(p, n)
				}
				took[i] += time.Since(start) / time.Duration(programTurns*turn)
			}
		}
		table.Add(task.name, report.Duration(took[0]), report.Duration(took[1]),
			report.Number(float64(took[1])/float64(took[0]))+"×")
	}
	return table.String(), compareAll(engines[0], engines[1])
}

func compareAll(ours, theirs *program) error {
	ours.read(workload.ProgramSums)
	theirs.read(workload.ProgramSums)
	if err := errors.Join(ours.err, theirs.err); err != nil || ours.sum == theirs.sum {
		return err
	}
	return fmt.Errorf("the values read sum up to %d, but in SQLite to %d", ours.sum, theirs.sum)
}

func startProgram(ctx context.Context, db *sql.DB, items int) *program {
	p := &program{ctx: context.WithoutCancel(ctx), statements: map[string]*sql.Stmt{}, items: items}
	p.conn, p.err = db.Conn(ctx)
	if p.err == nil {
		_, p.err = p.conn.ExecContext(ctx, workload.ProgramSchema)
	}
	p.exec("BEGIN")
	for n := range items {
		p.put(workload.InsertItem, n)
		p.addJob(n)
	}
	p.exec("COMMIT")
	return p
}

func (p *program) stop() {
	if p.conn != nil {
		_ = p.conn.Close() // the file is not needed any more
	}
}

// scatter turns the numbers from 0 up into ones that seem random.
func scatter(n int) uint64 { return uint64(n+1) * 0x9e3779b97f4a7c15 }

func itemKey(n int) string { return fmt.Sprintf("%016x-%016x", scatter(n), scatter(^n)) }

func ownerOf(n int) int { return int(scatter(n) >> 52) }

func (p *program) put(statement string, n int) {
	p.exec(statement, itemKey(n), ownerOf(n), "name "+strconv.FormatUint(scatter(n)>>40, 36), n%1000)
}

func (p *program) addJob(n int) { p.exec(workload.InsertJob, n+n%7, `{"n":`+strconv.Itoa(n)+"}") }

func (p *program) alternate(n int) {
	if n%stepsPerTransaction == 0 {
		p.exec("BEGIN")
	}
	p.exec(workload.UpdateItem, itemKey(n))
	p.read(workload.ReadOwner, ownerOf(n))
	if (n+1)%stepsPerTransaction == 0 {
		p.exec("COMMIT")
	}
}

// prepared returns nil after an error.
func (p *program) prepared(statement string) *sql.Stmt {
	if p.err == nil && p.statements[statement] == nil {
		p.statements[statement], p.err = p.conn.PrepareContext(p.ctx, statement)
	}
	if p.err != nil {
		return nil
	}
	return p.statements[statement]
}

func (p *program) exec(statement string, args ...any) {
	if stmt := p.prepared(statement); stmt != nil {
		_, p.err = stmt.ExecContext(p.ctx, args...)
	}
}

func (p *program) read(statement string, args ...any) {
	if stmt := p.prepared(statement); stmt != nil {
		var n sql.NullInt64
		p.err = stmt.QueryRowContext(p.ctx, args...).Scan(&n)
		p.sum += n.Int64
	}
}
