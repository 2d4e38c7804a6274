package dsn

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// openingSettings are those that opening a file depends on, which happens before a connection can run a PRAGMA.
var openingSettings = []string{"busy_timeout", "memory_limit", "temp_limit"}

// lateSettings are the keys that modernc.org/sqlite applies after those of _pragma, in its order.
var lateSettings = []string{"foreign_keys", "journal_mode", "synchronous", "query_only"}

// addPragma takes the value of a _pragma key. Its syntax is checked now, and its name by the connection.
func addPragma(c *Config, text string) error {
	sql := "PRAGMA " + text
	for script := sqlfront.NewScript(sql); script.More(); {
		parsed, err := script.Next()
		if err != nil {
			return err
		}
		pragma, ok := parsed.Stmt.(*ast.Pragma)
		if !ok {
			continue
		}
		if err := c.anticipate(pragma); err != nil {
			return err
		}
	}
	c.Pragmas = append(c.Pragmas, sql)
	return nil
}

// anticipate does what a PRAGMA asks of the opening of the file.
func (c *Config) anticipate(pragma *ast.Pragma) error {
	name := value.LowerASCII(pragma.Name.Name.Name)
	if slices.Contains(encryptionNames, name) {
		return errEncryption
	}
	if pragma.HasValue && slices.Contains(openingSettings, name) {
		return settings[name].Set(&c.Settings, pragma.Value)
	}
	return nil
}

// applySetting applies the key of a setting.
func (p *parser) applySetting(name string, setting Setting, text string) error {
	if slices.Contains(lateSettings, name) {
		if p.late == nil {
			p.late = map[string]string{}
		}
		p.late[name] = text
	}
	return setting.Set(&p.Settings, text)
}

// orderPragmas lets the late keys have the last word. So "_query_only=1&_pragma=user_version(2)" can still write.
func (p *parser) orderPragmas() {
	if len(p.Pragmas) == 0 {
		return
	}
	p.QueryOnly = false
	for _, name := range lateSettings {
		if text, given := p.late[name]; given {
			p.Pragmas = append(p.Pragmas, assignment(name, text))
		}
	}
}

// assignment returns the statement that sets a PRAGMA to a word, which the caller has checked.
func assignment(name, word string) string { return "PRAGMA " + name + " = '" + word + "'" }
