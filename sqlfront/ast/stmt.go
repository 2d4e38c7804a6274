package ast

// Stmt is a statement.
type Stmt interface {
	Node
	stmt()
}

// TxMode is the word after BEGIN.
type TxMode uint8

// The transaction modes.
const (
	Deferred TxMode = iota
	Immediate
	Exclusive
)

// Begin is BEGIN.
type Begin struct {
	At
	Mode TxMode
}

// Commit is COMMIT or END.
type Commit struct{ At }

// Rollback is ROLLBACK [TO Savepoint].
type Rollback struct {
	At
	Savepoint Ident // optional
}

// Savepoint is SAVEPOINT.
type Savepoint struct {
	At
	Name Ident
}

// Release is RELEASE.
type Release struct {
	At
	Name Ident
}

// Pragma is PRAGMA name, PRAGMA name = value or PRAGMA name(value).
type Pragma struct {
	At
	Name     ObjectName
	HasValue bool
	Value    string // a word or string without its quotes, or a number with its minus sign
}

// Vacuum is VACUUM.
type Vacuum struct {
	At
	Schema Ident // optional
	Into   Expr  // optional
}

// Analyze is ANALYZE.
type Analyze struct {
	At
	Name ObjectName // optional
}

// Reindex is REINDEX.
type Reindex struct {
	At
	Name ObjectName // optional
}

// Attach is ATTACH File AS Name. A bare word in either place is a String literal.
type Attach struct {
	At
	File, Name Expr
}

// Detach is DETACH Name.
type Detach struct {
	At
	Name Expr
}

// Explain is EXPLAIN [ANALYZE | QUERY PLAN].
type Explain struct {
	At
	Analyze   bool
	QueryPlan bool
	Stmt      Stmt
}

// Advise is ADVISE.
type Advise struct {
	At
	Select       *Select // nil asks about the statements run so far
	SelectSource Source
}

// Copy is COPY table [(columns)] FROM|TO file or COPY (query) TO file, followed
// by [WITH] [(] DELIMITER 'c', HEADER [boolean], NULL 'text' [)].
type Copy struct {
	At
	To        bool
	Table     ObjectName
	Columns   []Ident
	Select    *Select // instead of Table
	File      Expr    // a String literal or a Param
	Delimiter string  // empty if not given
	Escape    string  // likewise
	Header    *bool   // nil if not given
	Null      *string // nil if not given
}

func (*Select) stmt()      {}
func (*Insert) stmt()      {}
func (*Update) stmt()      {}
func (*Delete) stmt()      {}
func (*CreateTable) stmt() {}
func (*CreateIndex) stmt() {}
func (*CreateView) stmt()  {}
func (*CreateGraph) stmt() {}
func (*Reconfigure) stmt() {}
func (*Drop) stmt()        {}
func (*AlterTable) stmt()  {}
func (*Begin) stmt()       {}
func (*Commit) stmt()      {}
func (*Rollback) stmt()    {}
func (*Savepoint) stmt()   {}
func (*Release) stmt()     {}
func (*Pragma) stmt()      {}
func (*Vacuum) stmt()      {}
func (*Analyze) stmt()     {}
func (*Reindex) stmt()     {}
func (*Explain) stmt()     {}
func (*Advise) stmt()      {}
func (*Copy) stmt()        {}
func (*Attach) stmt()      {}
func (*Detach) stmt()      {}
