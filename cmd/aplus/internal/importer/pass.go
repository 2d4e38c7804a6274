package importer

import (
	"errors"
	"io"
	"os"

	"github.com/aplusdb/aplus/internal/textfile"
)

// pass is one reading of the input, whose progress it reports. Without a stage it reports none.
type pass struct {
	job         *job
	stage       string
	read, total int64
}

func (j *job) newPass(stage string) *pass {
	p := &pass{job: j, stage: stage}
	for _, f := range j.input.files {
		p.total += f.info.Size()
	}
	return p
}

// handle is a file that is open for a pass.
type handle struct {
	*file
	pass   *pass
	opened *os.File
}

func (p *pass) open(f *file) (*handle, error) {
	opened, err := os.Open(f.path)
	return &handle{f, p, opened}, err
}

// ReadAt also ends any reader at Ctrl-C.
func (h *handle) ReadAt(data []byte, offset int64) (int, error) {
	p := h.pass
	if err := p.job.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := h.opened.ReadAt(data, offset)
	p.read += int64(n)
	if p.stage != "" {
		p.job.progress(p.stage, min(p.read, p.total), p.total)
	}
	return n, err
}

func (h *handle) Close() error { return h.opened.Close() }

// text reads the file from its start.
func (h *handle) text() (*textfile.Reader, error) {
	return textfile.NewReader(h.name, io.NewSectionReader(h, 0, h.info.Size()), h.pass.job.Encoding)
}

// inspect gives the text of a file to look, outside any pass that loads it.
func (j *job) inspect(f *file, look func(*textfile.Reader) error) error {
	h, err := (&pass{job: j}).open(f)
	if err != nil {
		return err
	}
	text, err := h.text()
	if err == nil {
		err = look(text)
	}
	return errors.Join(err, h.Close())
}
