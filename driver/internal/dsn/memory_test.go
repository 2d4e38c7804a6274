package dsn

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestLimitOfNestedControlGroups(t *testing.T) {
	for want, files := range map[uint64]map[string]string{
		math.MaxUint64: {"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "max\n"},
		100:            {"sys/fs/cgroup/memory.max": "100\n"},
		200: {
			"proc/self/cgroup": "0::/system.slice/app.service\n",
			"sys/fs/cgroup/system.slice/app.service/memory.max": "900\n",
			"sys/fs/cgroup/system.slice/memory.max":             "200\n",
			"sys/fs/cgroup/other.slice/memory.max":              "1\n",
		},
		300: {
			"proc/self/cgroup": "5:cpu:/x\n4:cpuset,memory:/a/b\n",
			"sys/fs/cgroup/memory/a/b/memory.limit_in_bytes": "300\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":     "9223372036854771712\n",
		},
	} {
		root := fstest.MapFS{}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := groupLimit(root); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}
