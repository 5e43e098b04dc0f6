package tetra

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// symptom is a way in which a lost block shows to the tester.
type symptom uint8

const (
	badCRC      symptom = iota
	emptyGrant          // the grant was lost, or the burst
	cellResent          // its PDU was lost, or the acknowledgement
	dataAgain           // the cell's acknowledgement was lost
	accessAgain         // the cell's random access flag was lost
	trafficGap          // an AACH was lost, or a burst
	symptoms
)

var symptomNames = [symptoms]string{
	"a wrong CRC", "a grant left empty", "a retransmission by the cell",
	"a retransmission by the handset", "a repeated random access", "a gap in traffic",
}

// airErrors collects the symptoms of one purpose.
type airErrors struct {
	seen [symptoms][]time.Duration

	data, access bits.String // the handset's last
	burst        tdma.Time   // of traffic, the last
}

// Errors makes the bench a tp.Lossy.
func (b *bench) Errors(since time.Duration) string {
	var shown []string
	for s, times := range b.errors.seen {
		if first, _ := slices.BinarySearch(times, since); first < len(times) {
			shown = append(shown, fmt.Sprintf("%s (%d)", symptomNames[s], len(times)-first))
		}
	}
	if shown == nil {
		return ""
	}
	return "the air showed " + strings.Join(shown, ", ")
}

// watchAir looks for symptoms in one slot. What a purpose provokes, by withholding
// an answer, is none.
func (t *tester) watchAir(uplink []cell.Uplink) {
	e := &t.bench.errors
	var totals [symptoms]int
	for s := range totals {
		totals[s] = len(e.seen[s])
	}
	totals[badCRC], totals[emptyGrant], totals[cellResent] = 0, 0, 0
	for _, c := range t.bench.cells {
		totals[badCRC] += c.Quality.BadBlocks
		totals[emptyGrant] += c.MAC.EmptyGrants
		totals[cellResent] += c.Link(t.issi).Resent
	}
	for _, m := range uplink {
		if _, numbered := llc.Sent(m.LLC); numbered && again(&e.data, m.SDU) && !t.link.Mute {
			totals[dataAgain]++
		}
		if !macPDU[mac.Access]().match(m) || m.Granted {
			e.access = nil
		} else if again(&e.access, m.MAC.SDU) && !t.policy().Deaf {
			totals[accessAgain]++
		}
	}
	for _, burst := range t.cell.Traffic() {
		// Frame 18 has no traffic. A longer gap is a pause, or a new transmission.
		if missing := burst.Time.Add(-tdma.Frame); e.burst == missing.Add(-tdma.Frame) && missing.FN() != tdma.ControlFrame {
			totals[trafficGap]++
		}
		e.burst = burst.Time
	}
	for s, total := range totals {
		for len(e.seen[s]) < total {
			e.seen[s] = append(e.seen[s], t.bench.Now())
		}
	}
}

// again reports whether sdu is the same as the last, and takes its place.
func again(last *bits.String, sdu bits.String) bool {
	defer func() { *last = sdu }()
	return len(sdu) > 0 && slices.Equal(*last, sdu)
}
