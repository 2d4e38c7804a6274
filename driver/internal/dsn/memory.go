package dsn

import (
	"os"
	"strconv"
	"strings"
	"sync"

	"github.com/pbnjay/memory"
)

// defaultMemoryLimit is half of the machine's memory, or of the container's if that is less.
var defaultMemoryLimit = sync.OnceValue(func() int64 {
	total := memory.TotalMemory()
	if total == 0 {
		total = 4 << 30
	}
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		text, err := os.ReadFile(path)
		if err != nil {
			continue
		}
		if limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil && limit > 0 {
			total = min(total, limit)
		}
	}
	return int64(total / 2)
})
