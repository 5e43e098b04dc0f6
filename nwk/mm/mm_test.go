package mm_test

import (
	"fmt"
	"testing"

	"github.com/pmrbench/pmrbench/nwk/mm"
)

// Constants and words are separate lists, so the last of each shows a slip.
func TestValues(t *testing.T) {
	for _, c := range []struct {
		value fmt.Stringer
		want  string
	}{
		{mm.DisabledMSUpdating, "7 disabled MS updating"},
		{mm.ITSIAttach.Accepted(), "3 ITSI attach"},
		{mm.MigratingLocationUpdating.Accepted(), "5 migrating or service restoration migrating location updating"},
		{mm.TemporaryRegistration, "1 temporary registration"},
		{mm.RejectCause(0), "0 reserved (0)"},
		{mm.MessageConsistencyError, "10 message consistency error"},
		{mm.DACellNotPermitted, "21 use of DA cell not permitted"},
		{mm.LANoTiming, "7 no timing"},
		{mm.AuthenticationNotSupported, "7 authentication not supported"},
		{mm.TEI(0x12), "18 000000000000012"},
	} {
		if got := fmt.Sprintf("%d %[1]v", c.value); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestClassOfMS(t *testing.T) {
	const class mm.ClassOfMS = 0x5A1060 // of a Motorola MXP600
	if !class.Has(mm.Multislot|mm.Voice|mm.AdvancedLink) || class.Has(mm.Voice|mm.MinimumMode) {
		t.Errorf("%v has the wrong capabilities", class)
	}
	if class.Version() != 3 || class.WithVersion(4) != 0x5A1080 {
		t.Errorf("%v has version %d, and is %v with version 4", class, class.Version(), class.WithVersion(4))
	}
	if mm.CommonSCCH != 0x10 || mm.D8PSK != 1 {
		t.Errorf("the capabilities after the version are at %v and %v", mm.CommonSCCH, mm.D8PSK)
	}
}
