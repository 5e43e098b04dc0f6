package live

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

// TokenVariable names the environment variable that holds the token.
const TokenVariable = "PMRBENCH_TOKEN"

// leastToken is the length below which a token is too easily guessed.
const leastToken = 16

// Server is the HTTP server of --listen. Whatever is mounted on it is behind its
// checks of Host, Origin and token.
type Server struct {
	mux    *http.ServeMux
	http   *http.Server
	cancel context.CancelFunc
	url    url.URL
	served chan struct{}
}

// Listen serves on an address: a port, which means loopback, or HOST:PORT. Off
// loopback it demands a token, and makes one up if none is given. A token that is
// given is demanded on loopback too.
func Listen(address, token string) (*Server, error) {
	host, port, err := splitAddress(address)
	if err != nil {
		return nil, err
	}
	if token != "" && (len(token) < leastToken || url.QueryEscape(token) != token) {
		return nil, fmt.Errorf("%s must have %d or more letters, digits or characters of -._~", TokenVariable, leastToken)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, err
	}
	bound := listener.Addr().(*net.TCPAddr)
	s := &Server{mux: http.NewServeMux(), served: make(chan struct{})}
	g := newGate(host, bound, token, s.mux)
	s.url = url.URL{Scheme: "http", Host: g.address, Path: "/"}
	if g.token != token { // the user's own stays out of logs
		s.url.RawQuery = "token=" + g.token
	}
	ctx, cancel := context.WithCancel(context.Background())
	s.cancel, s.http = cancel, &http.Server{
		Handler: g, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 32 << 10,
		BaseContext: func(net.Listener) context.Context { return ctx },
		ErrorLog:    log.New(io.Discard, "", 0),
	}
	go func() {
		defer close(s.served)
		_ = s.http.Serve(listener) // it ends with Close
	}()
	return s, nil
}

func splitAddress(address string) (host, port string, err error) {
	if port = address; strings.Contains(address, ":") {
		host, port, err = net.SplitHostPort(address)
	}
	if _, badPort := strconv.ParseUint(port, 10, 16); errors.Join(err, badPort) != nil {
		return "", "", fmt.Errorf("got %q, want a port such as 9464, or HOST:PORT", address)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return host, port, nil
}

// Handle mounts a handler, with the patterns of http.ServeMux. A request's
// context ends when the server closes.
func (s *Server) Handle(pattern string, handler http.Handler) { s.mux.Handle(pattern, handler) }

// URL is where a browser finds the page. It holds the token if Listen made one up.
func (s *Server) URL() string { return s.url.String() }

// Close gives the requests in progress a second to end.
func (s *Server) Close() {
	s.cancel()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if s.http.Shutdown(ctx) != nil {
		_ = s.http.Close()
	}
	<-s.served
}
