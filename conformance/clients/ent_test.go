package clients

import (
	"database/sql"
	sqldriver "database/sql/driver"
	"strings"
	"testing"
	"time"

	"entgo.io/ent/dialect"
	annotation "entgo.io/ent/dialect/entsql"
	entsql "entgo.io/ent/dialect/sql"
	"entgo.io/ent/dialect/sql/schema"
	"entgo.io/ent/dialect/sql/sqlgraph"
	"entgo.io/ent/dialect/sql/sqljson"
	"entgo.io/ent/schema/field"
)

// These tests call ent as its generated code does, so none of that has to be kept here.

// entTables returns a schema in its first or second version. The second adds a column and changes another, for which
// Atlas builds the table anew.
func entTables(version int) []*schema.Table {
	users := schema.NewTable("users").
		AddPrimary(&schema.Column{Name: "id", Type: field.TypeInt, Increment: true}).
		AddColumn(&schema.Column{Name: "name", Type: field.TypeString, Unique: true}).
		AddColumn(&schema.Column{Name: "active", Type: field.TypeBool, Default: true}).
		AddColumn(&schema.Column{Name: "joined", Type: field.TypeTime, Nullable: true}).
		AddColumn(&schema.Column{Name: "profile", Type: field.TypeJSON, Nullable: true}).
		AddColumn(&schema.Column{Name: "role", Type: field.TypeString, Nullable: version == 1, Default: "guest"}).
		AddIndex("user_role_joined", false, []string{"role", "joined"}).
		SetAnnotation(&annotation.Annotation{Checks: map[string]string{"named": "name <> ''"}})
	users.Indexes[0].Annotation = annotation.IndexWhere("active")
	if version == 2 {
		users.AddColumn(&schema.Column{Name: "score", Type: field.TypeFloat64, Default: 1.5})
	}
	owner := &schema.Column{Name: "user_pets", Type: field.TypeInt, Nullable: true}
	pets := schema.NewTable("pets").
		AddPrimary(&schema.Column{Name: "id", Type: field.TypeInt, Increment: true}).
		AddColumn(&schema.Column{Name: "name", Type: field.TypeString}).
		AddColumn(owner).
		AddForeignKey(&schema.ForeignKey{
			Symbol: "pets_users_pets", Columns: []*schema.Column{owner},
			RefTable: users, RefColumns: users.PrimaryKey, OnDelete: schema.SetNull,
		})
	return []*schema.Table{users, pets}
}

func entMigrate(t *testing.T, driver dialect.Driver, version int, options ...schema.MigrateOption) {
	t.Helper()
	migration, err := schema.NewMigrate(driver, options...)
	ok(t, err)
	ok(t, migration.Create(t.Context(), entTables(version)...))
}

func entID() *sqlgraph.FieldSpec { return sqlgraph.NewFieldSpec("id", field.TypeInt) }

func entNode(table, name string) *sqlgraph.CreateSpec {
	spec := sqlgraph.NewCreateSpec(table, entID())
	spec.SetField("name", field.TypeString, name)
	return spec
}

func TestEntMigrations(t *testing.T) {
	onBothPools(t, func(t *testing.T, db *sql.DB) {
		driver := entsql.OpenDB(dialect.SQLite, db)
		entMigrate(t, driver, 1)
		_, err := db.Exec(`INSERT INTO users (name, role) VALUES ('ann', NULL);
			INSERT INTO pets (name, user_pets) VALUES ('rex', 1)`)
		ok(t, err)
		entMigrate(t, driver, 2, schema.WithDropColumn(true), schema.WithDropIndex(true))
		equal(t, ask(t, db, "SELECT role || score || pets.name FROM users JOIN pets ON user_pets = users.id"), "guest1.5rex")

		// Atlas reads the schema back, and must find nothing left to change.
		var plan strings.Builder
		entMigrate(t, &schema.WriteDriver{Driver: driver, Writer: &plan}, 2)
		if strings.Contains(plan.String(), "TABLE") || strings.Contains(plan.String(), "INDEX") {
			t.Errorf("a second migration plans\n%s", &plan)
		}
	})
}

func TestEntGlobalIDs(t *testing.T) {
	onBothPools(t, func(t *testing.T, db *sql.DB) {
		driver := entsql.OpenDB(dialect.SQLite, db)
		entMigrate(t, driver, 1, schema.WithGlobalUniqueID(true))
		entMigrate(t, driver, 1, schema.WithGlobalUniqueID(true))
		pet := entNode("pets", "rex")
		ok(t, sqlgraph.CreateNode(t.Context(), driver, pet))
		equal(t, pet.ID.Value, "4294967297")
	})
}

func TestEntNodesAndEdges(t *testing.T) {
	onBothPools(t, func(t *testing.T, db *sql.DB) {
		ctx, driver := t.Context(), entsql.OpenDB(dialect.SQLite, db)
		entMigrate(t, driver, 2)
		pets := []*sqlgraph.CreateSpec{entNode("pets", "rex"), entNode("pets", "tom")}
		ok(t, sqlgraph.BatchCreate(ctx, driver, &sqlgraph.BatchCreateSpec{Nodes: pets}))
		ann := entNode("users", "ann")
		ann.SetField("joined", field.TypeTime, time.Now())
		ann.SetField("profile", field.TypeJSON, map[string][]string{"tags": {"go", "sql"}})
		ann.Edges = []*sqlgraph.EdgeSpec{{
			Rel: sqlgraph.O2M, Table: "pets", Columns: []string{"user_pets"},
			Target: &sqlgraph.EdgeTarget{IDSpec: entID(), Nodes: []sqldriver.Value{pets[1].ID.Value}},
		}}
		ok(t, sqlgraph.CreateNode(ctx, driver, ann))
		ok(t, sqlgraph.CreateNode(ctx, driver, entNode("users", "bob")))

		stray := entNode("pets", "stray")
		stray.SetField("user_pets", field.TypeInt, 99)
		equal(t, sqlgraph.IsForeignKeyConstraintError(sqlgraph.CreateNode(ctx, driver, stray)), "true")
		equal(t, sqlgraph.IsUniqueConstraintError(sqlgraph.CreateNode(ctx, driver, entNode("users", "ann"))), "true")
		equal(t, sqlgraph.IsCheckConstraintError(sqlgraph.CreateNode(ctx, driver, entNode("users", ""))), "true")
		upsert := entNode("users", "bob")
		upsert.OnConflict = []entsql.ConflictOption{entsql.ConflictColumns("name"), entsql.ResolveWithNewValues()}
		ok(t, sqlgraph.CreateNode(ctx, driver, upsert))
		equal(t, upsert.ID.Value, "2")

		owners := sqlgraph.NewQuerySpec("users", []string{"id"}, entID())
		owners.Predicate = func(s *entsql.Selector) {
			step := sqlgraph.NewStep(sqlgraph.From("users", "id"), sqlgraph.To("pets", "id"),
				sqlgraph.Edge(sqlgraph.O2M, false, "pets", "user_pets"))
			sqlgraph.HasNeighborsWith(s, step, entsql.FieldContainsFold("name", "TO"))
			s.Where(sqljson.ValueContains("profile", "sql", sqljson.Path("tags")))
		}
		count, err := sqlgraph.CountNodes(ctx, driver, owners)
		ok(t, err)
		equal(t, count, "1")

		deleted, err := sqlgraph.DeleteNodes(ctx, driver, sqlgraph.NewDeleteSpec("users", entID()))
		ok(t, err)
		equal(t, []any{deleted, ask(t, db, "SELECT count(user_pets) FROM pets")}, "[2 0]")
	})
}
