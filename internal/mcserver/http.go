package mcserver

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
)

// initialConfigAUID is in the path of a client that asks by XCAP.
const initialConfigAUID = "/org.3gpp.mcptt.ue-init-config/"

// ConfigServer serves the initial UE configuration.
type ConfigServer struct {
	Address netip.AddrPort
	http    *http.Server
	done    chan struct{}
}

// ServeConfig serves the document at path, and at any XCAP path for it, until Close.
func ServeConfig(at netip.AddrPort, path string, config body.InitialConfig) (*ConfigServer, error) {
	listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(at))
	if err != nil {
		return nil, fmt.Errorf("HTTP: %w", err)
	}
	const patience = 10 * time.Second
	server := &http.Server{
		Handler: configHandler(path, config.Part()), MaxHeaderBytes: 16 << 10, ErrorLog: log.New(io.Discard, "", 0),
		ReadTimeout: patience, WriteTimeout: patience,
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		_ = server.Serve(listener) // it ends with Close
	}()
	return &ConfigServer{netip.AddrPortFrom(at.Addr(), listener.Addr().(*net.TCPAddr).AddrPort().Port()), server, done}, nil
}

// Close frees the port.
func (s *ConfigServer) Close() {
	s.http.Close()
	<-s.done
}

func configHandler(path string, document body.Part) http.HandlerFunc {
	etag := fmt.Sprintf(`"%.8x"`, sha256.Sum256(document.Data))
	return func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path != path && !strings.Contains(r.URL.Path, initialConfigAUID):
			http.NotFound(w, r)
		case r.Method != http.MethodGet && r.Method != http.MethodHead:
			w.Header().Set("Allow", "GET, HEAD")
			w.WriteHeader(http.StatusMethodNotAllowed)
		default:
			w.Header().Set("Content-Type", document.Type)
			w.Header().Set("ETag", etag)
			http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(document.Data))
		}
	}
}
