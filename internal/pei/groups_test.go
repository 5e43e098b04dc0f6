package pei

import (
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/testsuite/upper"
)

func TestAGroupIsChangedWithinTheWholeSet(t *testing.T) {
	const talkGroup, both = "+CTGS: 1,09011638300000001\r\nOK", "+CTGS: 1,09011638300000001\r\n+CTGS: 3,9\r\nOK"
	for _, c := range []struct {
		inUse   string
		request upper.Request
		want    string
	}{
		{talkGroup, upper.AttachGroup{Group: 9}, "AT+CTGS=1,1,2,9"},
		{"OK", upper.AttachGroup{Group: 9}, "AT+CTGS=1,9"},
		{both, upper.DetachGroup{Group: 9}, "AT+CTGS=1,1"},
		{talkGroup, upper.DetachGroup{Group: 1}, "AT+CTGS=0,1"},
	} {
		r := newRadio(t, script{"AT+CTGS?": c.inUse})
		r.want(c.request, done)
		r.wantCommands("AT+CTGS?", c.want)
	}
	r := newRadio(t, script{"AT+CTGS=1,9": "+CME ERROR: 3"})
	r.want(upper.AttachGroup{Group: 9}, "cannot")
	r.want(upper.SaveEnergy{Mode: 1}, "cannot")
}

func TestGroupsInSkipsWhatIsNoGroup(t *testing.T) {
	got := groupsIn([]string{"+CTGS: 0", "+CREG: 1,1", "+CTGS: x,y", "+CTGS: 1,5", "+CTGS: 1,5"})
	if want := []groupInUse{{selected, 5}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
