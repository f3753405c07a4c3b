package dlna

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"

	"golang.org/x/net/ipv4"

	"subproxy/internal/config"
)

// group is where SSDP is spoken.
var group = netip.AddrPortFrom(netip.AddrFrom4([4]byte{239, 255, 255, 250}), 1900)

// A network is one IPv4 address of this computer, with the subnet round it.
type network struct {
	index  int // of its interface
	prefix netip.Prefix
}

// networksAt returns the networks on which a listener can be announced. One that
// is bound to loopback has none.
func networksAt(bound netip.Addr) (networks []network) {
	const needed, barred = net.FlagUp | net.FlagRunning | net.FlagMulticast, net.FlagLoopback | net.FlagPointToPoint
	interfaces, _ := net.Interfaces() // having none is reported, whatever the cause
	for _, face := range interfaces {
		if face.Flags&(needed|barred) != needed {
			continue
		}
		addresses, _ := face.Addrs() // it may have just gone
		for _, address := range addresses {
			prefix, err := netip.ParsePrefix(address.String())
			if err == nil && prefix.Addr().Is4() && (bound.IsUnspecified() || bound == prefix.Addr()) {
				networks = append(networks, network{face.Index, prefix})
			}
		}
	}
	return networks
}

// allowedAmong returns the networks on which somebody is served.
func allowedAmong(networks []network, settings config.Settings) []network {
	return slices.DeleteFunc(slices.Clone(networks), func(n network) bool {
		return !settings.Allows(n.prefix.Addr()) && !slices.ContainsFunc(settings.Allow, func(entry string) bool {
			first, _, _ := strings.Cut(strings.TrimSpace(entry), "/")
			address, _ := netip.ParseAddr(first)
			return n.prefix.Contains(address)
		})
	})
}

// A socket speaks SSDP.
type socket interface {
	ReadFromUDPAddrPort([]byte) (int, netip.AddrPort, error)
	send(packet []byte, from network, to netip.AddrPort) error
	Close() error
}

type groupSocket struct {
	*net.UDPConn
	ip *ipv4.PacketConn
}

// joinGroup opens SSDP's port, which it shares with any other server on this computer.
// If it can listen on only some of the networks, it returns both a socket and an error.
func joinGroup(networks []network) (socket, error) {
	conn, err := net.ListenPacket("udp4", group.String()) // for a group, net binds to every address and allows sharing
	if err != nil {
		return nil, fmt.Errorf("UDP port %d cannot be opened: %w", group.Port(), err)
	}
	udp, _ := conn.(*net.UDPConn)
	s := groupSocket{udp, ipv4.NewPacketConn(conn)}
	const hops = 4 // section 1.1.2
	errs := []error{s.ip.SetMulticastTTL(hops), s.ip.SetMulticastLoopback(true)}
	for _, n := range slices.CompactFunc(slices.Clone(networks), func(a, b network) bool { return a.index == b.index }) {
		face, err := net.InterfaceByIndex(n.index)
		if err == nil {
			err = s.ip.JoinGroup(face, net.UDPAddrFromAddrPort(group))
		}
		if err != nil {
			errs = append(errs, fmt.Errorf("searches cannot be heard on %s: %w", n.prefix, err))
		}
	}
	return s, errors.Join(errs...)
}

func (s groupSocket) send(packet []byte, from network, to netip.AddrPort) error {
	if to == group {
		face, err := net.InterfaceByIndex(from.index)
		if err == nil {
			err = s.ip.SetMulticastInterface(face)
		}
		if err != nil {
			return err
		}
	}
	// Where the system can, the packet leaves from the address that it names.
	_, err := s.ip.WriteTo(packet, &ipv4.ControlMessage{Src: from.prefix.Addr().AsSlice()}, net.UDPAddrFromAddrPort(to))
	return err
}
