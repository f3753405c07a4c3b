package service

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"context"
	"fmt"
	"io"
	"strings"

	"subproxy/internal/fix"
)

// smallSize is room for any film's dialogue. Larger subtitles take turns.
const smallSize = 512 << 10

// A Ticket lets one request hold a subtitle in memory. Many small ones can be
// held at once, but only one large one, since converting it takes many times its size.
type Ticket struct {
	service *Service
	isLarge bool
}

// Ticket returns a Ticket, which must be released once the reply is written.
func (s *Service) Ticket() *Ticket { return &Ticket{service: s} }

// Release lets the next large subtitle in. It may be called more than once.
func (t *Ticket) Release() {
	if t.isLarge {
		t.isLarge = false
		<-t.service.large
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
	if size <= smallSize {
		if err := readUpTo(smallSize + 1); err != nil || data.Len() <= smallSize {
			return data.Bytes(), err
		}
	}
	if !t.isLarge {
		select {
		case t.service.large <- struct{}{}:
			t.isLarge = true
		case <-ctx.Done():
			return data.Bytes(), ctx.Err()
		}
	}
	err := readUpTo(fix.MaxSize + 1)
	if data.Len() > fix.MaxSize {
		err = fix.ErrTooLarge
	}
	return data.Bytes(), err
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
