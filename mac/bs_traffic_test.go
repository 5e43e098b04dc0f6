package mac_test

import (
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

func TestSignallingStealsNoMoreSpeechThanItMust(t *testing.T) {
	for _, c := range []struct {
		speech, sdu int
		want        []lmac.Channel
	}{
		{274, 0, []lmac.Channel{lmac.TCHS}},
		{137, 0, []lmac.Channel{lmac.STCH, lmac.TCHSHalf}},
		{274, 81, []lmac.Channel{lmac.STCH, lmac.TCHSHalf}},
		{274, 82, []lmac.Channel{lmac.STCH, lmac.STCH}},
		{274, 220, []lmac.Channel{lmac.TCHS}}, // it waits for frame 18
		{0, 0, []lmac.Channel{lmac.STCH, lmac.STCH}},
	} {
		bs, speech := mac.NewBS(testBroadcast, ssi), pattern(c.speech)
		bs.Assign(2, mac.Use{Marker: 9, Downlink: true})
		bs.Speak(2, speech)
		if c.sdu > 0 {
			bs.Send(&mac.Request{SDU: pattern(c.sdu), Route: mac.Route{To: mac.To(ssi), Channel: 2, Steal: true}})
		}
		var got []lmac.Channel
		for _, b := range bs.Transmit(tdma.At(1, 3, 2)).Blocks {
			if got = append(got, b.Channel); !b.Signalling() && !slices.Equal(b.Bits, speech[len(speech)-len(b.Bits):]) {
				t.Errorf("%+v: %v is not the end of the speech", c, b.Channel)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestSpeakRefusesWhatCannotBeSent(t *testing.T) {
	bs := mac.NewBS(testBroadcast)
	bs.Assign(2, mac.Use{Marker: 9, Downlink: true})
	if bs.Speak(3, pattern(274)) || bs.Speak(2, pattern(200)) {
		t.Error("took speech for an idle timeslot, or of a wrong length")
	}
	taken := 0
	for range 100 {
		if bs.Speak(2, pattern(274)) {
			taken++
		}
	}
	if taken != 4 {
		t.Errorf("%d slots of speech are waiting, want 4", taken)
	}
}
