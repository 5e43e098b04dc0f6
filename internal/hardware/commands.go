package hardware

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

const commands = "register, call SSI, answer, hangup, status SSI N, text SSI WORDS, wait SECONDS, off, on, quit"

// obey carries out one line of standard input.
func (s *station) obey(words []string) {
	if len(words) == 0 {
		return
	}
	var err error
	switch line := strings.ToLower(strings.Join(words, " ")); {
	case line == "on":
		s.powerOn()
	case line == "quit":
		s.end, s.lines = s.now+lingerTime, nil
	case strings.HasPrefix(line, "wait "):
		err = s.wait(line[len("wait "):])
	default:
		var request upper.Request
		if request, err = parseRequest(words); err == nil {
			s.user.Begin(request)
			err = s.user.Poll().Err
		}
	}
	if err != nil {
		s.log("%s: %v", words[0], err)
	} else {
		s.say("%s: ok", words[0])
	}
}

func (s *station) wait(text string) error {
	seconds, err := strconv.ParseFloat(text, 64)
	length, badLength := airTime(seconds)
	if err != nil || badLength != nil || seconds == 0 {
		return fmt.Errorf("got %q, want a number of seconds above 0", text)
	}
	s.keysFrom = s.now + length
	return nil
}

var plainRequests = map[string]upper.Request{
	"register": upper.Register{}, "answer": upper.Answer{}, "hangup": upper.HangUp{}, "off": upper.PowerOff{},
}

func parseRequest(words []string) (upper.Request, error) {
	verb, args := strings.ToLower(words[0]), words[1:]
	if request, ok := plainRequests[verb]; ok && len(args) == 0 {
		return request, nil
	}
	if known := verb == "call" && len(args) == 1 || verb == "status" && len(args) == 2 || verb == "text" && len(args) > 1; !known {
		return nil, errors.New("not understood; the commands are " + commands)
	}
	ssi, err := strconv.ParseUint(args[0], 10, 24)
	if err != nil {
		return nil, fmt.Errorf("got %q, want an SSI up to 16777215", args[0])
	}
	switch to := ident.SSI(ssi); verb {
	case "call":
		return upper.Dial{To: to}, nil
	case "text":
		return upper.SendText{To: to, Text: strings.Join(args[1:], " ")}, nil
	default:
		status, err := strconv.ParseUint(args[1], 10, 16)
		if err != nil {
			return nil, fmt.Errorf("got %q, want a status up to 65535", args[1])
		}
		return upper.SendStatus{To: to, Status: uint16(status)}, nil
	}
}
