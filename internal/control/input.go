package control

import "io"

// maxLine is more than any answer needs. The rest of a longer line is dropped.
const maxLine = 80

// listen reads the terminal all the time, so that what is typed between prompts
// is seen, and dropped, before the next.
func (o *operator) listen(in io.Reader) {
	if in == nil {
		return
	}
	o.in, o.ended = in, make(chan struct{})
	go func() {
		defer close(o.ended)
		var line []byte
		var begunAt *standing
		for buf := make([]byte, 4096); ; {
			n, err := in.Read(buf)
			o.mu.Lock()
			shown := o.pending
			o.mu.Unlock()
			for _, b := range buf[:n] {
				if len(line) == 0 {
					begunAt = shown
				}
				if b == '\n' {
					if remark := o.typed(string(line), begunAt); remark != "" {
						o.out.print("   " + remark)
					}
					line = line[:0]
				} else if len(line) < maxLine {
					line = append(line, b)
				}
			}
			if err != nil {
				return
			}
		}
	}()
}

// typed takes a line, which can only answer the prompt that stood when it was
// begun. It returns what to tell the operator.
func (o *operator) typed(line string, p *standing) (remark string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	owed := o.owed
	o.owed = false
	if p == nil || p != o.pending {
		return ""
	}
	answer, ok := p.choice(line)
	switch {
	case !ok:
		return "That is no answer. " + p.keys()
	case owed:
		return "That may have been meant for an earlier prompt. Please answer this one again: " + p.Text
	}
	o.settle(answer)
	return ""
}
