package ast

// ConflictAction is the algorithm of an OR or ON CONFLICT clause.
type ConflictAction uint8

// The conflict algorithms. ConflictDefault means that none was written.
const (
	ConflictDefault ConflictAction = iota
	ConflictRollback
	ConflictAbort
	ConflictFail
	ConflictIgnore
	ConflictReplace
)

// Insert is INSERT or REPLACE. VALUES is a Select with one Core of Values.
type Insert struct {
	At
	With      *With // optional
	Or        ConflictAction
	Table     ObjectName
	Alias     Ident // optional
	Columns   []Ident
	Select    *Select // nil for DEFAULT VALUES
	Upserts   []Upsert
	Returning []ResultColumn
}

// Upsert is an ON CONFLICT clause. Only the last may lack a target.
type Upsert struct {
	At
	Target      []OrderTerm
	TargetWhere Expr         // optional
	Set         []Assignment // empty for DO NOTHING
	Where       Expr         // optional
}

// Assignment sets one column, or several from a Row or a Subquery.
type Assignment struct {
	Columns []Ident
	Value   Expr
}

// Update is UPDATE.
type Update struct {
	At
	With      *With // optional
	Or        ConflictAction
	Table     *TableRef
	Alias     Ident // optional
	Set       []Assignment
	From      []FromItem
	Where     Expr // optional
	Returning []ResultColumn
}

// Delete is DELETE.
type Delete struct {
	At
	With      *With // optional
	Table     *TableRef
	Alias     Ident // optional
	Where     Expr  // optional
	Returning []ResultColumn
}
