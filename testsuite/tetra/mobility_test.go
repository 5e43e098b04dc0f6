package tetra

import (
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

func TestASleepingHandsetIsReachedOnlyWhenItListens(t *testing.T) {
	mustPass(t, func(t *tester) {
		t.allowsEconomy = true
		t.prompt(upper.SaveEnergy{Mode: 5}, layer3PDU[mm.UStatus]())
		var pages [2]probe
		for i := range pages {
			t.wait(3*mac.T210 + 5*tdma.Frame)
			pages[i] = t.probe(t.withGrant())
			t.expectAck(pages[i].ns)
		}
		equal(t, "frame of the second page under EG5", pages[1].At.FN(), pages[0].At.FN())

		t.cell.MAC.SetEconomy(t.issi, mac.Economy{})
		route := t.withGrant()
		route.NotBefore = pages[1].At.Add(3*tdma.Multiframe + tdma.Frame)
		t.probe(route)
		t.expectNone(anyMAC, time.Second, "to a page while it sleeps")
	})
}

func TestMobilityPurposesAllowLawfulVariety(t *testing.T) {
	for _, c := range []struct {
		pics tp.PICS
		ids  []string
	}{
		{tp.PICS{attachesLater.Name: true}, []string{"AT-01", "AT-02", "AT-03", "AT-04", "EN-05", "MM/BV/RE-06", "MLE/BV/RE-02"}},
		{tp.PICS{groupAttachment.Name: false, sendsFCS.Name: true}, []string{"AT-02", "AT-04", "MM/BI-05"}},
		{tp.PICS{detachesOnT351.Name: false}, []string{"MM/TI-01"}},
		{tp.PICS{individualCall.Name: false}, []string{"MLE/BV/CR-03", "MLE/BV/CR-05", "MLE/TI-04", "NB-01"}},
	} {
		for _, id := range c.ids {
			p, config := purposeNamed(id), DefaultConfig()
			config.PIXIT.ScanTime = 5 * time.Second
			pics, _ := c.pics.Satisfy(p.Select)
			if got := p.run(t.Context(), config, tp.Env{Seed: 1, PICS: pics.Complete(options)}); got.Verdict != tp.Pass {
				t.Errorf("%s with %v: %s: %s", id, c.pics, got.Verdict, got.Reason)
			}
		}
	}
}
