package dlna

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
)

func TestRedirect(t *testing.T) {
	const same = ""
	for _, c := range []struct {
		name, upstream, text, want string
		isMiniDLNA                 bool
	}{
		{name: "as configured", upstream: "http://NAS:8200/d", text: `"http://nas:8200/a"`, want: `"OURS/a"`},
		{name: "by another address", upstream: "http://localhost:8200/d", text: "&gt;http://10.0.0.2:8200/a&lt;", want: "&gt;OURS/a&lt;"},
		{name: "with no path", upstream: "http://nas:8200/d", text: "<URLBase>http://nas:8200</URLBase>", want: "<URLBase>OURS</URLBase>"},
		{name: "default port", upstream: "http://nas/d", text: "http://nas/a http://nas:80/b http://10.0.0.2:80/c", want: "OURS/a OURS/b OURS/c"},
		{name: "https", upstream: "https://films.example/d", text: "https://films.example/a", want: "OURS/a"},
		{name: "IPv6", upstream: "http://[fd00::2]:8200/d", text: "http://[fd00::2]:8200/a", want: "OURS/a"},
		{name: "MiniDLNA in a container", upstream: "http://nas:18200/d", isMiniDLNA: true, text: "http://172.17.0.2:8200/Captions/1.srt", want: "OURS/Captions/1.srt"},

		{name: "a longer port", upstream: "http://nas:820/d", text: "http://nas:8200/a http://10.0.0.2:8200/a", want: same},
		{name: "a longer name", upstream: "http://nas/d", text: "http://nas.example/a", want: same},
		{name: "another name", upstream: "http://nas:8200/d", text: "http://radio.example:8200/a", want: same},
		{name: "a bare address", upstream: "http://nas/d", text: "http://203.0.113.7/radio", want: same},
		{name: "a namespace", upstream: "http://nas/d", text: `xmlns:sec="http://www.sec.co.kr/"`, want: same},
		{name: "a title on MiniDLNA", upstream: "http://nas:8200/d", isMiniDLNA: true, text: "from http://203.0.113.7:8000/radio", want: same},
		{name: "another server's folder", upstream: "http://nas:18200/d", text: "http://172.17.0.2:8200/Captions/1.srt", want: same},
	} {
		up := newUpstream(setup{c.upstream, ":8098"})
		up.isMiniDLNA.Store(c.isMiniDLNA)
		if c.want == same {
			c.want = c.text
		}
		equal(t, c.name, string(up.redirect([]byte(c.text), "OURS")), c.want)
	}
}

func TestListedCaptions(t *testing.T) {
	listing := func(size string) string {
		return `<res size="900" pv:subtitleFileUri="http://nas/pv?a=1&amp;b=2" protocolInfo="http-get:*:video/mp4:*">http://nas/video</res>` +
			`<res protocolInfo="http-get:*:text/srt:*"` + size + `>http://nas/%D9%81?a=1&amp;copy=2</res>` +
			`<res` + size + ` protocolInfo="http-get:*:smi/caption:*">` + "\n http://nas/smi\n" + `</res>` +
			`<res protocolInfo="http-get:*:application/x-srt:*">http://nas/gerbera</res>` +
			`<res size="7" protocolInfo="http-get:*:image/jpeg:*">http://nas/cover</res>` +
			`<sec:CaptionInfoEx sec:type="srt">http://nas/sec</sec:CaptionInfoEx>`
	}
	for name, wrap := range map[string]func(string) string{
		"escaped":             soapReply,
		"with escaped quotes": func(didl string) string { return strings.ReplaceAll(soapReply(didl), `"`, "&quot;") },
		"with bare brackets":  func(didl string) string { return strings.ReplaceAll(soapReply(didl), "&gt;", ">") },
		"CDATA":               func(didl string) string { return "<Result><![CDATA[" + didl + "]]></Result>" },
	} {
		c := newCaptions()
		equal(t, name, string(c.addListed([]byte(wrap(listing(` size="56"`))))), wrap(listing("")))
		for target, want := range map[string]bool{
			"/pv?a=1&b=2": true, "/%D9%81?a=1&copy=2": true, "/smi": true, "/gerbera": true, "/sec": true, "/video": false, "/cover": false, "/pv": false,
		} {
			address, _ := url.Parse(target)
			equal(t, name+" "+target, c.has(address), want)
		}
	}
}

func BenchmarkEditListing(b *testing.B) {
	item := `<item id="64$0" parentID="64" restricted="1"><dc:title>A film</dc:title><upnp:class>object.item.videoItem</upnp:class>` +
		`<res size="42107" duration="0:00:03.000" bitrate="14035" resolution="320x240" protocolInfo="http-get:*:video/mp4:DLNA.ORG_OP=01;DLNA.ORG_CI=0">` +
		`http://10.0.0.2:8200/MediaItems/22.mp4</res><res protocolInfo="http-get:*:text/srt:*">http://10.0.0.2:8200/Captions/22.srt</res></item>`
	listing := []byte(soapReply(strings.Repeat(item, 1000)))
	up, c := newUpstream(setup{"http://10.0.0.2:8200/d", ":8098"}), newCaptions()
	b.SetBytes(int64(len(listing)))
	for b.Loop() {
		up.redirect(c.addListed(listing), "http://10.0.0.3:8098")
	}
}

func TestAdvertsAgreeWithTheRenamedDescription(t *testing.T) {
	const site = "computer:8098"
	data := []byte(`<?xml version="1.0" encoding="ISO-8859-1"?><root><device><deviceType>urn:a:device:Box:1</deviceType>` +
		"<friendlyName><![CDATA[Caf\xe9]]>\n</friendlyName><UDN>\n uuid:outer\n</UDN><deviceList><device><deviceType> urn:a:device:Media:2 </deviceType>" +
		`<UDN>uuid:inner</UDN><serviceList><service><serviceType>urn:a:service:S:1</serviceType></service>` +
		`<service><serviceType>urn:a:service:S:1</serviceType></service>` +
		`<service><serviceType>urn:a&#13;&#10;LOCATION: elsewhere</serviceType></service></serviceList></device></deviceList></device></root>`)
	outer, inner := ownUDN("uuid:outer", site), ownUDN("uuid:inner", site)

	d, err := parseDescription(data, site)
	equal(t, "error", err, nil)
	equal(t, "adverts", fmt.Sprint(d.adverts), fmt.Sprint([]advert{
		{outer, "upnp:rootdevice"}, {outer, outer}, {outer, "urn:a:device:Box:1"}, {inner, inner}, {inner, "urn:a:device:Media:2"}, {inner, "urn:a:service:S:1"},
	}))
	contains(t, string(rename(data, site)), "<UDN>"+outer+"</UDN>", "<UDN>"+inner+"</UDN>", "Caf\xe9]]> (subproxy)\n</friendlyName>")
}

func TestOwnUDN(t *testing.T) {
	// Were this to change, every TV would list the mirror anew after an update.
	equal(t, "identity", ownUDN(upstreamUDN, "computer:8098"), "uuid:12776be1-9aac-518a-b8d4-8a7b63e48123")
	if ownUDN(upstreamUDN, "computer:8098") == ownUDN(upstreamUDN, "computer:8099") {
		t.Error("two mirrors of one server share an identity")
	}
}

func TestWhatIsNoDescription(t *testing.T) {
	for _, data := range []string{"", "<html><body>MiniDLNA status</body></html>", `{"json": true}`, "<root><device><UDN>uuid:cut"} {
		_, err := parseDescription([]byte(data), "site")
		equal(t, data, err, errNoDescription)
	}
}

func TestRecentForgetsTheOldest(t *testing.T) {
	r := recent[int, int]{keep: 10}
	for i := range 1001 {
		r.put(i, -i)
	}
	for i := range 1001 {
		if value, ok := r.get(i); i > 990 && value != -i || i <= 980 && ok {
			t.Errorf("entry %d is %d, %v", i, value, ok)
		}
	}
}
