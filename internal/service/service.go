// Package service is what the proxy, the DLNA mirror and the API share: it
// chooses the options for a request, keeps conversions within bounds, and
// records what became of each subtitle.
package service

import (
	"context"
	"log/slog"
	"runtime"

	"subproxy/internal/config"
	"subproxy/internal/devices"
	"subproxy/internal/fix"
)

// Header marks a reply that subproxy has rewritten, with the profile. On a
// request, it tells the Jellyfin plugin that a proxy will do the work.
const Header = "X-Subproxy"

// A Service fixes subtitles for devices.
type Service struct {
	Settings *config.Store
	Devices  *devices.Registry
	Log      *slog.Logger

	// Each holds a token for every conversion, or subtitle in memory, of its kind.
	cores, medium, large chan struct{}

	activity activity
}

// New returns a Service with the given settings.
func New(settings *config.Store, log *slog.Logger) *Service {
	return &Service{
		Settings: settings, Devices: devices.NewRegistry(settings), Log: log,
		cores: make(chan struct{}, runtime.GOMAXPROCS(0)), medium: make(chan struct{}, mostMedium), large: make(chan struct{}, 1),
	}
}

// A Request is one subtitle that somebody wants.
type Request struct {
	// Via is the entrance: "proxy", "dlna", "api" or "page".
	Via string
	// Name is the subtitle's path or file name. It must hold no query, where keys are.
	Name string
	// Options are the request's own.
	Options fix.Options
	// Device is nil for a plain conversion, which no setting affects.
	Device *devices.Device
	// Fallback, if not nil, takes the place of the settings' profile for a device
	// that is not known to lay out text. It may hold other options too.
	Fallback fix.Options
}

// Fix converts a subtitle, or returns the test card to a device under test, and
// records the outcome. It waits while every core is busy.
func (s *Service) Fix(ctx context.Context, r Request, data []byte) (fix.Result, error) {
	if len(data) <= mediumSize { // a large one has waited already, and must not hold these up
		select {
		case s.cores <- struct{}{}:
			defer func() { <-s.cores }()
		case <-ctx.Done():
			return fix.Result{}, ctx.Err()
		}
	}
	convert := fix.Fix
	if r.Device != nil && !r.Device.TestingUntil.IsZero() {
		convert = fix.Card
	}
	result, err := convert(data, s.Options(r))
	s.record(r, result.Report, err)
	return result, err
}

// Pass records that a subtitle was served as it came, and why.
func (s *Service) Pass(r Request, reason error) { s.record(r, fix.Report{}, reason) }
