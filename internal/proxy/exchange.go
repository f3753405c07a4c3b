package proxy

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"subproxy/internal/fix"
	"subproxy/internal/service"
)

const (
	defaultPatience = 20 * time.Second
	// clientPatience is how long a client may take to receive a subtitle that is
	// held in memory for it. Films have no such limit: a paused one is not read for hours.
	clientPatience = 2 * time.Minute
)

var errStalled = errors.New("it did not arrive in time")

// conditions are the request headers that make a reply less than the whole.
var conditions = []string{"Range", "If-Range", "If-Match", "If-None-Match", "If-Modified-Since", "If-Unmodified-Since"}

// An exchange is the transport of one request. If that is for a subtitle, it
// fetches the whole of it, whatever part the client asked for, and fixes it.
type exchange struct {
	relay   *Relay
	client  *http.ResponseController
	request service.Request
	ticket  *service.Ticket
	host    string
	cancel  context.CancelFunc // of the request for the whole subtitle

	// result is the subtitle to serve. If it is nil, the upstream's reply passes.
	result *fix.Result
}

func (x *exchange) finish() {
	if x.cancel != nil {
		x.cancel()
	}
	x.ticket.Release()
}

func (x *exchange) RoundTrip(asked *http.Request) (*http.Response, error) {
	upstream := x.relay.Transport
	if asked.Method != http.MethodGet && asked.Method != http.MethodHead || asked.Body != nil || asked.Header.Get("Upgrade") != "" {
		return upstream.RoundTrip(asked)
	}
	isNamed := x.relay.ExpectSubtitle || isSubtitlePath(x.request.Name) || len(x.request.Options) > 0
	if !isNamed {
		resp, err := upstream.RoundTrip(asked)
		if err != nil || !mayBeSubtitle(resp, asked) {
			return resp, err
		}
		resp.Body.Close()
	}

	var ctx context.Context
	ctx, x.cancel = context.WithCancel(asked.Context())
	resp, err := upstream.RoundTrip(whole(ctx, asked))
	if err != nil || isNamed && resp.StatusCode != http.StatusOK {
		return resp, err
	}
	intact := true
	if resp.StatusCode == http.StatusOK && resp.Header.Get(service.Header) == "" &&
		(hasSubtitleType(resp) || isNamed && !strings.HasPrefix(mediaType(resp.Header), "video/")) {
		intact = x.fix(ctx, resp)
	}
	wantsWhole := asked.Method == http.MethodGet && !slices.ContainsFunc(conditions, func(name string) bool { return asked.Header[name] != nil })
	if x.result != nil || intact && wantsWhole {
		return resp, nil
	}
	resp.Body.Close()
	x.release()
	return upstream.RoundTrip(asked)
}

// mayBeSubtitle judges the reply to a request whose name gave nothing away. A
// range past the original's end may yet lie inside the fixed subtitle.
func mayBeSubtitle(resp *http.Response, asked *http.Request) bool {
	isPastEnd := resp.StatusCode == http.StatusRequestedRangeNotSatisfiable && asked.Header.Get("Range") != ""
	return resp.Header.Get(service.Header) == "" && (isPastEnd || resp.StatusCode/100 == 2 && hasSubtitleType(resp))
}

// whole turns a request into one for all of the original, uncompressed.
func whole(ctx context.Context, asked *http.Request) *http.Request {
	r := asked.Clone(ctx)
	r.Method = http.MethodGet // Jellyfin answers HEAD with 405
	for _, name := range conditions {
		r.Header.Del(name)
	}
	r.Header.Set("Accept-Encoding", "identity")
	r.Header.Set(service.Header, "proxy")
	return r
}

// fix reads resp and sets x.result. Failing that it puts back what it read, and
// reports whether resp can still be passed on.
func (x *exchange) fix(ctx context.Context, resp *http.Response) (intact bool) {
	body := &watchedBody{body: resp.Body, patience: cmp.Or(x.relay.Patience, defaultPatience), giveUp: x.cancel}
	if hasSuffixAmong(x.request.Name, liveRoutes) {
		defer time.AfterFunc(body.patience/4, x.cancel).Stop()
	}
	data, raw, err := x.read(ctx, body, resp.Header)
	if ctx.Err() != nil {
		x.relay.Service.Pass(x.request, errStalled)
		return false
	}

	var result fix.Result
	if err != nil {
		x.relay.Service.Pass(x.request, err)
	} else {
		result, err = x.relay.Service.Fix(ctx, x.request, data)
	}
	_ = x.client.SetWriteDeadline(time.Now().Add(clientPatience)) // a writer without deadlines just has none
	if err == nil {
		x.result = &result
		return true
	}
	resp.Body = readCloser{io.MultiReader(bytes.NewReader(raw), atEnd(x.release), body.rest()), resp.Body}
	return true
}

// read returns the subtitle, and the bytes that it took from body to get it.
func (x *exchange) read(ctx context.Context, body io.Reader, h http.Header) (data, raw []byte, err error) {
	if encoding := h.Get("Content-Encoding"); encoding != "" && encoding != "identity" {
		var taken bytes.Buffer
		unpacked, err := service.Decompress(io.TeeReader(body, &taken), encoding)
		if err == nil {
			data, err = x.ticket.Read(ctx, unpacked, -1)
		}
		return data, taken.Bytes(), err
	}
	size, err := strconv.ParseInt(h.Get("Content-Length"), 10, 64)
	if err != nil {
		size = -1
	}
	data, err = x.ticket.Read(ctx, body, size)
	return data, data, err
}

// release is called once nothing is held in memory any more.
func (x *exchange) release() {
	x.ticket.Release()
	_ = x.client.SetWriteDeadline(time.Time{})
}

// atEnd is an empty reader that calls itself when it is reached.
type atEnd func()

func (f atEnd) Read([]byte) (int, error) {
	f()
	return 0, io.EOF
}

// watchedBody gives up on a body that has begun and then stalls.
type watchedBody struct {
	body     io.Reader
	patience time.Duration
	giveUp   func()
	begun    bool
	err      error
}

func (b *watchedBody) Read(p []byte) (n int, _ error) {
	if b.err != nil {
		return 0, b.err
	}
	if b.begun {
		defer time.AfterFunc(b.patience, b.giveUp).Stop()
	}
	n, b.err = b.body.Read(p)
	b.begun = true
	return n, b.err
}

// rest returns what has not been read, with no time limit. If the body broke
// off, so does the rest, lest the client take half a file for a whole one.
func (b *watchedBody) rest() io.Reader {
	if b.err != nil {
		return b
	}
	return b.body
}
