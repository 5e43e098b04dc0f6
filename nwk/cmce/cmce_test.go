package cmce_test

import (
	"fmt"
	"testing"

	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// Constants and words are separate lists, so the last of each shows a slip.
func TestValues(t *testing.T) {
	for _, c := range []struct {
		value fmt.Stringer
		want  string
	}{
		{cmce.InvalidCallIdentifier, "10 invalid call identifier"},
		{cmce.NonOwnerRequested, "23 non-call owner requested disconnection"},
		{cmce.DisconnectCause(31), "31 reserved (31)"},
		{cmce.CallInfinite, "0 infinite"},
		{cmce.Call8min, "9 8m0s"},
		{cmce.Call30min, "14 30m0s"},
		{cmce.CallTimeout(15), "15 reserved (15)"},
		{cmce.SetupPredefined, "0 predefined"},
		{cmce.Setup60s, "7 1m0s"},
		{cmce.HighProtection8, "7 TCH/2.4 N=8"},
		{cmce.HangTimeExpired, "4 hang time expired"},
		{cmce.CLIRRestricted, "3 presentation restricted"},
	} {
		if got := fmt.Sprintf("%d %[1]v", c.value); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestUserDataBits(t *testing.T) {
	data := cmce.UserData{Data1: 0x0102, Data2: 0x03040506, Data3: 0x0708090A0B0C0D0E, Data4: bits.Must("00001111")}
	for i, want := range []string{"0102", "03040506", "0708090A0B0C0D0E", "0F"} {
		data.Type = cmce.DataType(i)
		if got := fmt.Sprintf("%X", data.Bits().Pack()); got != want {
			t.Errorf("%v: got %s, want %s", data.Type, got, want)
		}
	}
}
