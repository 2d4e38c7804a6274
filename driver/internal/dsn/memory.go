package dsn

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/pbnjay/memory"
)

// defaultMemoryLimit is half of the machine's memory, or of the process's control group if that is less.
var defaultMemoryLimit = sync.OnceValue(func() int64 {
	total := memory.TotalMemory()
	if total == 0 {
		total = 4 << 30
	}
	return int64(min(total, groupLimit(os.DirFS("/"))) / 2)
})

// groupLimit returns the least memory limit of the process's control group and its ancestors, in either version of them.
func groupLimit(root fs.FS) uint64 {
	// A container often sees its own group as the root, whatever it is told.
	limit := min(leastLimit(root, "sys/fs/cgroup", "/", "memory.max"),
		leastLimit(root, "sys/fs/cgroup/memory", "/", "memory.limit_in_bytes"))
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		switch fields := strings.SplitN(strings.TrimSpace(line), ":", 3); {
		case len(fields) < 3:
		case fields[1] == "":
			limit = min(limit, leastLimit(root, "sys/fs/cgroup", fields[2], "memory.max"))
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			limit = min(limit, leastLimit(root, "sys/fs/cgroup/memory", fields[2], "memory.limit_in_bytes"))
		}
	}
	return limit
}

// leastLimit returns the least number in the files with a name, from a group up to the root of its hierarchy.
func leastLimit(root fs.FS, mount, group, name string) uint64 {
	least := uint64(math.MaxUint64)
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		text, _ := fs.ReadFile(root, path.Join(mount, group, name))
		if limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil && limit > 0 {
			least = min(least, limit)
		}
		if group == "/" {
			return least
		}
	}
}
