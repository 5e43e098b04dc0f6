//go:build linux

package pei

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

var startUp = []string{
	"AT", "ATE0", "AT+CMEE=1", "AT+GMI", "AT+GMM", "AT+GMR", "AT+CNUMF?", "AT+CTOM?", "AT+CTSP=2,0,0", "AT+CTSP=1,1,11",
	"AT+CTSP=2,2,20", "AT+CTSP=2,3,130", "AT+CTSP=2,3,137", "AT+CTSP=2,3,2", "AT+CTSP=2,3,9", "AT+CREG=2", "AT+CREG?",
}

const (
	incomingCall = "+CTICN: 7,0,0,5,09011638300023404,1,1,0,1,1,5,09011638300000001,0"
	connected    = incomingCall + "|+CTCC: 7,1,1,0,0,1,1"
	textHeader   = "+CTSDSR: 12,23404,0,23401,0,96"
	textData     = "82041D014164676A6D707477"
)

var theText = upper.ShowsText{From: 23404, Text: "Adgjmptw"}

func TestStartUpOfAMotorolaThatEchoes(t *testing.T) {
	r := plugIn(t, script{
		"AT":     "+CME ERROR: 35 then OK",
		"AT+GMI": "+CME ERROR: 35", "AT+GMI?": "+CTOM: 0|+GMI: MOTOROLA|OK",
		"AT+GMM": "+GMM: 54007,M83PF-----AN,88.2.0.0|+CTGS: 1,09011638300000001|OK",
		"AT+GMR": "+CTDGR: 2,1001,90116383,0|R1|OK", "AT+CNUMF?": "+CNUMF: 6,09011638300023401|OK",
		"AT+CREG?": "+CREG: 1,1,90109999|OK",
	})
	r.mu.Lock()
	r.echo = true
	r.mu.Unlock()
	r.open(Config{Mode: Trunked}, patient)
	want := slices.Concat([]string{"AT"}, startUp[:4], []string{"AT+GMI?"}, startUp[4:])
	want[slices.Index(want, "AT+CTOM?")] = "AT+CTOM=0"
	r.wantCommands(want...)
	r.awaitLog("MOTOROLA 54007,M83PF-----AN,88.2.0.0 R1 answers, as ISSI 23401, registered with 901/9999")
	r.want(upper.SendStatus{To: 5, Status: 0x8004}, done)
	r.want(upper.ShowsStatus{From: 5, Status: 0x8004}, "no")
}

func TestCommandsOfEachRequest(t *testing.T) {
	const data = "AT+CTSDC=0,0,0,1,1,0,6,1,0,0,0"
	r := newRadio(t, nil)
	for _, c := range []struct {
		request upper.Request
		want    []string
	}{
		{upper.Dial{To: 100}, []string{"AT+CTSDC=0,0,0,0,1,0,0,1,1,0,0", "ATD100"}},
		{upper.Dial{To: 100, Direct: true, Talk: true}, []string{"AT+CTSDC=0,0,0,1,1,0,0,1,0,0,0", "ATD100"}},
		{upper.Dial{To: 9, Group: true, Talk: true, Priority: 15}, []string{"AT+CTSDC=0,0,0,1,1,0,1,1,0,15,0", "ATD9"}},
		{upper.Answer{}, []string{"ATA"}},
		{upper.HangUp{}, []string{"ATH"}},
		{upper.ReleasePTT{}, nil},
		{upper.Register{}, []string{"AT+CTOM=1", "AT+CTOM=0"}},
		{upper.SendStatus{To: 100, Status: 0x8004}, []string{"AT+CTSDS=13,0", "AT+CMGS=100,16\r\n8004\x1a"}},
		{upper.SendText{To: 100, Text: "Hi"}, []string{"AT+CTSDS=12,0", "AT+CMGS=100,48\r\n820000014869\x1a"}},
		{upper.SendText{To: 100, Text: "Ω"}, []string{"AT+CTSDS=12,0", "AT+CMGS=100,48\r\n8200001A03A9\x1a"}},
		{upper.SendText{To: 100, Text: "\x1a\rATZ\r"}, []string{"AT+CTSDS=12,0", "AT+CMGS=100,80\r\n820000011A0D41545A0D\x1a"}},
		{upper.DMEnter{Group: 9}, []string{"AT+CTOM=1", "AT+CTGS=1,9"}},
		{upper.DMCall{To: 9, Group: true, Priority: upper.DMPreemptive}, []string{"AT+CTSDC=0,0,0,1,1,0,1,1,0,2,0", "ATD9"}},
		{upper.DMCall{To: 100, PresenceCheck: true}, []string{"AT+CTSDC=0,0,0,1,1,0,0,1,0,0,0", "ATD100"}},
		{upper.DMCall{To: 100}, []string{"AT+CTSDC=0,0,0,1,1,0,4,1,0,0,0", "ATD100"}},
		{upper.DMSendData{To: 100, Acknowledged: true, Priority: upper.DMHigh, Value: 5},
			[]string{"AT+CTSDC=0,0,0,1,1,0,5,1,0,1,0", "AT+CTSDS=13,0", "AT+CMGS=100,16\r\n0005\x1a"}},
		{upper.DMSendData{To: 9, Type: upper.DMData16, Value: 0xABCD}, []string{data, "AT+CTSDS=9,0", "AT+CMGS=9,16\r\nABCD\x1a"}},
		{upper.DMSendData{To: 9, Type: upper.DMData32, Value: 1}, []string{data, "AT+CTSDS=10,0", "AT+CMGS=9,32\r\n00000001\x1a"}},
		{upper.DMSendData{To: 9, Type: upper.DMData64, Value: 1 << 63}, []string{data, "AT+CTSDS=11,0", "AT+CMGS=9,64\r\n8000000000000000\x1a"}},
		{upper.DMSendData{To: 9, Type: upper.DMText, Text: "Hi"}, []string{data, "AT+CTSDS=12,0", "AT+CMGS=9,48\r\n820000014869\x1a"}},
	} {
		r.want(c.request, done)
		r.wantCommands(c.want...)
	}
	for _, request := range []upper.Request{
		upper.PowerOn{}, upper.PowerOff{}, upper.HearsSpeech{}, upper.SendText{Unacknowledged: true}, upper.PressPTT{},
		upper.DMChangeTiming{}, upper.LinkOpen{}, upper.PolCancel{},
	} {
		r.want(request, "cannot")
	}
	r.want(upper.SendText{Text: strings.Repeat("x", 300)}, "short data holds at most")
	r.wantCommands()
}

func TestACallIsFollowedByItsEvents(t *testing.T) {
	r := newRadio(t, script{"ATA": "+CTCC: 7,1,1,0,0,1,1|+CTXG: 7,3,0,0,3,09011638300023404|OK", "AT+CTXD=7,0": "+CME ERROR: 3"})
	r.say(incomingCall)
	r.want(upper.ShowsCall{}, "no")
	r.want(upper.Answer{}, done)
	r.want(upper.ShowsCall{}, "yes")
	r.commands()

	r.want(upper.PressPTT{Priority: 2}, done)
	r.want(upper.ReleasePTT{}, done)
	r.want(upper.ReleasePTT{}, done)
	r.want(upper.PressPTT{Priority: 3}, done)
	r.want(upper.PressPTT{}, done) // refused as not allowed, as a key would be
	r.wantCommands("AT+CTXD=7,2", "AT+CUTXC=7", "AT+CTXD=7,3", "AT+CTXD=7,0")

	r.say("+CTICN: 8,0,0,0,5,0,1,0,0,1,0,6,0")
	r.want(upper.Answer{}, "cannot")
	r.want(upper.HangUp{}, "cannot")
	r.say("+CTCR: 8,1|NO CARRIER")
	r.want(upper.ShowsCall{}, "yes")
	r.say("+CDTXC: 7,0|+CTCR: 7,13")
	r.want(upper.ShowsCall{}, "no")
}

func TestRefusals(t *testing.T) {
	for reply, want := range map[string]string{
		"ERROR":                           "cannot",
		"+CME ERROR: 4":                   "cannot",
		"+CME ERROR: 30":                  `answered ATD5 with "+CME ERROR: 30" (no service)`,
		"+CME ERROR: \x1b[2J":             `"+CME ERROR: \x1b[2J"`,
		"BUSY":                            `with "BUSY"`,
		"+CME ERROR: 42":                  `42" (busy)`,
		"+CME ERROR: 42 then +CREG: 1|OK": done,
		"CONNECT":                         done,
	} {
		newRadio(t, script{"ATD5": reply}).want(upper.Dial{To: 5}, want)
	}

	r := newRadio(t, script{"ATH": "+CME ERROR: 3", "AT+CTSDS=13,0": "NO CARRIER|OK", "AT+CTGS=1,9": "+CME ERROR: 3"})
	r.want(upper.HangUp{}, done)
	r.want(upper.SendStatus{}, done)
	r.want(upper.DMEnter{Group: 9}, "cannot")
	r.say(connected)
	r.want(upper.HangUp{}, "not allowed now")
}

func TestMessagesAnswerQuestions(t *testing.T) {
	r := newRadio(t, script{
		"AT+CMGS=100,16": "+CMGS: 0|" + textHeader + "|+CTXG: 1,3,0,0,3,09011638300023404|" + textData + "|OK|+CMGS: 0,4,7",
		"AT+CMGR=13,3":   "+CMGR: 13,3,0,0,77,0,23401,0,16|8005|OK",
	})
	r.want(theText, "no")
	r.want(upper.SendStatus{To: 100}, done)
	r.want(upper.ShowsText{From: 23404, Text: "Adg"}, "no")
	r.want(upper.ShowsText{From: 23405, Text: theText.Text}, "no")
	r.want(theText, "yes")
	r.want(theText, "cannot") // the next purpose must not pass on this message

	r.say("+CTSDSR: 13,09011638300023404,5,23401,0,16,0|8004")
	r.want(upper.ShowsStatus{From: 23404, Status: 0x8005}, "no")
	r.want(upper.ShowsStatus{From: 23404, Status: 0x8004}, "yes")

	r.say("+CMTI: 13,3,0")
	r.want(upper.ShowsStatus{From: 77, Status: 0x8005}, "yes")
}

func TestNoIsNotSaidIfAMessageMayHaveBeenMissed(t *testing.T) {
	for _, lines := range []string{textHeader, textHeader + "|8204", "+CMTI: 12,1,0", textHeader + "|+CTSDSR: 13,1,0,2,0,16|8004"} {
		r := newRadio(t, nil)
		r.say(lines)
		r.want(theText, "cannot")
	}

	r := newRadio(t, script{"AT+CTSP=2,0,0": "ERROR", "AT+CTSP=2,2,20": "ERROR", "AT+CTSP=1,2,20": "ERROR"})
	r.awaitLog("it does not report calls")
	for _, request := range []upper.Request{upper.ShowsStatus{}, upper.ShowsCall{}, upper.PressPTT{}, upper.Dial{Talk: true}} {
		r.want(request, "cannot")
	}
	r.wantCommands()

	justStarted := patient
	justStarted.blind = time.Hour
	r = plugIn(t, nil)
	r.open(Config{}, justStarted)
	r.want(theText, "cannot")
}

func TestAReportIsSentIfOnlyThePEIGetsTexts(t *testing.T) {
	r := newRadio(t, script{"AT+CTSP=2,3,130": "+CME ERROR: 3"})
	r.say(textHeader + "|" + textData)
	r.wantCommands("AT+CTSDS=12,0", "AT+CMGS=23404,32\r\n8210001D\x1a")

	r = newRadio(t, nil)
	r.say(textHeader + "|" + textData)
	r.wantCommands()
}

func TestAResultThatWaitsForTheNetworkHoldsNothingUp(t *testing.T) {
	times := patient
	times.grace = time.Millisecond
	r := plugIn(t, script{"ATD5": silence})
	r.open(Config{}, times)
	r.want(upper.Dial{To: 5}, done)
	_, _ = r.master.WriteString(framed("NO CARRIER"))
	r.awaitLog(`too late for the purpose, the handset answered ATD5 with "NO CARRIER"`)
	r.want(upper.DMEnter{Group: 9}, done)
}

func TestSilence(t *testing.T) {
	times := patient
	times.answer, times.ready = 20*time.Millisecond, 50*time.Millisecond
	r := plugIn(t, script{"AT": silence})
	r.open(Config{}, times)
	r.want(upper.HangUp{}, "cannot")
	r.awaitLog("no answer to AT within 20ms")

	// A command that may have been carried out is not passed on.
	r = newRadio(t, script{"AT+CTSDS=13,0": silence})
	err := r.do(t.Context(), time.Minute, func(ctx context.Context, s *session) error {
		s.timing.answer = 100 * time.Millisecond
		return send(1, status, number(0, 16))(ctx, s)
	})
	if !errors.Is(err, errLost) || errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
	if got := r.commands(); !slices.Equal(got[len(got)-len(startUp):], startUp) {
		t.Errorf("no new start-up among %q", got)
	}
}

func TestAnIdleHandsetIsProbed(t *testing.T) {
	times := patient
	times.probe = time.Millisecond
	r := plugIn(t, script{"AT": "OK then " + connected + "|OK"})
	r.open(Config{}, times)
	for r.commands(); len(r.commands()) == 0; {
		time.Sleep(time.Millisecond)
	}
	r.want(upper.PressPTT{}, done)
}

func TestThePortIsOpenedAgain(t *testing.T) {
	r := newRadio(t, nil)
	r.say(connected)
	r.unplug()
	r.awaitLog("its port has closed")
	r.plug()
	r.wantCommands(startUp...)
	r.want(upper.ShowsCall{}, "cannot")
	r.want(theText, "cannot")

	r.say(connected + "|" + textHeader + "|" + textData)
	r.Restarted()
	r.wantCommands(startUp...)
	r.want(upper.ShowsCall{}, "no")
	r.want(theText, "no")
}

func TestRegisterFallsBackToAReboot(t *testing.T) {
	r := newRadio(t, script{"AT+CTOM=1": "+CME ERROR: 4", "ATR": "OK then ERROR"})
	r.want(upper.Register{}, done)
	r.wantCommands(append([]string{"AT+CTOM=1", "ATR"}, startUp...)...)
	r.want(upper.Register{}, "cannot")
}

func TestOpeningThePort(t *testing.T) {
	r := plugIn(t, nil)
	r.unplug()
	if _, err := Open(Config{Port: r.path, Baud: 9600}); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "is the handset on") {
		t.Errorf("got %v", err)
	}
	r.open(Config{MayBeAbsent: true, RTSCTS: true}, patient)
	r.plug()
	r.wantCommands(startUp...)
	if settings, err := unix.IoctlGetTermios(int(r.master.Fd()), unix.TCGETS); err != nil || settings.Cflag&unix.CRTSCTS == 0 {
		t.Errorf("flow control is off: %v", err)
	}
}

// The lines are from real radios, as published with SvxLink's TETRA logic. Their meanings are model-labelled.
func TestLinesOfRealRadios(t *testing.T) {
	ringing, inCall := []call{{1, false}}, []call{{1, true}}
	for lines, want := range map[string]state{
		"+GMI: MOTOROLA|+GMM: 54007,M83PF-----AN,88.2.0.0":                  {},
		"+CNUMF: 6,09011638300023401":                                       {own: 23401},
		"+CREG: 1,1,90109999":                                               {registered: true, network: ident.MNI{MCC: 901, MNC: 9999}},
		"+CTGS: 1,09011638300000001":                                        {},
		"+CTICN: 1,0,0,5,09011638300023404,1,1,0,1,1,5,09011638300000001,0": {active: ringing},
		"+CTICN: 1,0,0,5,23404,1,1,0,1,1,5,1000,0":                          {active: ringing},
		"+CTICN: 1, 0, 0, 4, 1002, 1, 1, 0, 1, 1, 0, 1000, 1":               {active: ringing},
		"+CTCC: 1,1,1,0,0,1,1":                                              {active: inCall},
		"+CTCC: 1,1,1,0,0,1,1|+CTXG: 1,3,0,0,3,09011638300023404":           {active: inCall},
		"+CTCC: 1,1,1,0,0,1,1|+CDTXC: 1,0":                                  {active: inCall},
		"+CTCC: 1,1,1,0,0,1,1|+CTCR: 1,13":                                  {},
		"+CMGS: 0|+CMGS: 0,4,7":                                             {},
		"+CTDGR: 2,1001,90116383,0":                                         {},
		textHeader + "|" + textData:                                         {messages: make([]message, 1)},
	} {
		r := newRadio(t, nil)
		r.say(lines)
		_ = r.do(t.Context(), time.Minute, func(_ context.Context, s *session) error {
			if s.own != want.own || s.registered != want.registered || s.network != want.network ||
				!slices.Equal(s.active, want.active) || len(s.messages) != len(want.messages) {
				t.Errorf("%s: got %+v", lines, s.state)
			}
			return nil
		})
	}
}
