// Package service is what the proxy, the DLNA mirror and the API share: it
// chooses the options for a request, keeps conversions within bounds, and
// records what became of each subtitle.
package service

import (
	"context"
	"log/slog"
	"path"
	"runtime"
	"strconv"
	"strings"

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

	cores    chan struct{} // a token for each small conversion under way
	large    chan struct{} // and for the one large subtitle in memory
	activity activity
}

// New returns a Service with the given settings.
func New(settings *config.Store, log *slog.Logger) *Service {
	return &Service{
		Settings: settings, Devices: devices.NewRegistry(settings), Log: log,
		cores: make(chan struct{}, runtime.GOMAXPROCS(0)), large: make(chan struct{}, 1),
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

// Options returns the options for a request: its own, then its device's, then the settings'.
func (s *Service) Options(r Request) fix.Options {
	if r.Device == nil {
		return r.Options
	}
	settings := s.Settings.Current()
	standing, unknown := fix.Options{fix.ProfileOption: settings.Profile}.Over(settings.Options), fix.Visual
	if r.Fallback != nil {
		standing = fix.Options{fix.ProfileOption: fix.Auto}.Over(r.Fallback.Over(standing))
		if unknown = r.Fallback.Profile(); unknown == fix.Auto {
			unknown = fix.Decode
		}
	}
	saved := fix.Options{fix.ProfileOption: r.Device.Profile}.Over(r.Device.Options)
	// Jellyfin's apps ask for the one format that they can read.
	if r.Fallback != nil {
		delete(standing, fix.ToOption)
		delete(standing, fix.EncodingOption)
	}
	if extension := strings.ToLower(path.Ext(r.Name)); extension == ".js" || extension == ".json" {
		delete(standing, fix.ToOption)
		delete(saved, fix.ToOption)
	}
	own := r.Options.Over(saved)

	profile := own.Over(standing).Profile()
	if profile == fix.Auto {
		if profile = unknown; r.Device.LaysOutText() {
			profile = fix.Marked
		}
	}
	// A width for all is meant for the screens that cannot wrap by themselves.
	if p, _ := fix.LookupProfile(profile); !p.Wraps() || standing[fix.WidthOption] == strconv.Itoa(fix.DefaultWidth) {
		delete(standing, fix.WidthOption)
	}
	return fix.Options{fix.ProfileOption: profile}.Over(own.Over(standing))
}

// Fix converts a subtitle, or returns the test card to a device under test, and
// records the outcome. It waits while every core is busy.
func (s *Service) Fix(ctx context.Context, r Request, data []byte) (fix.Result, error) {
	if len(data) <= smallSize { // a large one has waited already, and must not hold these up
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
