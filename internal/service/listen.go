package service

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strconv"
	"syscall"
	"time"

	"subproxy/internal/devices"
)

// drainTime is how long requests under way get at shutdown. A film would take hours.
const drainTime = 10 * time.Second

// Listen opens a port. flag is what its error tells the user to change.
func Listen(address, flag string) (net.Listener, error) {
	const inUseOnWindows = syscall.Errno(10048)
	listener, err := net.Listen("tcp", address) // with keep-alives, which find half-open clients
	if errors.Is(err, syscall.EADDRINUSE) || errors.Is(err, inUseOnWindows) {
		_, port, _ := net.SplitHostPort(address)
		number, _ := strconv.Atoi(port)
		return nil, fmt.Errorf("port %s is in use. subproxy may be running already: look for its window.\n"+
			"If another program has the port, choose a different one, such as: subproxy serve %s :%d", port, flag, number%50_000+10_000)
	}
	return listener, err
}

// Serve answers the allowed clients of listener with handler until ctx is done,
// and then lets the requests under way finish.
func (s *Service) Serve(ctx context.Context, listener net.Listener, handler http.Handler) error {
	server := &http.Server{
		Handler: s.allowedOnly(handler),
		// No read or write timeout: they would cut films and uploads.
		ReadHeaderTimeout: 15 * time.Second,
		IdleTimeout:       time.Minute,
		MaxHeaderBytes:    128 << 10,
		ErrorLog:          slog.NewLogLogger(s.Log.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTime)
	defer cancel()
	if server.Shutdown(draining) != nil {
		return server.Close()
	}
	return nil
}

// allowedOnly matters because every client of a proxy looks local to the media server.
func (s *Service) allowedOnly(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if address := devices.RemoteAddress(r); !s.Settings.Current().Allows(address) {
			w.Header().Set("Connection", "close")
			http.Error(w, fmt.Sprintf("subproxy does not serve %s. To change that, add it with --allow.", address), http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// NetworkURLs returns the addresses at which other devices might reach a
// listener, the likeliest first.
func (s *Service) NetworkURLs(bound netip.AddrPort) (urls []string) {
	addresses := []netip.Addr{bound.Addr().Unmap()}
	if bound.Addr().IsUnspecified() {
		addresses = interfaceAddresses()
	}
	for _, address := range addresses {
		if !address.IsLoopback() && (address.IsPrivate() || s.Settings.Current().Allows(address)) {
			urls = append(urls, "http://"+netip.AddrPortFrom(address, bound.Port()).String())
		}
	}
	return urls
}

func interfaceAddresses() (found []netip.Addr) {
	all, _ := net.InterfaceAddrs() // with none to show, the local address still works
	for _, a := range all {
		if prefix, err := netip.ParsePrefix(a.String()); err == nil && prefix.Addr().Is4() && !prefix.Addr().IsLinkLocalUnicast() {
			found = append(found, prefix.Addr())
		}
	}
	// Home routers hand out 192.168 addresses. Docker's are 172.
	rank := func(a netip.Addr) int { return -slices.Index([]byte{10, 192}, a.As4()[0]) }
	slices.SortStableFunc(found, func(a, b netip.Addr) int { return rank(a) - rank(b) })
	return found
}
