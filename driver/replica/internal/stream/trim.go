package stream

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// Trim removes the messages and snapshots that no restore to a time from cutoff on needs. It keeps the last snapshot
// that was announced before then, and all that follows its position.
func (v *View) Trim(ctx context.Context, cutoff time.Time) error {
	all, err := v.Announcements(ctx)
	if err != nil {
		return err
	}
	oldest := 0
	for oldest+1 < len(all) && all[oldest+1].Stored.Before(cutoff) {
		oldest++
	}
	if oldest == 0 {
		return nil
	}
	first, err := v.Seek(ctx, all[oldest].Snapshot.Last.Sequence)
	if err != nil {
		return err
	}
	// The messages go first. A snapshot that is left without an announcement falls to Sweep.
	err = tell(ctx, v.stream, func(ctx context.Context) error {
		return v.handle.Purge(ctx, jetstream.WithPurgeSequence(first.Index))
	})
	// An older snapshot may have been announced behind the position of the one that stays.
	if err == nil && all[oldest-1].Index >= first.Index {
		announcements := jetstream.WithPurgeSubject(v.stream.subject(Announcement))
		err = tell(ctx, v.stream, func(ctx context.Context) error {
			return v.handle.Purge(ctx, announcements, jetstream.WithPurgeSequence(all[oldest].Index))
		})
	}
	for i := 0; err == nil && i < oldest; i++ {
		err = v.stream.Discard(ctx, all[i].Snapshot.Object)
	}
	return err
}

// Discard removes an object that is not announced.
func (s *Stream) Discard(ctx context.Context, object string) error {
	bucket, err := s.bucket(ctx)
	if err != nil {
		return err
	}
	err = tell(ctx, s, func(ctx context.Context) error { return bucket.Delete(ctx, object) })
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		return nil
	}
	return err
}

// Sweep removes the uploads that ended before cutoff and are not announced in the view, as a crash leaves them.
func (v *View) Sweep(ctx context.Context, cutoff time.Time) error {
	s := v.stream
	stray, err := s.countChunks(ctx, "*")
	if err != nil {
		return err
	}
	all, err := v.Announcements(ctx)
	if err != nil || len(all) == 0 {
		return err
	}
	for _, m := range all {
		info, err := s.describe(ctx, m.Snapshot.Object)
		if errors.Is(err, jetstream.ErrObjectNotFound) {
			return nil // if that is only a server that lags, the snapshot's chunks would pass for stray ones
		}
		if err != nil {
			return err
		}
		delete(stray, s.chunkSubject(info.NUID))
	}
	for subject := range stray {
		if err := s.removeUpload(ctx, subject, cutoff); err != nil {
			return err
		}
	}
	return nil
}

// removeUpload removes the chunks on a subject, and their object if there is one, unless the last is after cutoff.
func (s *Stream) removeUpload(ctx context.Context, subject string, cutoff time.Time) error {
	handle, err := s.open(ctx, s.bucketStream())
	if err != nil {
		return err
	}
	bucket, err := s.bucket(ctx)
	if err != nil {
		return err
	}
	return tell(ctx, s, func(ctx context.Context) error {
		last, err := handle.GetLastMsgForSubject(ctx, subject)
		if err != nil || last.Time.After(cutoff) {
			return err
		}
		objects, err := bucket.List(ctx)
		if err != nil {
			return err
		}
		for _, object := range objects {
			if s.chunkSubject(object.NUID) == subject {
				return bucket.Delete(ctx, object.Name)
			}
		}
		return handle.Purge(ctx, jetstream.WithPurgeSubject(subject))
	})
}
