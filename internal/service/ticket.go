package service

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"subproxy/internal/fix"
)

// Converting a subtitle takes many times its size, so the larger ones take turns.
const (
	smallSize  = 512 << 10 // any film's dialogue; these never wait
	mediumSize = 2 << 20   // typeset ASS
	mostMedium = 8         // at once; of those that are larger still, one

	longestWait = time.Minute
)

// ErrBusy is returned for a subtitle whose turn does not come.
var ErrBusy = errors.New("too many large subtitles are under way")

// A Ticket lets one request hold a subtitle in memory.
type Ticket struct {
	service *Service
	held    chan struct{} // the pool that it has a token of
}

// Ticket returns a Ticket, which must be released once the reply is written.
func (s *Service) Ticket() *Ticket { return &Ticket{service: s} }

// Release lets the next subtitle in. It may be called more than once.
func (t *Ticket) Release() {
	if t.held != nil {
		<-t.held
		t.held = nil
	}
}

// moveUp trades the ticket's token for one of pool, unless it has as good a one.
func (t *Ticket) moveUp(ctx context.Context, pool chan struct{}) error {
	if t.held == pool || t.held == t.service.large {
		return nil
	}
	select {
	case pool <- struct{}{}:
		t.Release()
		t.held = pool
		return nil
	case <-time.After(longestWait):
		return ErrBusy
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Read reads a subtitle of the given size, which may be -1, and waits its turn
// if it proves large. It stops early at what is not text, and at fix.MaxSize.
// With an error, it returns what it has read so far.
func (t *Ticket) Read(ctx context.Context, body io.Reader, size int64) ([]byte, error) {
	if size > fix.MaxSize {
		return nil, fix.ErrTooLarge
	}
	var data bytes.Buffer
	readUpTo := func(limit int64) error {
		data.Grow(max(0, int(min(size, limit))-data.Len()) + bytes.MinRead)
		_, err := data.ReadFrom(io.LimitReader(body, limit-int64(data.Len())))
		return err
	}
	if err := readUpTo(fix.HeadSize); err != nil {
		return data.Bytes(), err
	}
	if err := fix.Identify(data.Bytes()); err != nil {
		return data.Bytes(), err
	}
	for _, tier := range [...]struct {
		largest int64
		pool    chan struct{}
	}{{smallSize, nil}, {mediumSize, t.service.medium}, {fix.MaxSize, t.service.large}} {
		if size > tier.largest {
			continue
		}
		var err error
		if tier.pool != nil {
			err = t.moveUp(ctx, tier.pool)
		}
		if err == nil {
			err = readUpTo(tier.largest + 1)
		}
		if err != nil || int64(data.Len()) <= tier.largest {
			return data.Bytes(), err
		}
	}
	return data.Bytes(), fix.ErrTooLarge
}

// Decompress undoes a Content-Encoding. It returns body itself if there is none.
func Decompress(body io.Reader, encoding string) (io.Reader, error) {
	// Empty blocks could go on for ever without yielding a byte.
	limited := io.LimitReader(body, 2*fix.MaxSize)
	switch strings.ToLower(encoding) {
	case "", "identity":
		return body, nil
	case "gzip", "x-gzip":
		return gzip.NewReader(limited)
	case "deflate":
		return zlib.NewReader(limited)
	}
	return nil, fmt.Errorf("it is compressed as %q, which subproxy cannot unpack", encoding)
}
