package importer

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/internal/delimited"
	"github.com/aplusdb/aplus/internal/textfile"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Input is a file that can be read more than once.
type Input struct {
	Name string // for messages
	file *os.File
	size int64
	copy bool // file is a temporary copy of a stream
}

// OpenInput opens a file, or for "-" takes stdin. A stream is copied to a temporary file.
func OpenInput(ctx context.Context, name string, stdin io.Reader) (*Input, error) {
	if name == "-" {
		return spool(ctx, "standard input", stdin)
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	switch {
	case err != nil:
	case info.Mode().IsRegular():
		return &Input{Name: name, file: file, size: info.Size()}, nil
	case info.IsDir():
		err = fmt.Errorf("%s is a folder: import its files one by one", name)
	default:
		defer func() { _ = file.Close() }() // it was only read
		return spool(ctx, name, file)
	}
	return nil, errors.Join(err, file.Close())
}

func spool(ctx context.Context, name string, stream io.Reader) (*Input, error) {
	file, err := os.CreateTemp("", "aplus-import-*")
	if err != nil {
		return nil, err
	}
	in := &Input{Name: name, file: file, copy: true}
	in.size, err = io.Copy(file, stream)
	if err != nil || ctx.Err() != nil { // Ctrl-C also ends the program that feeds a pipe
		return nil, errors.Join(err, ctx.Err(), in.Close())
	}
	return in, nil
}

// Path returns the file's place on disk.
func (in *Input) Path() string { return in.file.Name() }

// Close closes the file, and removes it if it is a copy.
func (in *Input) Close() error {
	err := in.file.Close()
	if in.copy {
		err = errors.Join(err, os.Remove(in.Path()))
	}
	return err
}

// IsSQLite reports whether the file is a database of SQLite's.
func (in *Input) IsSQLite() bool { return in.startsWith("SQLite format 3\x00") }

func (in *Input) startsWith(magic string) bool {
	head := make([]byte, len(magic))
	n, _ := in.file.ReadAt(head, 0) // an error shows again when the file is read
	return bytes.Equal(head[:n], []byte(magic))
}

// metered reports the progress of one pass over the input.
type metered struct {
	job   *job
	stage string
	read  int64
}

func (m *metered) ReadAt(p []byte, offset int64) (int, error) {
	n, err := m.job.input.file.ReadAt(p, offset)
	m.read += int64(n)
	m.job.progress(m.stage, min(m.read, m.job.input.size), m.job.input.size)
	return n, err
}

// open opens the input in its format, for a table that may not exist yet.
func (j *job) open(existing *catalog.Table) (source, error) {
	if j.Format == "parquet" || j.Format == "" &&
		(j.input.startsWith("PAR1\x15") || delimited.Extension(j.input.Name) == ".parquet") {
		return j.openParquet()
	}
	return j.openText(existing)
}

func (j *job) readText(stage string) (*textfile.Reader, error) {
	return textfile.NewReader(j.input.Name, io.NewSectionReader(&metered{job: j, stage: stage}, 0, j.input.size),
		j.Encoding)
}

// isJSON tells JSON from delimited text, by the flag, the name or the first characters.
func (j *job) isJSON(text *textfile.Reader) (bool, error) {
	if j.Format != "" {
		return j.Format == "jsonl", nil
	}
	if slices.Contains([]string{".jsonl", ".ndjson", ".json"}, delimited.Extension(j.input.Name)) {
		return true, nil
	}
	head, err := text.Peek()
	head = strings.Join(strings.Fields(head[:min(len(head), 100)]), "")
	return strings.HasPrefix(strings.TrimPrefix(head, "["), `{"`), err
}
