// Package bulk moves rows into and out of the driver as values, without the boxing of database/sql.
//
// It is the engine's inside, shared by the driver and the shell. A Pipe joins two goroutines, so that
// one makes rows while the other stores them. Unrecorded keeps the shell's own queries out of the workload.
package bulk

import (
	"context"
	"errors"

	"github.com/aplusdb/aplus/graphcore/value"
)

const (
	batchValues = 8192
	batchBytes  = 1 << 20 // of texts and blobs
	batches     = 8
)

// errStopped tells the sender that the receiver has failed, and has the error to report.
var errStopped = errors.New("the load has failed")

// Pipe carries rows of one width from a sender to a receiver.
type Pipe struct {
	// Locate words the place that a row was sent with, or for 0 that of all rows.
	Locate func(place int) string

	full, free chan *batch
	stopped    chan struct{}
	err        error // the sender's, set before full is closed

	sending *batch

	receiving *batch
	next      int
}

type batch struct {
	values []value.Value
	places []int
	bytes  int
}

// NewPipe returns an empty pipe.
func NewPipe(locate func(place int) string) *Pipe {
	p := &Pipe{
		Locate: locate, full: make(chan *batch, batches), free: make(chan *batch, batches), stopped: make(chan struct{}),
	}
	p.sending, p.receiving = new(batch), new(batch)
	for range batches - 2 {
		p.free <- new(batch)
	}
	return p
}

// Send passes on a copy of a row. The bytes of its texts and blobs must never change.
func (p *Pipe) Send(row []value.Value, place int) error {
	b := p.sending
	if len(b.values) >= batchValues || b.bytes >= batchBytes {
		select {
		case p.sending = <-p.free:
		case <-p.stopped:
			p.sending = b
			return errStopped
		}
		p.full <- b
		b = p.sending
		clear(b.values) // or a shorter batch would keep the texts of a longer one alive
		b.values, b.places, b.bytes = b.values[:0], b.places[:0], 0
	}
	for _, v := range row {
		if kind := v.Kind(); kind == value.Text || kind == value.Blob {
			b.bytes += len(v.Str())
		}
	}
	b.values, b.places = append(b.values, row...), append(b.places, place)
	return nil
}

// Finish ends the sending. The receiver gets the rows so far, and then err.
func (p *Pipe) Finish(err error) {
	p.err = err
	p.full <- p.sending
	close(p.full)
}

// Receive returns a row, which is valid until the next call, or nil after the last.
func (p *Pipe) Receive(ctx context.Context) ([]value.Value, error) {
	for p.next == len(p.receiving.places) {
		select {
		case b, ok := <-p.full:
			if !ok {
				p.receiving, p.next = new(batch), 0
				return nil, p.err
			}
			p.free <- p.receiving
			p.receiving, p.next = b, 0
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	width := len(p.receiving.values) / len(p.receiving.places)
	p.next++
	return p.receiving.values[(p.next-1)*width : p.next*width], nil
}

// Place returns the place of the row that was just received, or 0 if there is none.
func (p *Pipe) Place() int {
	if p.next == 0 {
		return 0
	}
	return p.receiving.places[p.next-1]
}

// Stop ends the receiving, so that Send fails instead of waiting.
func (p *Pipe) Stop() { close(p.stopped) }
