package page

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
)

func FuzzAnswer(f *testing.F) {
	babble.Add(f, "application/json; charset=utf-8", `{"id": 1, "choice": "yes"}`)
	f.Fuzz(func(t *testing.T, kind, content string) {
		r, w := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/answer", strings.NewReader(content)), httptest.NewRecorder()
		r.Header.Set("Content-Type", kind)
		new(Page).answer(w, r)
		// With no prompt, a conflict is the answer to all that can be read.
		readable := json.NewDecoder(strings.NewReader(content)).Decode(new(json.RawMessage)) == nil
		if w.Code/100 != 4 || w.Code == http.StatusConflict && !readable {
			t.Errorf("status %d", w.Code)
		}
	})
}
