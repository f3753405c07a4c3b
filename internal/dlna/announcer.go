package dlna

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"
)

const (
	// announceEvery is far below max-age, since Wi-Fi loses multicast, and some TVs only listen.
	announceEvery = time.Minute
	// copies of each announcement are sent, for the same reason.
	copies = 2
	// longestDelay spreads the answers to a search. It is below any MX, which is in whole seconds.
	longestDelay = 200 * time.Millisecond
	// mostWaiting is how many searches can wait for their answer. More are dropped.
	mostWaiting = 64
)

var errNoNetwork = errors.New("it listens on no IPv4 network that is allowed; see --dlna-listen and --allow")

// An announcer makes the mirror known on some networks, and answers searches from them.
type announcer struct {
	join   func([]network) (socket, error)
	allows func(netip.Addr) bool
	// port and path are those of the mirror's description.
	port uint16
	path string

	listening sync.WaitGroup

	mu       sync.Mutex
	adverts  []advert
	networks []network
	socket   socket // nil while nothing is shown
	joinErr  error
	sendErr  error
	due      time.Time
}

// show makes adverts known on networks, in the place of what was shown before. It
// must be called every so often, and announces again when that is due.
func (a *announcer) show(adverts []advert, networks []network) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if !slices.Equal(adverts, a.adverts) || !slices.Equal(networks, a.networks) {
		a.withdraw(adverts, networks)
		a.adverts, a.networks = adverts, networks
	}
	if len(networks) == 0 {
		return errNoNetwork
	}
	if a.socket == nil {
		s, err := a.join(networks)
		if s == nil {
			return err
		}
		a.socket, a.joinErr, a.due = s, err, time.Time{}
		a.listening.Go(func() { a.listen(s) })
	}
	if now := time.Now(); !now.Before(a.due) {
		a.due = now.Add(announceEvery)
		a.sendErr = a.notify(func(ad advert, n network) []byte { return ad.alive(a.location(n)) })
	}
	return cmp.Or(a.joinErr, a.sendErr)
}

// leave says goodbye, and closes the socket.
func (a *announcer) leave() {
	a.mu.Lock()
	a.withdraw(nil, nil)
	a.adverts, a.networks = nil, nil
	a.mu.Unlock()
	a.listening.Wait()
}

// withdraw says goodbye for all but the adverts that stay on the networks that stay.
func (a *announcer) withdraw(adverts []advert, networks []network) {
	if a.socket == nil {
		return
	}
	_ = a.notify(func(ad advert, n network) []byte { // a network that has gone needs no goodbye
		if slices.Contains(adverts, ad) && slices.Contains(networks, n) {
			return nil
		}
		return ad.byebye()
	})
	a.socket.Close()
	a.socket = nil
}

// notify multicasts the packet, if any, for each advert on each network.
func (a *announcer) notify(packetFor func(advert, network) []byte) (firstErr error) {
	for range copies {
		for _, n := range a.networks {
			for _, ad := range a.adverts {
				if packet := packetFor(ad, n); packet != nil {
					firstErr = cmp.Or(firstErr, a.socket.send(packet, n, group))
				}
			}
		}
	}
	return firstErr
}

func (a *announcer) location(n network) string {
	return "http://" + netip.AddrPortFrom(n.prefix.Addr(), a.port).String() + a.path
}

// locations returns the addresses of the description that are announced.
func (a *announcer) locations() (locations []string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, n := range a.networks {
		locations = append(locations, a.location(n))
	}
	return locations
}

func (a *announcer) listen(s socket) {
	waiting := make(chan struct{}, mostWaiting)
	for buffer := make([]byte, 8<<10); ; {
		size, from, err := s.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // such as Windows' word that an earlier answer found nobody
			time.Sleep(10 * time.Millisecond)
			continue
		}
		target := parseSearch(string(buffer[:size]))
		if target == "" || !a.allows(from.Addr()) {
			continue
		}
		select {
		case waiting <- struct{}{}:
			time.AfterFunc(rand.N(longestDelay), func() {
				a.answer(target, from)
				<-waiting
			})
		default:
		}
	}
}

// answer replies to a neighbour only. The port hears every network, and an answer is
// many times the size of a search, whose sender may be forged.
func (a *announcer) answer(target string, to netip.AddrPort) {
	a.mu.Lock()
	defer a.mu.Unlock()
	i := slices.IndexFunc(a.networks, func(n network) bool { return n.prefix.Contains(to.Addr().Unmap()) })
	if i < 0 || a.socket == nil {
		return
	}
	for _, ad := range matching(a.adverts, target) {
		_ = a.socket.send(ad.found(a.location(a.networks[i])), a.networks[i], to) // the TV will search again
	}
}
