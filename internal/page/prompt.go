package page

import (
	"encoding/json"
	"errors"
	"mime"
	"net/http"
	"time"

	"github.com/pmrbench/pmrbench/internal/control"
	"github.com/pmrbench/pmrbench/internal/view"
)

// Operator is whoever asks a person to work the handset, as a control.Tester does.
type Operator interface {
	Prompt() (control.Prompt, bool)
	Answer(id int, reply control.Choice) error
}

// SetOperator has the page show the operator's prompts, with a button for each answer.
func (p *Page) SetOperator(o Operator) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.operator = o
}

// prompt has the time that is left, since a browser's clock may be another.
type prompt struct {
	ID      int              `json:"id"`
	Text    string           `json:"text"`
	Hint    string           `json:"hint"`
	Choices []control.Choice `json:"choices"`
	Seconds int              `json:"seconds"`
}

func promptOf(o Operator) *prompt {
	if o == nil {
		return nil
	}
	p, waiting := o.Prompt()
	if !waiting {
		return nil
	}
	return &prompt{p.ID, view.Text(p.Text, maxText), p.Hint, p.Choices, max(0, int(time.Until(p.Deadline).Seconds()))}
}

func (p *Page) answer(w http.ResponseWriter, r *http.Request) {
	// No other site's form can send this type.
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		http.Error(w, "an answer must be sent as application/json", http.StatusUnsupportedMediaType)
		return
	}
	var reply struct {
		ID     int            `json:"id"`
		Choice control.Choice `json:"choice"`
	}
	if json.NewDecoder(http.MaxBytesReader(w, r.Body, 1<<10)).Decode(&reply) != nil {
		http.Error(w, `want an answer such as {"id": 1, "choice": "yes"}`, http.StatusBadRequest)
		return
	}
	p.mu.Lock()
	operator := p.operator
	p.mu.Unlock()
	err := control.ErrNoPrompt
	if operator != nil {
		err = operator.Answer(reply.ID, reply.Choice)
	}
	switch {
	case errors.Is(err, control.ErrNoPrompt):
		http.Error(w, err.Error(), http.StatusConflict)
	case err != nil:
		http.Error(w, err.Error(), http.StatusBadRequest)
	default:
		w.WriteHeader(http.StatusNoContent)
	}
}
