package service

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"

	"subproxy/internal/config"
	"subproxy/internal/devices"
	"subproxy/internal/fix"
)

func newService(t *testing.T, settings config.Settings) *Service {
	t.Helper()
	store, err := config.Open("", settings)
	if err != nil {
		t.Fatal(err)
	}
	return New(store, slog.New(slog.DiscardHandler))
}

func TestWhichOptions(t *testing.T) {
	type o = fix.Options
	var (
		unknown = &devices.Device{}
		kodi    = &devices.Device{Device: config.Device{Agent: "Kodi/21"}}
		saved   = &devices.Device{Device: config.Device{Agent: "Kodi/21", Profile: "joined", Options: o{"width": "28"}}}
		narrow  = config.Settings{Options: o{"width": "30"}}
		asSAMI  = config.Settings{Options: o{"to": "smi"}}
		swapped = config.Settings{Profile: "swapped"}
	)
	for name, c := range map[string]struct {
		settings config.Settings
		request  Request
		want     o
	}{
		"auto, for an unknown device":    {narrow, Request{Device: unknown}, o{"profile": "visual", "width": "30"}},
		"auto, for a capable one":        {narrow, Request{Device: kodi}, o{"profile": "marked"}},
		"the settings beat auto":         {swapped, Request{Device: kodi}, o{"profile": "swapped"}},
		"the device beats the settings":  {narrow, Request{Device: saved}, o{"profile": "joined", "width": "28"}},
		"the request beats the device":   {swapped, Request{Device: saved, Options: o{"profile": "plain"}}, o{"profile": "plain", "width": "28"}},
		"a plain conversion stays plain": {narrow, Request{Options: o{"to": "vtt"}}, o{"to": "vtt"}},
		"and WebVTT WebVTT":              {asSAMI, Request{Device: unknown, Name: "/stream.VTT"}, o{"profile": "visual"}},
		"while a TV gets its format":     {asSAMI, Request{Device: unknown, Name: "/1.srt"}, o{"profile": "visual", "to": "smi"}},
		"JSON stays JSON":                {asSAMI, Request{Device: kodi, Name: "/Stream.js"}, o{"profile": "marked"}},
		"and the plugin's formats stay":  {asSAMI, Request{Device: kodi, Fallback: o{}}, o{"profile": "marked"}},
		"the plugin breaks no screen":    {swapped, Request{Device: unknown, Fallback: o{"width": "33"}}, o{"profile": "decode"}},
		"its fallback is for unknowns":   {swapped, Request{Device: unknown, Fallback: o{"profile": "visual", "width": "33"}}, o{"profile": "visual", "width": "33"}},
		"and not for capable players":    {swapped, Request{Device: kodi, Fallback: o{"profile": "visual"}}, o{"profile": "marked"}},
		"nor for saved ones":             {swapped, Request{Device: saved, Fallback: o{"profile": "visual", "width": "33"}}, o{"profile": "joined", "width": "28"}},
	} {
		if got := newService(t, c.settings).Options(c.request); !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestLargeSubtitlesTakeTurnsAndSmallerOnesDoNotWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, large := newService(t, config.Settings{}), strings.Repeat("a", 2*mediumSize)
		read := func(ctx context.Context, text string) (*Ticket, chan error) {
			ticket, done := s.Ticket(), make(chan error, 1)
			go func() {
				data, err := ticket.Read(ctx, strings.NewReader(text), -1)
				if err == nil && string(data) != text {
					err = io.ErrUnexpectedEOF
				}
				done <- err
			}()
			synctest.Wait()
			return ticket, done
		}
		impatient, leave := context.WithCancel(t.Context())
		first, _ := read(t.Context(), large)
		_, left := read(impatient, large)
		_, second := read(t.Context(), large)
		if _, small := read(t.Context(), large[:mediumSize]); len(small) != 1 || len(second)+len(left) != 0 {
			t.Fatal("the wrong ones waited")
		}
		if leave(); !errors.Is(<-left, context.Canceled) {
			t.Error("a client that left went on")
		}
		if first.Release(); <-second != nil {
			t.Error("the second did not get its turn")
		}
		if _, third := read(t.Context(), large); !errors.Is(<-third, ErrBusy) {
			t.Error("the third did not give up")
		}
	})
}

func TestActivityIsBoundedAndNewestFirst(t *testing.T) {
	s := newService(t, config.Settings{})
	for i := range 150 {
		s.Pass(Request{Name: fmt.Sprint(i)}, fix.ErrTooLarge)
	}
	if events := s.Activity(); len(events) != 100 || events[0].Name != "149" || events[0].Outcome != Failed || events[0].Reason != fix.ErrTooLarge.Error() {
		t.Errorf("%d events, the first %+v", len(events), events[0])
	}
}

func TestOnlyAllowedAddressesAreServed(t *testing.T) {
	for allow, want := range map[string]int{"127.0.0.0/8": http.StatusNotFound, "192.168.1.0/24": http.StatusForbidden} {
		listener, err := Listen("127.0.0.1:0", "--listen")
		if err != nil {
			t.Fatal(err)
		}
		s := newService(t, config.Settings{Allow: []string{allow}})
		go func() { _ = s.Serve(t.Context(), listener, http.NotFoundHandler()) }()

		r, _ := http.NewRequest(http.MethodGet, "http://"+listener.Addr().String(), nil)
		r.Header.Set("X-Forwarded-For", "192.168.1.1")
		resp, err := http.DefaultClient.Do(r)
		if err != nil {
			t.Fatal(err)
		}
		if resp.Body.Close(); resp.StatusCode != want {
			t.Errorf("allowing %s: got %s", allow, resp.Status)
		}
		if _, err := Listen(listener.Addr().String(), "--listen"); err == nil || !strings.Contains(err.Error(), "is in use. subproxy may be running already") {
			t.Errorf("a port in use: got %v", err)
		}
	}
}
