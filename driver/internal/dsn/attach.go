package dsn

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
)

// Attached returns the config of a database that a connection attaches. It has the connection's settings, and no more
// rights than that has. Only a name that starts with "file:" has keys.
func (c *Config) Attached(name string) (Config, error) {
	attached := Config{Path: name, Memory: name == "" || name == ":memory:"}
	if strings.HasPrefix(name, "file:") {
		var err error
		attached, err = Parse(name)
		if err != nil {
			return Config{}, err
		}
	}
	if !attached.Memory && !c.FileAccess {
		return Config{}, fault.New(fault.Auth,
			"not authorized: ATTACH opens a file, which needs _file_access=on in the data source name")
	}
	attached.Mode = max(attached.Mode, c.Mode)
	attached.Files, attached.LogLimit, attached.Settings = c.Files, c.LogLimit, c.Settings
	attached.Library = c.Library
	return attached, nil
}
