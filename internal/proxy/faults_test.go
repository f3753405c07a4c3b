package proxy

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"subproxy/internal/devices"
	"subproxy/internal/fix"
)

func TestAnUpstreamThatIsDownAndComesBack(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	address := listener.Addr().String()
	listener.Close()
	f := inFrontOf(t, "http://"+address)
	got := f.do("GET /a.srt?ApiKey=SECRET")
	if got.StatusCode != http.StatusBadGateway || !strings.Contains(got.body, address) || !strings.Contains(got.body, "refused") ||
		strings.Contains(got.body+f.log.String(), "SECRET") {
		t.Errorf("got %s %q, and the log has %q", got.Status, got.body, f.log.String())
	}

	if listener, err = net.Listen("tcp", address); err != nil {
		t.Fatal(err)
	}
	upstream := &httptest.Server{Listener: listener, Config: &http.Server{Handler: jellyfin(jellyfinBodies["12"])}}
	upstream.Start()
	defer upstream.Close()
	f.do("GET /a.srt").expect(t, 200, fixed(t, persian, nil))
}

func TestHalfASubtitleIsNeverPassedOffAsWhole(t *testing.T) {
	for name, head := range map[string]string{
		"it lies about the length": "Content-Length: 9999\r\n\r\n",
		"it dies mid-body":         fmt.Sprintf("Transfer-Encoding: chunked\r\n\r\n%x\r\n", len(persian)+1),
	} {
		f := inFrontOf(t, serve(t, func(w http.ResponseWriter, _ *http.Request) {
			conn, _, _ := http.NewResponseController(w).Hijack()
			_, _ = io.WriteString(conn, "HTTP/1.1 200 OK\r\n"+head+persian)
			conn.Close()
		}))
		if got := f.do("GET /a.srt"); got.body != persian || got.err == nil {
			t.Errorf("%s: got %q, %v", name, got.body, got.err)
		}
	}
}

// impatient is a relay that soon gives up on a stalled subtitle.
func impatient(t *testing.T, upstream http.HandlerFunc) *front {
	t.Helper()
	target, _ := url.Parse(serve(t, upstream))
	f := inFrontOf(t, "")
	relay := Relay{
		Service: f.service, Transport: f.proxy.transport, Patience: 20 * time.Millisecond,
		Rewrite: func(pr *httputil.ProxyRequest) { Aim(pr, target) },
	}
	f.URL = serve(t, func(w http.ResponseWriter, r *http.Request) { relay.Serve(w, r, devices.Device{}) })
	return f
}

func TestASubtitleThatStallsIsStreamedAsItComes(t *testing.T) {
	f := impatient(t, func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.WriteString(w, persian)
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	})
	for _, path := range []string{"/a.srt", "/subtitles/:/transcode/universal/start"} {
		resp := f.open("GET " + path)
		got := make([]byte, len(persian))
		if _, err := io.ReadFull(resp.Body, got); err != nil || string(got) != persian {
			t.Errorf("got %q, %v", got, err)
		}
		resp.Body.Close()
	}
}

func TestASlowExtractionIsWaitedFor(t *testing.T) {
	f := impatient(t, func(w http.ResponseWriter, _ *http.Request) {
		time.Sleep(100 * time.Millisecond)
		w.Header().Set("Content-Length", fmt.Sprint(len(persian)))
		_ = http.NewResponseController(w).Flush()
		time.Sleep(100 * time.Millisecond)
		_, _ = io.WriteString(w, persian)
	})
	f.do("GET /a.srt").expect(t, 200, fixed(t, persian, nil))
}

// TestMain checks that no goroutine is left.
func TestTwoHundredClients(t *testing.T) {
	film := video(100_000)
	subtitle := func(n int) string {
		if n%50 == 0 { // these have to take turns
			return persian + strings.Repeat(" ", 1<<20+n*10_000)
		}
		return fmt.Sprintf("%s2\n00:00:03,000 --> 00:00:04,000\nشماره %d\n", persian, n)
	}
	f := inFrontOf(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		body := film
		var n int
		if _, err := fmt.Sscanf(r.URL.Path, "/%d.srt", &n); err == nil {
			body = subtitle(n)
		}
		http.ServeContent(w, r, "", time.Time{}, strings.NewReader(body))
	}))
	var clients sync.WaitGroup
	for n := range 200 {
		profile := fix.Profiles[n%6].Name
		want := fixed(t, subtitle(n), fix.Options{"profile": profile})
		clients.Go(func() {
			for range 2 {
				f.do(fmt.Sprintf("GET /%d.srt?subproxy.profile=%s", n, profile)).expect(t, 200, want)
				f.do("GET /film.mkv", fmt.Sprintf("Range: bytes=%d-", n)).expect(t, 206, film[n:])
			}
			f.open("GET /film.mkv").Body.Close() // and leaves halfway
		})
	}
	clients.Wait()
}
