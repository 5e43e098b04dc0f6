package hardware

import (
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

func TestParseRequest(t *testing.T) {
	for line, want := range map[string]upper.Request{
		"Call 1002": upper.Dial{To: 1002}, "status 7 32768": upper.SendStatus{To: 7, Status: 32768},
		"text 7 Two  Words": upper.SendText{To: 7, Text: "Two Words"}, "hangup": upper.HangUp{},
		"call": nil, "call 16777216": nil, "status 7 65536": nil, "text 7": nil, "answer now": nil, "dance": nil,
	} {
		if got, err := parseRequest(strings.Fields(line)); got != want || (err == nil) != (want != nil) {
			t.Errorf("%q: got %v, %v", line, got, err)
		}
	}
}

func FuzzParseRequest(f *testing.F) {
	babble.Add(f, "status 7 1")
	f.Fuzz(func(t *testing.T, line string) {
		if words := strings.Fields(line); len(words) > 0 {
			if request, err := parseRequest(words); (request == nil) == (err == nil) {
				t.Errorf("got %v and %v", request, err)
			}
		}
	})
}

func TestJudgeLoop(t *testing.T) {
	for _, c := range []struct {
		slots           radio.Index // of lead; the loop is three longer
		doubts, refuses bool
	}{{5, false, false}, {6, true, false}, {13, true, false}, {14, false, true}} {
		doubt, err := judgeLoop(radio.Info{Rate: 72000, RealTime: true, Lead: c.slots * 1020, Block: 100})
		if (doubt != "") != c.doubts || (err != nil) != c.refuses {
			t.Errorf("%+v: got %q, %v", c, doubt, err)
		}
	}
}
