// Package proxy stands in for a media server. All that passes is left as it is,
// except subtitles, and the addresses that would lead a client round the proxy.
package proxy

import (
	"crypto/rand"
	"net"
	"net/http"
	"net/http/httputil"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"

	"subproxy/internal/config"
	"subproxy/internal/devices"
	"subproxy/internal/service"
)

// loopHeader lists the proxies that a request has been through.
const loopHeader = "X-Subproxy-Via"

// A Proxy forwards every request to the upstream in the settings, and nowhere else.
type Proxy struct {
	service   *service.Service
	transport *http.Transport
	instance  string
}

// New returns a Proxy.
func New(s *service.Service) *Proxy {
	return &Proxy{service: s, transport: NewTransport(), instance: rand.Text()}
}

// NewTransport returns a transport fit for films. It has no time limit once
// connected: Jellyfin sends nothing while it extracts a subtitle, for minutes.
func NewTransport() *http.Transport {
	return &http.Transport{
		DialContext:         (&net.Dialer{Timeout: 10 * time.Second}).DialContext,
		TLSHandshakeTimeout: 10 * time.Second,
		IdleConnTimeout:     time.Minute,
		MaxIdleConnsPerHost: 32,
		DisableCompression:  true,
	}
}

// Close drops the idle connections to the upstream.
func (p *Proxy) Close() { p.transport.CloseIdleConnections() }

func (p *Proxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	upstream, _ := config.ParseUpstream(p.service.Settings.Current().Upstream) // settings in force are valid
	relay := Relay{Service: p.service, Via: "proxy"}
	switch {
	case r.Method == http.MethodConnect:
		http.Error(w, "subproxy is not a web proxy. Give its address to the TV as the media server's.", http.StatusMethodNotAllowed)
		return
	case slices.Contains(r.Header.Values(loopHeader), p.instance):
		p.service.Log.Error("the upstream is subproxy itself; set it to the media server's address")
		http.Error(w, "subproxy is pointed at itself. Set its upstream to the media server's address.", http.StatusLoopDetected)
		return
	case upstream.URL != nil:
		relay.Transport = p.transport
		relay.Rewrite = func(pr *httputil.ProxyRequest) { p.rewrite(pr, upstream.URL) }
		relay.ModifyResponse = func(resp *http.Response) error { return keepClient(resp, r, upstream.URL) }
	case upstream.Folder != "" && r.Method != http.MethodGet && r.Method != http.MethodHead:
		w.Header().Set("Allow", "GET, HEAD")
		http.Error(w, "subproxy only reads this folder.", http.StatusMethodNotAllowed)
		return
	case upstream.Folder != "":
		relay.Transport = http.NewFileTransport(folder(upstream.Folder))
		relay.Rewrite = func(*httputil.ProxyRequest) {}
	case r.URL.Path == "/":
		http.Redirect(w, r, "/subproxy/", http.StatusFound)
		return
	default:
		http.Error(w, "subproxy has no media server yet. Set one on its page, /subproxy/, or with --upstream.", http.StatusServiceUnavailable)
		return
	}
	relay.Serve(w, r, p.service.Devices.See(devices.Identify(r)))
}

func (p *Proxy) rewrite(pr *httputil.ProxyRequest, upstream *url.URL) {
	Aim(pr, upstream)
	// Jellyfin builds its DLNA addresses from Host. A server that is reached by
	// name may be one of many at its address, and needs its own.
	if _, err := netip.ParseAddr(upstream.Hostname()); upstream.Scheme == "http" && (err == nil || upstream.Hostname() == "localhost") {
		pr.Out.Host = pr.In.Host
	}
	pr.Out.Header.Add(loopHeader, p.instance)
	if isSystemInfo(pr.In) {
		pr.Out.Header.Set("Accept-Encoding", "identity")
	}
}

// Aim sends a request to upstream with its path byte for byte, after upstream's
// own, and with forwarded headers that tell the truth.
func Aim(pr *httputil.ProxyRequest, upstream *url.URL) {
	out := pr.Out.URL
	out.Scheme, out.Host, out.User, out.Opaque, pr.Out.Host = upstream.Scheme, upstream.Host, nil, "", ""
	out.Path, out.RawPath = upstream.Path+pr.In.URL.Path, upstream.EscapedPath()+pr.In.URL.EscapedPath()
	// net/url would escape what the client did not, such as | or ^. It sends Opaque
	// as it stands, unless that starts like a host.
	if path, _, _ := strings.Cut(pr.In.RequestURI, "?"); strings.HasPrefix(path, "/") && !strings.HasPrefix(path, "//") {
		out.Opaque = upstream.EscapedPath() + path
	}

	for name := range pr.Out.Header {
		if strings.HasPrefix(name, "X-Forwarded-") || name == "X-Real-Ip" {
			delete(pr.Out.Header, name)
		}
	}
	pr.SetXForwarded()
}
