package dlna

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/google/uuid"
)

// nameSuffix tells the mirror from the real server in a TV's list.
const nameSuffix = " (subproxy)"

var errNoDescription = errors.New("this is not the address of a DLNA description; MiniDLNA's ends in /rootDesc.xml")

// A description is what the mirror needs to know of the upstream's (section 2.1).
type description struct {
	name    string
	adverts []advert
}

// An advert is one thing that the mirror can be found as.
type advert struct{ udn, target string }

func (a advert) usn() string {
	if a.target == a.udn {
		return a.udn
	}
	return a.udn + "::" + a.target
}

type device struct {
	Type     string   `xml:"deviceType"`
	Name     string   `xml:"friendlyName"`
	UDN      string   `xml:"UDN"`
	Services []string `xml:"serviceList>service>serviceType"`
	Embedded []device `xml:"deviceList>device"`
}

func parseDescription(data []byte, site string) (description, error) {
	var root struct {
		Device device `xml:"device"`
	}
	// Only the name can be other than ASCII, and that is just for the log.
	decoder := xml.NewDecoder(bytes.NewReader(bytes.ToValidUTF8(data, []byte("?"))))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	decoder.Strict = false
	if decoder.Decode(&root) != nil || strings.TrimSpace(root.Device.UDN) == "" {
		return description{}, errNoDescription
	}
	first := advert{ownUDN(root.Device.UDN, site), "upnp:rootdevice"}
	return description{strings.TrimSpace(root.Device.Name), root.Device.appendAdverts([]advert{first}, site)}, nil
}

// appendAdverts follows section 1.1.2.
func (d device) appendAdverts(adverts []advert, site string) []advert {
	udn := ownUDN(d.UDN, site)
	for _, target := range append([]string{udn, d.Type}, d.Services...) {
		if words := strings.Fields(target); len(words) == 1 && !slices.Contains(adverts, advert{udn, words[0]}) {
			adverts = append(adverts, advert{udn, words[0]})
		}
	}
	for _, embedded := range d.Embedded {
		adverts = embedded.appendAdverts(adverts, site)
	}
	return adverts
}

// ownUDN returns the mirror's identity for one of the upstream's. It is the same at
// every start, so that a TV does not collect dead copies of the mirror.
func ownUDN(theirs, site string) string {
	return "uuid:" + uuid.NewSHA1(uuid.NameSpaceURL, []byte("subproxy://"+site+"/"+strings.TrimSpace(theirs))).String()
}

var (
	udnElement  = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(<(?:\w+:)?UDN(?:\s[^>]*)?>)([^<]+)`) })
	nameElement = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\s*</(?:\w+:)?friendlyName\s*>`) })
)

// rename gives a description the mirror's identity and name. It is done for each
// request, since a server may describe itself differently to each make of TV.
func rename(data []byte, site string) []byte {
	data = udnElement().ReplaceAllFunc(data, func(element []byte) []byte {
		parts := udnElement().FindSubmatch(element)
		return slices.Concat(parts[1], []byte(ownUDN(string(parts[2]), site)))
	})
	return nameElement().ReplaceAll(data, []byte(nameSuffix+"$0"))
}
