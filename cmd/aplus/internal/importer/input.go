package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/internal/textfile"
)

// Input is one or more files that can be read more than once.
type Input struct {
	Name string // for messages

	files     []*file
	passed    []string // the entries of folders that are no data
	temporary string   // the folder with the copies of streams, if there are any
}

// file is opened only while it is read, since a folder may have more files than a process can open.
type file struct {
	name, path string
	info       os.FileInfo
	head       []byte
}

// headSize is enough for the signature of any binary format.
const headSize = 512

// OpenInput finds files and the files of folders. "-" is stdin. A stream is copied to a temporary file.
func OpenInput(ctx context.Context, names []string, stdin io.Reader) (*Input, error) {
	in := new(Input)
	for _, name := range names {
		if err := in.add(ctx, name, stdin); err != nil {
			return nil, errors.Join(err, in.Close())
		}
	}
	in.Name = in.files[0].name
	if len(in.files) > 1 {
		in.Name = fmt.Sprintf("%d files", len(in.files))
	}
	return in, nil
}

func (in *Input) add(ctx context.Context, name string, stdin io.Reader) error {
	if name == "-" {
		return in.addStream(ctx, "standard input", stdin)
	}
	opened, err := os.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = opened.Close() }() // it was only read
	info, err := opened.Stat()
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return in.addFolder(name)
	case info.Mode().IsRegular():
		return in.addFile(name, name)
	}
	return in.addStream(ctx, name, opened)
}

func (in *Input) addFile(name, path string) error {
	opened, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = opened.Close() }() // it was only read
	f := &file{name: name, path: path}
	f.info, err = opened.Stat()
	if err != nil {
		return err
	}
	if slices.ContainsFunc(in.files, func(other *file) bool { return os.SameFile(other.info, f.info) }) {
		return fmt.Errorf("%s is given twice", name)
	}
	f.head, err = io.ReadAll(io.LimitReader(opened, headSize))
	in.files = append(in.files, f)
	return err
}

// addFolder passes over hidden files, and those that Spark and Hadoop write beside their data, such as _SUCCESS.
func (in *Input) addFolder(folder string) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	var paths []string
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if strings.HasPrefix(entry.Name(), ".") || strings.HasPrefix(entry.Name(), "_") {
			in.passed = append(in.passed, entry.Name())
			continue
		}
		info, err := os.Stat(path)
		switch {
		case err != nil:
			return err
		case !info.Mode().IsRegular():
			return fmt.Errorf("%s is not a file; name the files to import, as in %s", path, filepath.Join(folder, "*", "*"))
		case paths != nil && textfile.Extension(path) != textfile.Extension(paths[0]):
			return fmt.Errorf("%s and %s are of two kinds; name the files to import, as in %s", paths[0], path,
				filepath.Join(folder, "*"+filepath.Ext(paths[0])))
		}
		paths = append(paths, path)
	}
	if paths == nil {
		return fmt.Errorf("the folder %s has no file to import", folder)
	}
	slices.SortStableFunc(paths, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
	for _, path := range paths {
		if err := in.addFile(path, path); err != nil {
			return err
		}
	}
	return nil
}

var digits = regexp.MustCompile(`\d+`)

// rank orders the files of a folder: a header first, and part2 before part10.
func rank(path string) string {
	name := filepath.Base(path)
	if strings.Contains(strings.ToLower(name), "header") {
		return ""
	}
	return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%020s", number) })
}

func (in *Input) addStream(ctx context.Context, name string, stream io.Reader) (err error) {
	if in.temporary == "" {
		in.temporary, err = os.MkdirTemp("", "aplus-import-*")
		if err != nil {
			return err
		}
	}
	copied, err := os.Create(filepath.Join(in.temporary, strconv.Itoa(len(in.files))))
	if err != nil {
		return err
	}
	_, err = io.Copy(copied, stream)
	// Ctrl-C also ends the program that feeds a pipe, which looks like the end of the stream.
	if err := errors.Join(err, ctx.Err(), copied.Close()); err != nil {
		return err
	}
	return in.addFile(name, copied.Name())
}

// Path returns the first file's place on disk.
func (in *Input) Path() string { return in.files[0].path }

// Close removes the copies of streams, and whatever SQLite has put beside them.
func (in *Input) Close() error { return os.RemoveAll(in.temporary) }

// IsSQLite reports whether the input is one database of SQLite's.
func (in *Input) IsSQLite() bool {
	format, _ := textfile.Binary(in.files[0].head)
	return len(in.files) == 1 && format == textfile.SQLite
}

// LacksLog reports whether an SQLite database is in WAL mode and came as a stream, so without its log.
func (in *Input) LacksLog() bool {
	const readVersion, wal = 19, 2 // an offset in SQLite's header, and its value
	head := in.files[0].head
	return in.temporary != "" && len(head) > readVersion && head[readVersion] == wal
}

// partitionFolder matches a folder whose name holds a column's value, as Hive and Spark write them.
var partitionFolder = regexp.MustCompile(`(?:^|/)(\w+=[^/]*)/`)

// describe says what the input leaves out.
func (in *Input) describe() (findings []Finding) {
	if in.passed != nil {
		findings = append(findings, Finding{"left out", some(in.passed), ""})
	}
	for _, f := range in.files {
		if m := partitionFolder.FindStringSubmatch(filepath.ToSlash(f.name)); m != nil {
			return append(findings, Finding{"left out", "the values in the names of folders, such as " + m[1], ""})
		}
	}
	return findings
}

// number gives a line or row of one of the files a number that also tells the file. place undoes it.
func (in *Input) number(file, line int) int { return line*len(in.files) + file }

func (in *Input) place(number int) (name string, line int) {
	return in.files[number%len(in.files)].name, number / len(in.files)
}
