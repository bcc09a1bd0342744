package web

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync"

	"github.com/labstack/echo/v4"
)

// TrustProxies names, by address or CIDR range, the proxies whose X-Forwarded-For is believed.
// It must be called before the server takes requests.
func (s *Server) TrustProxies(ranges ...string) error {
	var trusted []netip.Prefix
	for _, text := range ranges {
		prefix, err := netip.ParsePrefix(strings.TrimSpace(text))
		if ip := parseAddress(text); ip.IsValid() {
			prefix = netip.PrefixFrom(ip, ip.BitLen())
		} else if err != nil {
			return fmt.Errorf("a trusted proxy is an address or a range such as 10.0.0.0/8, not %q", text)
		}
		trusted = append(trusted, prefix)
	}
	s.echo.IPExtractor = clientAddress(trusted)
	return nil
}

// parseAddress takes an address with or without a port, since some proxies forward that too.
func parseAddress(text string) netip.Addr {
	text = strings.TrimSpace(text)
	ip, _ := netip.ParseAddr(strings.Trim(text, "[]")) // anything else is the zero address
	if withPort, err := netip.ParseAddrPort(text); err == nil {
		ip = withPort.Addr()
	}
	return ip.Unmap().WithZone("")
}

// clientAddress follows the forwarded addresses back only as far as trusted proxies vouch for them.
func clientAddress(trusted []netip.Prefix) echo.IPExtractor {
	var warned sync.Once
	return func(r *http.Request) string {
		client, forwarded := parseAddress(r.RemoteAddr), strings.Join(r.Header.Values(echo.HeaderXForwardedFor), ",")
		if forwarded != "" && len(trusted) == 0 {
			warned.Do(func() {
				slog.Warn("X-Forwarded-For is ignored: if a proxy sent it, name the proxy with --trusted-proxy", "sender", client.String())
			})
		}
		for _, hop := range slices.Backward(strings.Split(forwarded, ",")) {
			before := parseAddress(hop)
			if !before.IsValid() || !slices.ContainsFunc(trusted, func(p netip.Prefix) bool { return p.Contains(client) }) {
				break
			}
			client = before
		}
		return client.String()
	}
}

// overTLS believes any sender, so that cookies are right even behind a proxy that was never named.
// A client that lies only loses its own cookies.
func overTLS(r *http.Request) bool {
	scheme, _, _ := strings.Cut(r.Header.Get(echo.HeaderXForwardedProto), ",")
	return r.TLS != nil || strings.EqualFold(strings.TrimSpace(scheme), "https")
}
