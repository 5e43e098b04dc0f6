package mac_test

import (
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Both ends share this arithmetic, so no exchange between them would show it wrong.

func TestGrantOpportunities(t *testing.T) {
	at := func(multiframe, frame int, half mac.Half) mac.Opportunity {
		return mac.Opportunity{Time: tdma.At(multiframe, frame, 1), Half: half}
	}
	// Slot 1 of frame 18 has the CLCH in multiframe 2, and not in multiframe 1.
	for name, c := range map[string]struct {
		base  mac.Opportunity
		grant mac.Grant
		want  []mac.Opportunity
	}{
		"no delay":              {at(1, 5, 0), mac.Grant{}, []mac.Opportunity{at(1, 5, mac.First)}},
		"a delay counts CLCH":   {at(2, 15, 0), mac.Grant{Capacity: 1, Delay: 4}, []mac.Opportunity{at(3, 1, 0)}},
		"slots skip CLCH":       {at(2, 17, 0), mac.Grant{Capacity: 2}, []mac.Opportunity{at(2, 17, 0), at(3, 1, 0)}},
		"slots use frame 18":    {at(1, 17, 0), mac.Grant{Capacity: 2}, []mac.Opportunity{at(1, 17, 0), at(1, 18, 0)}},
		"no start on CLCH":      {at(2, 18, 0), mac.Grant{Capacity: 1}, nil},
		"subslot 2 beside CLCH": {at(2, 18, 0), mac.Grant{Capacity: 15}, []mac.Opportunity{at(2, 18, mac.Second)}},
		"next frame 18":         {at(1, 5, 0), mac.Grant{Capacity: 1, Delay: 14}, []mac.Opportunity{at(1, 18, 0)}},
		"wait":                  {at(1, 5, 0), mac.Grant{Capacity: 1, Delay: 15}, nil},
	} {
		if got := c.grant.Opportunities(c.base.Time); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestCapacityFor(t *testing.T) {
	for rest, want := range map[int]int{85: 0, 86: 1, 258: 1, 259: 2, 522: 2, 523: 3, 1579: 8} {
		if got := mac.CapacityFor(rest).Slots(); got != want {
			t.Errorf("%d bits need %d slots, want %d", rest, got, want)
		}
	}
}

func TestCarrierAt(t *testing.T) {
	c, err := mac.CarrierAt(422_012_500)
	if uplink, _ := c.Uplink(); err != nil || c.Band.Number != 4 || c.Number != 880 || c.Offset != 3 || uplink != 412_012_500 {
		t.Errorf("got %+v with the uplink %d, %v; want band 4, carrier 880, offset 3, 10 MHz below", c, uplink, err)
	}
	for _, hz := range []int64{422_012_501, 50_000_000, 1_200_000_000} {
		if c, err := mac.CarrierAt(hz); err == nil {
			t.Errorf("%d Hz gave %+v, want an error", hz, c)
		}
	}
}
