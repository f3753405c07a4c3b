package dlna

import (
	"net/http"
	"runtime"
	"strconv"
	"strings"
	"time"
)

const (
	// product is how the mirror introduces itself. TVs look for the DLNADOC.
	product = runtime.GOOS + "/1.0 DLNADOC/1.50 UPnP/1.0 subproxy/1.0"
	maxAge  = "CACHE-CONTROL: max-age=1800"
)

// packet ends with an empty line, which old Samsungs wait for: https://github.com/pupnp/pupnp/issues/79
func packet(lines ...string) []byte { return []byte(strings.Join(lines, "\r\n") + "\r\n\r\n") }

// alive follows section 1.1.2.
func (a advert) alive(location string) []byte {
	return packet("NOTIFY * HTTP/1.1", "HOST: "+group.String(), maxAge, "LOCATION: "+location, "SERVER: "+product,
		"NT: "+a.target, "USN: "+a.usn(), "NTS: ssdp:alive")
}

// byebye follows section 1.1.3.
func (a advert) byebye() []byte {
	return packet("NOTIFY * HTTP/1.1", "HOST: "+group.String(), "NT: "+a.target, "USN: "+a.usn(), "NTS: ssdp:byebye")
}

// found follows section 1.2.3.
func (a advert) found(location string) []byte {
	return packet("HTTP/1.1 200 OK", maxAge, "DATE: "+time.Now().UTC().Format(http.TimeFormat), "ST: "+a.target, "USN: "+a.usn(),
		"EXT:", "SERVER: "+product, "LOCATION: "+location, "Content-Length: 0")
}

// parseSearch returns what a search (section 1.2.2) is for, or nothing if the packet is
// not one. It forgives what net/http would not, such as a missing last line.
func parseSearch(packet string) (target string) {
	if !strings.HasPrefix(packet, "M-SEARCH * HTTP/1.") {
		return ""
	}
	fields := map[string]string{}
	for line := range strings.Lines(packet) {
		name, value, _ := strings.Cut(line, ":")
		fields[strings.ToUpper(strings.TrimSpace(name))] = strings.Trim(value, "\" \t\r\n")
	}
	if fields["MAN"] != "ssdp:discover" {
		return ""
	}
	return fields["ST"]
}

// matching returns the answers to a search for target.
func matching(adverts []advert, target string) (answers []advert) {
	if target == "ssdp:all" {
		return adverts
	}
	wantedKind, wantedVersion := splitVersion(target)
	for _, a := range adverts {
		// A newer version also answers for the older ones, under their name.
		if kind, version := splitVersion(a.target); a.target == target || wantedVersion > 0 && kind == wantedKind && version > wantedVersion {
			answers = append(answers, advert{a.udn, target})
		}
	}
	return answers
}

// splitVersion reads "urn:...:MediaServer:1". The version is 0 if there is none.
func splitVersion(target string) (kind string, version int) {
	end := strings.LastIndexByte(target, ':') + 1
	version, _ = strconv.Atoi(target[end:])
	return target[:end], version
}
