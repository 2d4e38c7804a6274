package stream

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

// View is the stream as it was at one moment. It may be stale at once; only Append can tell.
type View struct {
	// First and Last are the stream's least and greatest index.
	First, Last uint64
	// Head is the last message that is sound and no Fence. It is zero if there is none.
	Head Message
	// Fence is the greatest epoch of the fences behind Head, or 0.
	Fence uint64
	// Damage describes a message behind Head that cannot be read, if there is one. It may have held commits.
	Damage error
	// Room is how many bytes of content a message may have.
	Room int

	stream *Stream
	handle jetstream.Stream
}

// ErrMissing says that no primary has used the name.
var ErrMissing = errors.New("JetStream has no database of that name")

const (
	// largestMessage is half of what a server takes by default. Larger ones would be no faster.
	largestMessage = 512 << 10
	// messageFrame covers the header, the checksum and the headers of NATS.
	messageFrame = 256
)

// View looks at the end of the stream.
func (s *Stream) View(ctx context.Context) (*View, error) {
	handle, err := s.open(ctx, s.streamName())
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, fmt.Errorf("%w: %s", ErrMissing, s.name)
	}
	if err != nil {
		return nil, err
	}
	info := handle.CachedInfo()
	if info.State.NumDeleted > 0 {
		info, err = ask(ctx, s, func(ctx context.Context) (*jetstream.StreamInfo, error) {
			return handle.Info(ctx, jetstream.WithDeletedDetails(true))
		})
		if err != nil {
			return nil, err
		}
	}
	size := min(largestMessage, int(s.conn.MaxPayload()))
	if info.Config.MaxMsgSize > 0 {
		size = min(size, int(info.Config.MaxMsgSize))
	}
	v := &View{First: max(info.State.FirstSeq, 1), Last: info.State.LastSeq, stream: s, handle: handle}
	v.Room = max(size-messageFrame, messageFrame)
	return v, v.findHead(ctx, info.State.Deleted)
}

// EndsAt reports whether the stream is still that of the view, and its last message now has some index.
func (v *View) EndsAt(ctx context.Context, index uint64) (bool, error) {
	handle, err := v.stream.open(ctx, v.stream.streamName())
	if err != nil {
		return false, err
	}
	now := handle.CachedInfo()
	return now.State.LastSeq == index && now.Created.Equal(v.handle.CachedInfo().Created), nil
}

// findHead passes over a message only if that is known to be deleted. A server that lags says "not found" too.
func (v *View) findHead(ctx context.Context, deleted []uint64) error {
	for index := v.Last; index >= v.First; index-- {
		if slices.Contains(deleted, index) {
			continue
		}
		raw, err := v.stream.get(ctx, v.handle, index)
		if err != nil {
			return err
		}
		m, err := decode(raw.Data, raw.Sequence, raw.Time)
		switch {
		case errors.Is(err, ErrDamaged):
			v.Damage = err
		case err != nil:
			return err
		case m.Kind == Fence:
			v.Fence = max(v.Fence, m.Epoch)
		default:
			v.Head = m
			return nil
		}
	}
	return nil
}

// next returns the first message on a subject from an index up to Head that is sound and no Fence, or else nil.
func (v *View) next(ctx context.Context, index uint64, subject string) (*Message, error) {
	for index <= v.Head.Index {
		raw, err := v.stream.get(ctx, v.handle, index, jetstream.WithGetMsgSubject(subject))
		if errors.Is(err, jetstream.ErrMsgNotFound) || (err == nil && raw.Sequence > v.Head.Index) {
			break
		}
		if err != nil {
			return nil, err
		}
		m, err := decode(raw.Data, raw.Sequence, raw.Time)
		if err == nil && m.Kind != Fence {
			return &m, nil
		}
		if errors.Is(err, ErrNewer) {
			return nil, err
		}
		index = raw.Sequence + 1
	}
	return nil, nil
}

// Seek returns the first message that reaches a position, or Head if none does. It is a binary search.
func (v *View) Seek(ctx context.Context, position uint64) (*Message, error) {
	found := &v.Head
	if found.Before.Sequence < position && found.Before.Time != 0 {
		return found, nil
	}
	for low, high := v.First, found.Index; low < high; {
		middle := low + (high-low)/2
		m, err := v.next(ctx, middle, v.stream.everything())
		switch {
		case err != nil:
			return nil, err
		case m == nil:
			return nil, errors.New("the stream has lost its last message")
		case m.After.Sequence >= position && m.After.Time != 0:
			found, high = m, middle
		default:
			low = m.Index + 1
		}
	}
	return found, nil
}

// Holds reports whether the stream shows a commit to be part of its history.
func (v *View) Holds(ctx context.Context, commit dbfile.Stamp) (bool, error) {
	m, err := v.Seek(ctx, commit.Sequence)
	if err != nil {
		return false, err
	}
	return slices.Contains(m.Stamps(), commit), nil
}

// Newest returns the last announcement, or nil. It may be later than the view.
func (v *View) Newest(ctx context.Context) (*Message, error) {
	raw, err := ask(ctx, v.stream, func(ctx context.Context) (*jetstream.RawStreamMsg, error) {
		return v.handle.GetLastMsgForSubject(ctx, v.stream.subject(Announcement))
	})
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	if m, err := decode(raw.Data, raw.Sequence, raw.Time); err == nil && m.Kind == Announcement {
		return &m, nil
	}
	all, err := v.Announcements(ctx)
	if len(all) == 0 || err != nil {
		return nil, err
	}
	return &all[len(all)-1], nil
}

// Announcements returns those in the stream, oldest first.
func (v *View) Announcements(ctx context.Context) (all []Message, err error) {
	for index := v.First; ; {
		m, err := v.next(ctx, index, v.stream.subject(Announcement))
		if m == nil {
			return all, err
		}
		if m.Kind == Announcement {
			all = append(all, *m)
		}
		index = m.Index + 1
	}
}
