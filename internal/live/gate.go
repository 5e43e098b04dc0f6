package live

import (
	"crypto/rand"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strconv"
	"strings"
)

// gate lets through only the requests of the bench's own user. The Host check stops
// a web page whose name has been pointed at this machine, and the Origin check one
// that calls it by its address.
type gate struct {
	next    http.Handler
	address string // to show
	name    string // the host that the user asked for
	machine string // this machine's name, if other machines can reach the server
	token   string // empty if none is demanded
	cookie  string // browsers do not keep the cookies of ports apart
}

func newGate(host string, bound *net.TCPAddr, token string, next http.Handler) *gate {
	g := &gate{next: next, name: strings.ToLower(host), token: token, cookie: "pmrbench-" + strconv.Itoa(bound.Port)}
	if !bound.IP.IsLoopback() {
		machine, _ := os.Hostname() // without it, addresses still do
		g.machine, _, _ = strings.Cut(strings.ToLower(machine), ".")
		if token == "" {
			g.token = rand.Text()
		}
	}
	if bound.IP.IsUnspecified() && g.machine != "" {
		host = g.machine
	}
	g.address = net.JoinHostPort(host, strconv.Itoa(bound.Port))
	return g
}

func (g *gate) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("X-Frame-Options", "DENY")
	w.Header().Set("Referrer-Policy", "same-origin")
	switch {
	case !g.knows(r.Host):
		http.Error(w, "unknown Host: use the address that pmrbench printed", http.StatusForbidden)
	case !sameOrigin(r):
		http.Error(w, "requests from other sites are refused", http.StatusForbidden)
	case !g.admits(w, r):
		w.Header().Set("WWW-Authenticate", `Bearer realm="pmrbench"`)
		http.Error(w, "a token is needed: add ?token=... to the address, or send it as a bearer token", http.StatusUnauthorized)
	default:
		g.next.ServeHTTP(w, r)
	}
}

// knows ignores the port, which a tunnel may have changed.
func (g *gate) knows(hostPort string) bool {
	host := strings.ToLower((&url.URL{Host: hostPort}).Hostname())
	if _, err := netip.ParseAddr(host); err == nil {
		return true // nobody can point an address elsewhere
	}
	label, _, _ := strings.Cut(host, ".")
	return host == "localhost" || host == g.name || g.machine != "" && label == g.machine
}

func sameOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	if origin == "" {
		return true
	}
	u, err := url.Parse(origin)
	return err == nil && strings.EqualFold(u.Host, r.Host)
}

// admits looks for the token. One in the address is kept as a cookie, for the
// page's later requests.
func (g *gate) admits(w http.ResponseWriter, r *http.Request) bool {
	if g.token == "" {
		return true
	}
	if g.is(r.URL.Query().Get("token")) {
		http.SetCookie(w, &http.Cookie{Name: g.cookie, Value: g.token, Path: "/", HttpOnly: true, SameSite: http.SameSiteStrictMode})
		return true
	}
	if cookie, err := r.Cookie(g.cookie); err == nil && g.is(cookie.Value) {
		return true
	}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return strings.EqualFold(scheme, "Bearer") && g.is(token)
}

func (g *gate) is(token string) bool {
	return subtle.ConstantTimeCompare([]byte(token), []byte(g.token)) == 1
}
