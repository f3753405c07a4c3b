package proxy

import (
	"bytes"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"net/http/httputil"
	"slices"
	"strings"
	"sync"
	"time"

	"subproxy/internal/devices"
	"subproxy/internal/fix"
	"subproxy/internal/service"
)

// A Relay forwards requests and fixes the subtitles among the replies. The
// proxy and the DLNA mirror differ only in how they fill it in.
type Relay struct {
	Service *service.Service
	// Via names the entrance in the activity list.
	Via       string
	Transport http.RoundTripper
	// Rewrite aims a request at the upstream; see Aim. The query is already set.
	Rewrite func(*httputil.ProxyRequest)
	// ModifyResponse, if not nil, sees every reply. It must leave a subtitle's body alone.
	ModifyResponse func(*http.Response) error
	// KeepContentType leaves a fixed subtitle the upstream's exact type, for TVs that match on it.
	KeepContentType bool
	// ExpectSubtitle says that the request is for a subtitle, even if neither its name nor its type shows it.
	ExpectSubtitle bool
	// Patience is how long a subtitle may stall halfway before the client gets
	// the original instead. Zero means 20 seconds.
	Patience time.Duration
}

// errServed tells ReverseProxy that the reply has been written.
var errServed = errors.New("served from memory")

// Serve answers one request from the given device.
func (rl *Relay) Serve(w http.ResponseWriter, r *http.Request, device devices.Device) {
	options, query := splitQuery(r.URL.RawQuery)
	x := &exchange{
		relay: rl, client: http.NewResponseController(w), ticket: rl.Service.Ticket(),
		request: service.Request{Via: rl.Via, Name: withoutQuery(r.URL.Path), Options: options, Device: &device},
	}
	defer x.finish()
	w.Header()["Content-Type"] = nil // or net/http would add a guess of its own

	reverse := httputil.ReverseProxy{
		Transport: x, BufferPool: &buffers, FlushInterval: -1,
		ErrorLog: slog.NewLogLogger(rl.Service.Log.Handler(), slog.LevelWarn),
		Rewrite: func(pr *httputil.ProxyRequest) {
			pr.Out.URL.RawQuery = query // ReverseProxy has dropped what it could not parse
			withholdToken(pr.Out.Header, rl.Service.Settings.Current().Token)
			rl.Rewrite(pr)
			x.host = pr.Out.URL.Host
		},
		ModifyResponse: func(resp *http.Response) error {
			if rl.ModifyResponse != nil {
				if err := rl.ModifyResponse(resp); err != nil {
					return err
				}
			}
			if x.result == nil {
				return nil
			}
			x.serve(w, r, resp.Header)
			return errServed
		},
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, err error) {
			if !errors.Is(err, errServed) && r.Context().Err() == nil {
				x.fail(w, err)
			}
		},
	}
	reverse.ServeHTTP(w, r)
}

// withoutQuery guards against clients that escape the question mark, keys and all.
func withoutQuery(path string) string {
	path, _, _ = strings.Cut(path, "?")
	return path
}

func withholdToken(h http.Header, token string) {
	h["Authorization"] = slices.DeleteFunc(h["Authorization"], func(value string) bool {
		_, given, _ := strings.Cut(value, " ")
		return subtle.ConstantTimeCompare([]byte(strings.TrimSpace(given)), []byte(token)) == 1
	})
}

// serve answers from memory, so that HEAD, Range and conditions all describe the new bytes.
func (x *exchange) serve(w http.ResponseWriter, r *http.Request, upstream http.Header) {
	h := w.Header()
	maps.Copy(h, upstream)
	forgetOriginal(h)
	// The next request may be for another profile, or for the test card.
	h.Set("Cache-Control", "no-cache")
	h.Set("ETag", fmt.Sprintf(`"%.12x"`, sha256.Sum256(x.result.Data)))
	if x.result.Changed {
		h.Set(service.Header, x.result.Profile)
		h.Set("Content-Type", x.contentType(upstream))
	}
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(x.result.Data))
}

func (x *exchange) contentType(upstream http.Header) string {
	kind, formatStays := mediaType(upstream), x.result.Format == "" || x.result.Format == x.result.OutputFormat
	switch {
	case x.relay.KeepContentType && kind != "":
		return upstream.Get("Content-Type")
	case formatStays && x.request.Options[fix.ToOption] == "" && (kind == "text/plain" || slices.Contains(subtitleTypes, kind)):
		return kind + "; charset=" + x.result.OutputEncoding
	}
	return x.result.ContentType()
}

// forgetOriginal removes the headers that describe a body which has been replaced.
func forgetOriginal(h http.Header) {
	for _, name := range [...]string{
		"Content-Length", "Content-Encoding", "Content-Range", "Content-MD5", "Digest", "Content-Digest", "Repr-Digest",
		"ETag", "Last-Modified", "Expires", "Age",
	} {
		h.Del(name)
	}
}

func (x *exchange) fail(w http.ResponseWriter, err error) {
	if op, ok := errors.AsType[*net.OpError](err); ok && op.Op == "dial" {
		err = op.Err
	}
	x.relay.Service.Log.Warn("the media server does not answer", "upstream", x.host, "cause", err)
	http.Error(w, fmt.Sprintf("subproxy gets no answer from the media server at %s: %v", x.host, err), http.StatusBadGateway)
}

// bufferPool lends the buffers that video is copied through.
type bufferPool struct{ pool sync.Pool }

const bufferSize = 256 << 10

var buffers = bufferPool{sync.Pool{New: func() any { return new([bufferSize]byte) }}}

func (p *bufferPool) Get() []byte {
	buffer, _ := p.pool.Get().(*[bufferSize]byte)
	return buffer[:]
}

func (p *bufferPool) Put(buffer []byte) { p.pool.Put((*[bufferSize]byte)(buffer)) }
