package clients

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/logger"

	_ "github.com/aplusdb/aplus/driver"
)

type Team struct {
	ID   uint
	Name string `gorm:"uniqueIndex;size:40"`
}

type Member struct {
	gorm.Model
	Email   string `gorm:"unique;not null"`
	Age     int    `gorm:"check:age >= 0;default:18"`
	Admin   bool
	Photo   []byte
	Joined  time.Time
	TeamID  *uint
	Team    *Team
	Posts   []Post    `gorm:"constraint:OnDelete:CASCADE"`
	Follows []*Member `gorm:"many2many:follows"`
}

type Post struct {
	ID       uint
	MemberID uint `gorm:"index"`
	Title    string
	Tags     []Tag `gorm:"many2many:post_tags;constraint:OnDelete:CASCADE"`
}

type Tag struct {
	Name string `gorm:"primaryKey"`
}

var models = []any{&Team{}, &Member{}, &Post{}, &Tag{}}

// onBoth runs a test on SQLite too, which proves that it expects what SQLite does.
func onBoth(t *testing.T, test func(t *testing.T, driver string, db *gorm.DB)) {
	for _, driver := range []string{"sqlite3", "aplus"} {
		t.Run(driver, func(t *testing.T) {
			dsn := "file:" + filepath.ToSlash(filepath.Join(t.TempDir(), "test.db")) + "?_foreign_keys=on&_sync=off"
			db, err := gorm.Open(sqlite.Dialector{DriverName: driver, DSN: dsn}, &gorm.Config{TranslateError: true, Logger: logger.Discard})
			ok(t, err)
			pool, err := db.DB()
			ok(t, err)
			defer func() { ok(t, pool.Close()) }()
			ok(t, db.AutoMigrate(models...))
			test(t, driver, db)

			var verdict string
			ok(t, db.Raw("PRAGMA integrity_check").Scan(&verdict).Error)
			equal(t, verdict, "ok")
		})
	}
}

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal(t *testing.T, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func column(t *testing.T, db *gorm.DB, query string) (values []string) {
	t.Helper()
	ok(t, db.Raw(query).Scan(&values).Error)
	return values
}

func TestSecondAutoMigrateChangesNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, _ string, db *gorm.DB) {
		var changes []string
		ok(t, db.Callback().Raw().After("gorm:raw").Register("record", func(db *gorm.DB) {
			changes = append(changes, db.Statement.SQL.String())
		}))
		ok(t, db.AutoMigrate(models...))
		equal(t, changes, "[]")

		m := db.Migrator()
		equal(t, []bool{m.HasTable("follows"), m.HasIndex(&Team{}, "Name"), m.HasConstraint(&Member{}, "Team"), m.HasColumn(&Post{}, "body")},
			"[true true true false]")
		indexes, err := m.GetIndexes(&Post{})
		ok(t, err)
		equal(t, indexes[0].Columns(), "[member_id]")
	})
}

func TestAssociations(t *testing.T) {
	onBoth(t, func(t *testing.T, _ string, db *gorm.DB) {
		joined := time.Date(2024, 2, 29, 12, 0, 0, 5, time.UTC)
		ana := Member{Email: "ana", Admin: true, Photo: []byte{0, 1}, Joined: joined, Team: &Team{Name: "red"}, Posts: []Post{
			{Title: "one", Tags: []Tag{{"go"}, {"sql"}}},
			{Title: "two", Tags: []Tag{{"go"}}},
		}}
		ok(t, db.Create(&ana).Error)

		var got Member
		ok(t, db.Joins("Team").Preload("Posts.Tags").First(&got, ana.ID).Error)
		equal(t, []any{got.Team.Name, got.Age, got.Admin, got.Photo, got.Joined.Equal(joined)}, "[red 18 true [0 1] true]")
		equal(t, got.Posts, "[{1 1 one [{go} {sql}]} {2 1 two [{go}]}]")

		ok(t, db.Delete(&ana).Error)
		if err := db.First(&got).Error; !errors.Is(err, gorm.ErrRecordNotFound) {
			t.Errorf("after a soft delete: got %v", err)
		}
		ok(t, db.Unscoped().Delete(&ana).Error)
		equal(t, column(t, db, "SELECT count(*) FROM posts UNION ALL SELECT count(*) FROM post_tags"), "[0 0]")
	})
}

func TestManyToMany(t *testing.T) {
	onBoth(t, func(t *testing.T, driver string, db *gorm.DB) {
		m := []*Member{{Email: "a"}, {Email: "b"}, {Email: "c"}, {Email: "d"}}
		ok(t, db.Create(m).Error)
		ok(t, db.Model(m[0]).Association("Follows").Append(m[1], m[2]))
		ok(t, db.Model(m[1]).Association("Follows").Append(m[0]))
		ok(t, db.Model(m[1]).Association("Follows").Replace(m[2], m[3]))
		ok(t, db.Model(m[0]).Association("Follows").Delete(m[2]))
		equal(t, db.Model(m[1]).Association("Follows").Count(), "2")

		const twoHops = `SELECT m.email FROM follows x JOIN follows y ON y.member_id = x.follow_id
			JOIN members m ON m.id = y.follow_id WHERE x.member_id = 1 ORDER BY 1`
		equal(t, column(t, db, twoHops), "[c d]")
		if driver == "aplus" {
			equal(t, column(t, db, "SELECT DISTINCT kind FROM aplus_indexes WHERE tbl_name = 'follows' AND kind = 'primary'"), "[primary]")
		}
	})
}

func TestUpsertAndNestedTransactions(t *testing.T) {
	onBoth(t, func(t *testing.T, _ string, db *gorm.DB) {
		ok(t, db.Create(&Member{Email: "a", Age: 1}).Error)
		byEmail := clause.OnConflict{Columns: []clause.Column{{Name: "email"}}, DoUpdates: clause.AssignmentColumns([]string{"age"})}
		batch := []Member{{Email: "b", Age: 2}, {Email: "a", Age: 3}}
		ok(t, db.Clauses(byEmail).Create(&batch).Error)
		equal(t, []uint{batch[0].ID, batch[1].ID}, "[2 1]")
		equal(t, db.Clauses(clause.OnConflict{DoNothing: true}).Create(&Member{Email: "a"}).RowsAffected, "0")
		ok(t, db.Save(&Team{ID: 7, Name: "new"}).Error)
		ok(t, db.Save(&Team{ID: 7, Name: "renamed"}).Error)

		var changed []Member
		ok(t, db.Transaction(func(tx *gorm.DB) error {
			undone := errors.New("undone")
			if err := tx.Transaction(func(tx *gorm.DB) error {
				return errors.Join(tx.Create(&Member{Email: "c"}).Error, undone)
			}); !errors.Is(err, undone) {
				return err
			}
			return tx.Model(&changed).Clauses(clause.Returning{}).Where("age > ?", 2).Update("age", gorm.Expr("age * 10")).Error
		}))
		equal(t, []any{len(changed), changed[0].Age}, "[1 30]")
		equal(t, column(t, db, "SELECT email || age FROM members UNION ALL SELECT name FROM teams ORDER BY 1"), "[a30 b2 renamed]")
	})
}

func TestTranslateError(t *testing.T) {
	onBoth(t, func(t *testing.T, _ string, db *gorm.DB) {
		ok(t, db.Create(&Team{ID: 1, Name: "red"}).Error)
		for row, want := range map[any]error{
			&Team{ID: 1, Name: "blue"}: gorm.ErrDuplicatedKey,
			&Team{ID: 2, Name: "red"}:  gorm.ErrDuplicatedKey,
			&Post{MemberID: 9}:         gorm.ErrForeignKeyViolated,
		} {
			if err := db.Create(row).Error; !errors.Is(err, want) {
				t.Errorf("%+v: got %v, want %v", row, err, want)
			}
		}
		if err := db.Create(&Member{Email: "a", Age: -1}).Error; err == nil || !strings.Contains(err.Error(), "CHECK constraint failed: chk_members_age") {
			t.Errorf("a negative age: got %v", err)
		}
	})
}

type road struct {
	ID             uint
	Src, Dst, Toll int
	Note           string
}

type widerRoad struct {
	ID             uint
	Src, Dst, Toll int
	Note           string `gorm:"not null;default:none"`
	Lanes          int    `gorm:"default:2"`
}

func (widerRoad) TableName() string { return "roads" }

// GORM changes a column by copying the table, dropping it and renaming the copy. A view must outlive that.
func TestColumnChanges(t *testing.T) {
	onBoth(t, func(t *testing.T, driver string, db *gorm.DB) {
		ok(t, db.AutoMigrate(&road{}))
		ok(t, db.Create([]road{{Src: 1, Dst: 2, Toll: 5, Note: "x"}, {Src: 2, Dst: 3, Note: "y"}}).Error)
		if driver == "aplus" {
			ok(t, db.Exec("CREATE MATERIALIZED VIEW free AS SELECT src, dst FROM roads WHERE toll = 0").Error)
		}

		ok(t, db.AutoMigrate(&widerRoad{}))
		ok(t, db.Create(&widerRoad{Src: 3, Dst: 1}).Error)
		ok(t, db.Migrator().RenameColumn(&widerRoad{}, "note", "remark"))
		equal(t, column(t, db, "SELECT remark || lanes FROM roads ORDER BY id"), "[x2 y2 none2]")
		ok(t, db.Migrator().DropColumn(&widerRoad{}, "lanes"))
		equal(t, column(t, db, "SELECT name FROM pragma_table_info('roads')"), "[id src dst toll remark]")

		if driver == "aplus" {
			equal(t, column(t, db, "SELECT src FROM free ORDER BY 1"), "[2 3]")
			equal(t, column(t, db, "SELECT DISTINCT kind FROM aplus_indexes WHERE name LIKE 'free%'"), "[vertex]")
		}
		ok(t, db.Migrator().DropTable(models...))
		equal(t, db.Migrator().HasTable(&Member{}), "false")
	})
}
