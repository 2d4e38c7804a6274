package stream

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// The ways in which Append fails. After any error but ErrUncertain, the message is not in the stream and never will be.
var (
	// ErrConflict says that the stream's last message is not the expected one.
	ErrConflict = errors.New("somebody else has written to the stream")
	// ErrFull says that a limit of the stream, the account or the server is reached.
	ErrFull = errors.New("JetStream has no room")
	// ErrUncertain says that the message may have been stored, or may yet be, until another takes its index.
	ErrUncertain = errors.New("JetStream has not confirmed it")
)

var (
	conflictCodes = []jetstream.ErrorCode{
		jetstream.JSErrCodeStreamWrongLastSequence, jetstream.JSErrCodeStreamWrongLastSequenceConstant,
	}
	// fullCodes are the server's for an account's limits, a lack of resources, and a store that takes no more.
	fullCodes = []jetstream.ErrorCode{10002, 10023, 10077, jetstream.JSErrCodeStreamMessageExceedsMaximum}
)

// retryPause keeps a server that has no leader from being flooded.
const retryPause = 20 * time.Millisecond

// Append stores a message at the index after last, and tries until the timeout. The condition makes that safe: of all
// attempts at most one is stored. It returns the size of the message.
func (s *Stream) Append(ctx context.Context, last uint64, m *Message) (size int, err error) {
	data := m.encode()
	deadline, uncertain := time.Now().Add(s.timeout), false
	for {
		err = s.publish(ctx, m.Kind, data, jetstream.WithExpectLastSequence(last))
		refused := errors.Is(err, ErrConflict) || errors.Is(err, ErrFull)
		if err == nil || (refused && !uncertain) {
			return len(data), err
		}
		if refused { // perhaps for the sake of an earlier attempt
			stored, failure := s.storedAt(ctx, last+1)
			if failure == nil && bytes.Equal(stored, data) {
				return len(data), nil
			}
			if failure == nil {
				return 0, ErrConflict
			}
		}
		unsent := errors.Is(err, errDisconnected) || errors.Is(err, jetstream.ErrNoStreamResponse)
		uncertain = uncertain || !unsent
		if Pause(ctx, retryPause) != nil || time.Now().After(deadline) {
			break
		}
	}
	if uncertain {
		return 0, fmt.Errorf("%w: %v", ErrUncertain, err)
	}
	return 0, err
}

// AppendFence stores a Fence at whatever index comes next.
func (s *Stream) AppendFence(ctx context.Context, m *Message) error {
	return s.publish(ctx, Fence, m.encode())
}

func (s *Stream) publish(ctx context.Context, kind Kind, data []byte, options ...jetstream.PublishOpt) error {
	options = append(options, jetstream.WithRetryAttempts(0))
	_, err := ask(ctx, s, func(ctx context.Context) (*jetstream.PubAck, error) {
		return s.js.PublishMsg(ctx, &nats.Msg{Subject: s.subject(kind), Data: data}, options...)
	})
	refusal, is := errors.AsType[*jetstream.APIError](err)
	switch {
	case is && slices.Contains(conflictCodes, refusal.ErrorCode):
		return ErrConflict
	case is && slices.Contains(fullCodes, refusal.ErrorCode):
		return fmt.Errorf("%w: %s", ErrFull, refusal.Description)
	}
	return err
}

func (s *Stream) storedAt(ctx context.Context, index uint64) ([]byte, error) {
	handle, err := s.open(ctx, s.streamName())
	if err != nil {
		return nil, err
	}
	raw, err := s.get(ctx, handle, index)
	if err != nil {
		return nil, err
	}
	return raw.Data, nil
}

func (s *Stream) get(
	ctx context.Context, handle jetstream.Stream, index uint64, options ...jetstream.GetMsgOpt,
) (*jetstream.RawStreamMsg, error) {
	return ask(ctx, s, func(ctx context.Context) (*jetstream.RawStreamMsg, error) {
		return handle.GetMsg(ctx, index, options...)
	})
}
