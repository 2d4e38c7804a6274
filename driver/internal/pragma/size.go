package pragma

import (
	"os"

	"github.com/aplusdb/aplus/graphcore/value"
)

// pageCount is mostly asked for to learn the size of a file, so it covers the log and the free space too.
func pageCount(s *source, _ string) (rows, error) {
	size, pages := int64(s.settings.PageSize), s.Pages(s.settings.PageSize)
	if file, err := os.Stat(s.path); err == nil {
		pages = max(pages, (file.Size()+size-1)/size)
	}
	return rows{{value.NewInt(pages)}}, nil
}

func dataVersion(s *source, _ string) (rows, error) {
	return rows{{value.NewInt(int64(s.foreignCommits) + 1)}}, nil
}

// commitPosition reports the number of the snapshot's last commit, which is the same on a primary and its replicas.
func commitPosition(s *source, _ string) (rows, error) {
	return rows{{value.NewInt(int64(s.Origin.Last.Sequence))}}, nil
}
