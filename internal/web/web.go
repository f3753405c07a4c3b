// Package web serves all that is under /subproxy/: the API and the settings page.
package web

import (
	"crypto/sha256"
	"crypto/subtle"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/gorilla/mux"

	"subproxy/internal/config"
	"subproxy/internal/devices"
	"subproxy/internal/service"
)

// Prefix is the part of the address space that never goes upstream.
const Prefix = "/subproxy/"

const api = Prefix + "api/v1"

// slowestClient bounds the time to send a request or take a reply.
const slowestClient = 2 * time.Minute

//go:embed openapi.yaml
var openAPI []byte

type handler struct {
	*service.Service
	forms, previews turns
}

// An endpoint writes its reply, or returns the error to answer with.
type endpoint func(http.ResponseWriter, *http.Request) error

// New returns the handler of everything under Prefix.
func New(s *service.Service) http.Handler { return harden(newRouter(s)) }

func newRouter(s *service.Service) *mux.Router {
	h := handler{s, make(turns, formsAtOnce), make(turns, 1)}
	router := mux.NewRouter()
	route := func(method, path string, serve endpoint) {
		methods := []string{method}
		if method == http.MethodGet {
			methods = append(methods, http.MethodHead)
		}
		router.Methods(methods...).Path(path).Handler(answering(serve))
	}
	route(http.MethodGet, Prefix, h.page)
	route(http.MethodGet, Prefix+"assets/{file}", asset)
	route(http.MethodPost, Prefix+"convert", h.convertForm)
	route(http.MethodGet, Prefix+"healthz", health)
	route(http.MethodGet, api+"/openapi.yaml", describeAPI)
	route(http.MethodPost, api+"/convert", h.convert)
	route(http.MethodPost, api+"/preview", h.preview)
	route(http.MethodGet, api+"/profiles", listProfiles)
	route(http.MethodGet, api+"/testcard", testCard)
	route(http.MethodGet, api+"/settings", h.guarded(h.getSettings))
	route(http.MethodPut, api+"/settings", h.guarded(h.putSettings))
	route(http.MethodGet, api+"/status", h.guarded(h.status))
	route(http.MethodGet, api+"/devices", h.guarded(h.listDevices))
	route(http.MethodPut, api+"/devices/{id}", h.guarded(h.putDevice))
	route(http.MethodDelete, api+"/devices/{id}", h.guarded(h.deleteDevice))
	route(http.MethodGet, api+"/activity", h.guarded(h.listActivity))

	router.NotFoundHandler = answering(func(http.ResponseWriter, *http.Request) error {
		return refusal{http.StatusNotFound, errors.New("subproxy has no such route")}
	})
	router.MethodNotAllowedHandler = answering(func(_ http.ResponseWriter, r *http.Request) error {
		return refusal{http.StatusMethodNotAllowed, fmt.Errorf("this route does not take %s", r.Method)}
	})
	return router
}

// harden gives every reply the strictest headers, which the page alone relaxes.
func harden(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'; sandbox")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "no-referrer")
		h.Set("Cache-Control", "no-store")
		allowTime(w)
		next.ServeHTTP(w, r)
	})
}

// allowTime starts the client's time afresh.
func allowTime(w http.ResponseWriter) {
	client, deadline := http.NewResponseController(w), time.Now().Add(slowestClient)
	_, _ = client.SetReadDeadline(deadline), client.SetWriteDeadline(deadline) // a writer without deadlines just has none
}

// A refusal is an error with its status code.
type refusal struct {
	status int
	error
}

// answering turns a handler's error into JSON.
func answering(serve endpoint) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if err := serve(w, r); err != nil {
			body := struct {
				Error string `json:"error"`
				Key   string `json:"key,omitempty"`
			}{Error: err.Error()}
			if wrong, ok := errors.AsType[*config.KeyError](err); ok {
				body.Key = wrong.Key
			}
			writeJSON(w, statusOf(err), body)
		}
	}
}

func statusOf(err error) int {
	if refused, ok := errors.AsType[refusal](err); ok {
		return refused.status
	}
	switch {
	case errors.Is(err, devices.ErrUnknown):
		return http.StatusNotFound
	case errors.Is(err, config.ErrLocked):
		return http.StatusConflict
	case errors.Is(err, config.ErrNotSaved):
		return http.StatusInternalServerError
	}
	return http.StatusBadRequest
}

func writeJSON(w http.ResponseWriter, status int, value any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // a client that has gone cannot be told
}

func readJSON(w http.ResponseWriter, r *http.Request, into any) error {
	const largest = 64 << 10
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, largest))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && mistyped.Field != "" {
		return &config.KeyError{Key: mistyped.Field, Err: fmt.Errorf("cannot be a JSON %s", mistyped.Value)}
	}
	if err != nil {
		return fmt.Errorf("the body is not the JSON that this route takes: %w", err)
	}
	return nil
}

// guarded lets through only requests that authorize does.
func (h handler) guarded(serve endpoint) endpoint {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := h.authorize(w, r); err != nil {
			return err
		}
		return serve(w, r)
	}
}

// authorize asks for the token on loopback too, where any web page can send requests.
func (h handler) authorize(w http.ResponseWriter, r *http.Request) error {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	// Hashes are of one length, so not even that of the token can be timed.
	given, wanted := sha256.Sum256([]byte(strings.TrimSpace(token))), sha256.Sum256([]byte(h.Settings.Current().Token))
	if subtle.ConstantTimeCompare(given[:], wanted[:]) != 1 || !strings.EqualFold(scheme, "Bearer") {
		w.Header().Set("WWW-Authenticate", "Bearer")
		return refusal{http.StatusUnauthorized, errors.New("the token is missing or wrong; it is in subproxy's settings file")}
	}
	if err := http.NewCrossOriginProtection().Check(r); err != nil {
		return refusal{http.StatusForbidden, errors.New("another site's page cannot change subproxy's settings")}
	}
	return nil
}

func health(w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	_, _ = io.WriteString(w, "ok\n")
	return nil
}

func describeAPI(w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Type", "application/yaml")
	_, _ = w.Write(openAPI)
	return nil
}
