package devices

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"unicode"
)

// An Identity is what one request tells about its sender. Any part may be empty.
type Identity struct {
	Address netip.Addr
	Agent   string
	// Client, Name and DeviceID are how a Jellyfin or Emby app introduces itself.
	// A DLNA TV may get a Name from its own headers.
	Client, Name, DeviceID string
	// Key is the app's access token. Only its hash is kept.
	Key string
	// DLNA says that Agent changes from request to request, so only Address counts.
	DLNA bool
}

// Identify reads a request's identity. It trusts no forwarded header.
func Identify(r *http.Request) Identity {
	query := r.URL.Query()
	field := func(names ...string) string {
		for _, name := range names {
			if value := r.Header.Get(name); value != "" {
				return value
			}
			for key, values := range query {
				if strings.EqualFold(key, name) {
					return values[0]
				}
			}
		}
		return ""
	}
	stated := parseAuthorization(r.Header.Get("Authorization"))
	if stated == nil {
		stated = parseAuthorization(r.Header.Get("X-Emby-Authorization"))
	}
	return Identity{
		Address:  RemoteAddress(r),
		Agent:    r.UserAgent(),
		Client:   cmp.Or(stated["Client"], field("X-Emby-Client", "X-Plex-Product")),
		Name:     cmp.Or(stated["Device"], field("X-Emby-Device-Name", "X-Plex-Device-Name")),
		DeviceID: cmp.Or(stated["DeviceId"], field("X-Emby-Device-Id", "X-Plex-Client-Identifier")),
		Key:      cmp.Or(stated["Token"], field("X-Emby-Token", "X-MediaBrowser-Token", "ApiKey", "api_key", "X-Plex-Token")),
	}
}

// RemoteAddress returns the address that a request came from, or the zero Addr.
func RemoteAddress(r *http.Request) netip.Addr {
	remote, _ := netip.ParseAddrPort(r.RemoteAddr)
	return remote.Addr().Unmap()
}

// parseAuthorization reads `MediaBrowser Client="...", Device="..."`, and
// returns nil for another scheme. Values are URL-encoded, and may hold commas.
func parseAuthorization(header string) map[string]string {
	scheme, rest, _ := strings.Cut(header, " ")
	if !strings.EqualFold(scheme, "MediaBrowser") && !strings.EqualFold(scheme, "Emby") {
		return nil
	}
	fields := map[string]string{}
	for rest != "" {
		var key, value string
		key, rest, _ = strings.Cut(rest, "=")
		if quoted, ok := strings.CutPrefix(strings.TrimSpace(rest), `"`); ok {
			value, rest, _ = strings.Cut(quoted, `"`)
		} else {
			value, rest, _ = strings.Cut(rest, ",")
		}
		if unescaped, err := url.QueryUnescape(value); err == nil {
			value = unescaped
		}
		fields[strings.Trim(key, " ,")] = strings.TrimSpace(value)
	}
	return fields
}

// cleaned bounds what a client sent, and hashes what must not be kept.
func (id Identity) cleaned() Identity {
	id.Agent, id.Client, id.Name = oneLine(id.Agent, 300), oneLine(id.Client, 100), oneLine(id.Name, 100)
	id.DeviceID, id.Key = digest(id.DeviceID), digest(id.Key)
	// Kodi or VLC on a TV is not that TV's own player, though they share an address.
	id.DLNA = (id.DLNA || id.DeviceID == "" && containsAny(id.Agent, dlnaAgents)) && !containsAny(id.Agent, layoutAgents)
	return id
}

func oneLine(s string, most int) string {
	return strings.Map(func(r rune) rune {
		if most--; most < 0 || unicode.IsControl(r) {
			return -1
		}
		return r
	}, s)
}

func digest(s string) string {
	if s == "" {
		return ""
	}
	sum := sha256.Sum256([]byte(s))
	return hex.EncodeToString(sum[:8])
}

// family is a User-Agent without its version numbers, so that it outlasts an update.
func family(agent string) string {
	return strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' || r == '.' || r == '_' {
			return -1
		}
		return r
	}, agent)
}
