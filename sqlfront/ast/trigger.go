package ast

// TriggerTime says when a trigger runs.
type TriggerTime uint8

// The times.
const (
	Before TriggerTime = iota
	After
	InsteadOf
)

// String returns the time's SQL.
func (t TriggerTime) String() string { return [...]string{"BEFORE", "AFTER", "INSTEAD OF"}[t] }

// TriggerEvent is the kind of write that fires a trigger.
type TriggerEvent uint8

// The events.
const (
	OnInsert TriggerEvent = iota
	OnUpdate
	OnDelete
)

// CreateTrigger is CREATE TRIGGER.
type CreateTrigger struct {
	CreateHead
	Time    TriggerTime
	Event   TriggerEvent
	Columns []Ident // of UPDATE OF
	Table   ObjectName
	When    Expr   // optional
	Body    []Stmt // each a Select, Insert, Update or Delete
}

// Raise is RAISE(IGNORE), or RAISE(ROLLBACK | ABORT | FAIL, Message).
type Raise struct {
	At
	Action  ConflictAction
	Message Expr // nil for IGNORE
}

func (*CreateTrigger) stmt() {}
func (*Raise) expr()         {}

// Target returns the table that a statement writes, or nil if it is no INSERT, UPDATE or DELETE.
func Target(s Stmt) *ObjectName {
	switch s := s.(type) {
	case *Insert:
		return &s.Table
	case *Update:
		return &s.Table.Name
	case *Delete:
		return &s.Table.Name
	}
	return nil
}
