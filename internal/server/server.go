// Package server puts the proxy, the page and the DLNA mirror on the network.
package server

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"

	"github.com/gorilla/mux"

	"subproxy/internal/config"
	"subproxy/internal/dlna"
	"subproxy/internal/proxy"
	"subproxy/internal/service"
	"subproxy/internal/web"
)

// A Server has its ports, and is ready to serve.
type Server struct {
	service  *service.Service
	listener net.Listener
	mirror   *dlna.Mirror
}

// Listen opens the ports in the service's settings.
func Listen(s *service.Service) (*Server, error) {
	settings := s.Settings.Current()
	listener, err := service.Listen(settings.Listen, "--listen")
	if err != nil {
		return nil, err
	}
	server := &Server{service: s, listener: listener}
	if upstream, _ := config.ParseUpstream(settings.Upstream); upstream.URL != nil && server.isOwn(upstream.URL) {
		listener.Close()
		return nil, fmt.Errorf("the upstream %s is subproxy itself; give the media server's address, such as http://localhost:8096", upstream.URL)
	}
	if server.mirror, err = dlna.Listen(s); err != nil {
		listener.Close()
		return nil, err
	}
	return server, nil
}

// Serve serves until ctx is done, and then lets the requests under way finish.
func (s *Server) Serve(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	var mirroring sync.WaitGroup
	mirroring.Go(func() { s.mirror.Run(ctx) })
	defer mirroring.Wait() // for its goodbye
	defer cancel()

	upstream := proxy.New(s.service)
	defer upstream.Close()

	router := mux.NewRouter().SkipClean(true).UseEncodedPath()
	router.PathPrefix(web.Prefix).Handler(web.New(s.service))
	router.Path(strings.TrimSuffix(web.Prefix, "/")).Handler(http.RedirectHandler(web.Prefix, http.StatusFound))
	router.NotFoundHandler = web.FenceWorkers(upstream)
	return s.service.Serve(ctx, s.listener, router)
}
