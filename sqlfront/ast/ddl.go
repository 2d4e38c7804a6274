package ast

// CreateHead is what all CREATE statements begin with.
type CreateHead struct {
	At
	Temp        bool
	IfNotExists bool
	Name        ObjectName
	// Tail is the source from the unqualified name to the statement's last
	// token. SQLite stores "CREATE TABLE " + Tail.Text, and likewise for the rest.
	Tail Source
}

// CreateTable is CREATE TABLE.
type CreateTable struct {
	CreateHead
	Columns      []*ColumnDef
	Constraints  []*Constraint
	ColumnsEnd   int // offset of the comma before the first table constraint, or else of the closing parenthesis
	Strict       bool
	WithoutRowid bool
	As           *Select // instead of all the above
}

// CreateVirtualTable is CREATE VIRTUAL TABLE ... USING fts5 or fts5vocab.
type CreateVirtualTable struct {
	CreateHead
	Vocabulary bool     // the module is fts5vocab
	Arguments  []string // as written between the commas
}

func (*CreateVirtualTable) stmt() {}

// ColumnDef defines a column.
type ColumnDef struct {
	Span        Span // from the name to the definition's last token
	Name        Ident
	Type        string // as written; may be empty
	Constraints []*Constraint
}

// Pos returns the offset of the column's name.
func (c *ColumnDef) Pos() int { return c.Span.Start }

// ConstraintKind is the kind of a Constraint.
type ConstraintKind uint8

// The kinds of constraint. The first four may also be table constraints.
const (
	PrimaryKey ConstraintKind = iota
	Unique
	Check
	ForeignKey
	NotNull
	Nullable // a bare NULL, which says nothing
	Default
	Collation
	Generated
)

// Constraint is a column or table constraint.
type Constraint struct {
	Span          Span
	Kind          ConstraintKind
	Name          Ident          // optional
	OnConflict    ConflictAction // PrimaryKey, Unique, NotNull
	Key           []OrderTerm    // PrimaryKey and Unique of a table: ColumnRefs, perhaps inside Collate
	Desc          bool           // PrimaryKey of a column
	Autoincrement bool           // PrimaryKey
	Columns       []Ident        // ForeignKey of a table
	References    *References    // ForeignKey
	Collation     Ident          // Collation
	Stored        bool           // Generated
	// Expr belongs to Check, Default and Generated. DEFAULT word and
	// DEFAULT "word" give a String literal; DEFAULT TRUE and FALSE an Integer.
	Expr Expr
	// Source is the text of Expr, without the parentheses around it.
	Source Source
}

// Pos returns the offset of the constraint's first token.
func (c *Constraint) Pos() int { return c.Span.Start }

// KeyAction is what a foreign key does when its parent row changes.
type KeyAction uint8

// The foreign key actions.
const (
	NoAction KeyAction = iota
	Restrict
	SetNull
	SetDefault
	Cascade
)

// String returns the action's SQL.
func (a KeyAction) String() string {
	return [...]string{"NO ACTION", "RESTRICT", "SET NULL", "SET DEFAULT", "CASCADE"}[a]
}

// References is the parent side of a foreign key.
type References struct {
	Table              Ident
	Columns            []Ident // empty for the primary key
	OnDelete, OnUpdate KeyAction
	Deferred           bool // DEFERRABLE INITIALLY DEFERRED
}

// IndexMethod is the USING clause of CREATE INDEX.
type IndexMethod uint8

// The index methods.
const (
	Ordered IndexMethod = iota
	MinMax
	Bitmap
)

// CreateIndex is CREATE INDEX.
type CreateIndex struct {
	CreateHead
	Unique  bool
	Table   Ident
	Columns []OrderTerm // a column written as a string is a ColumnRef
	Using   IndexMethod
	Where   Expr // optional
}

// CreateView is CREATE VIEW or CREATE MATERIALIZED VIEW.
type CreateView struct {
	CreateHead
	Materialized bool
	Columns      []Ident
	Select       *Select
	SelectSource Source
	Index        *IndexLayout // optional: INDEX AS
}

// ListDirection says which adjacency lists INDEX AS asks for.
type ListDirection uint8

// The directions. DefaultDirection means that none was written.
const (
	DefaultDirection ListDirection = iota
	Forward
	Backward
	BothDirections
)

// IndexLayout is [FW | BW | FW-BW] [PARTITION BY ...] [SORT BY ...].
type IndexLayout struct {
	At
	Direction   ListDirection
	PartitionBy []*ColumnRef // such as eadj.label; the binder checks the qualifier
	SortBy      []*ColumnRef
}

// Reconfigure is RECONFIGURE PRIMARY INDEXES.
type Reconfigure struct {
	At
	Table  ObjectName // Name is zero without ON
	Layout *IndexLayout
}

// ObjectKind is what a Drop drops.
type ObjectKind uint8

// The kinds of object.
const (
	TableObject ObjectKind = iota
	IndexObject
	ViewObject
	MaterializedViewObject
	PropertyGraphObject
	TriggerObject
)

// Drop is any DROP statement.
type Drop struct {
	At
	Kind     ObjectKind
	IfExists bool
	Name     ObjectName
}

// AlterAction is what an AlterTable does.
type AlterAction uint8

// The actions of ALTER TABLE.
const (
	RenameTable AlterAction = iota
	RenameColumn
	AddColumn
	DropColumn
)

// AlterTable is ALTER TABLE.
type AlterTable struct {
	At
	Table     ObjectName
	Action    AlterAction
	Column    Ident      // RenameColumn, DropColumn
	NewName   Ident      // RenameTable, RenameColumn
	Def       *ColumnDef // AddColumn
	DefSource Source     // AddColumn
}
