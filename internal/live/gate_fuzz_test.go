package live

import (
	"bufio"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
)

// FuzzGate opens no socket: the requests are only read and answered.
func FuzzGate(f *testing.F) {
	const token = "sesame"
	babble.Add(f, "GET /?token=sesame HTTP/1.1\r\nHost: localhost:80\r\nOrigin: http://localhost:80\r\n\r\n")
	babble.Add(f, "POST /answer HTTP/1.1\r\nHost: [::1]\r\nAuthorization: Bearer sesame\r\nCookie: pmrbench-80=other\r\n\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := http.ReadRequest(bufio.NewReader(strings.NewReader(text)))
		if err != nil {
			return
		}
		admitted, w := false, httptest.NewRecorder()
		next := http.HandlerFunc(func(http.ResponseWriter, *http.Request) { admitted = true })
		newGate("localhost", &net.TCPAddr{IP: net.IPv6loopback, Port: 80}, token, next).ServeHTTP(w, r)
		query, _ := url.ParseQuery(r.URL.RawQuery)
		if admitted && !strings.Contains(text, token) && query.Get("token") != token || admitted != (w.Code == http.StatusOK) {
			t.Errorf("admitted: %v, with the status %d", admitted, w.Code)
		}
	})
}
