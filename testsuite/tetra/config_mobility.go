package tetra

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// MobilityPIXIT is the part of the PIXIT that concerns MM and the MLE.
type MobilityPIXIT struct {
	T351            time.Duration `toml:"t351" range:"10s,30s" help:"T351, how long the handset waits for the answer to a registration. Only the first edition has 30s."`
	EnergyGroup     uint8         `toml:"energy_group" range:"1,7" help:"The energy economy group that its user is told to ask for."`
	UnusedISSI      ident.SSI     `toml:"unused_issi" range:"1,16777214" help:"The identity in a D-DISABLE or D-ENABLE for another handset. No handset may have it."`
	VisitedMCC      ident.MCC     `toml:"visited_mcc" range:"0,1023" help:"Mobile country code of a network that the handset may migrate to."`
	VisitedMNC      ident.MNC     `toml:"visited_mnc" range:"0,16383" help:"Its mobile network code."`
	RxLevel         float64       `toml:"rx_level" range:"-85,-40" help:"Level in dBm at which the handset receives each of two cells on a rig, within 5 dB. Thresholds are derived from it. The virtual air needs none."`
	RampTime        time.Duration `toml:"ramp_time" range:"1s,2m" help:"How long one cell takes to fade by 20 dB while the other rises."`
	ScanTime        time.Duration `toml:"scan_time" range:"5s,3m" help:"Longest time that the handset takes to scan a neighbour in the background."`
	ReselectionTime time.Duration `toml:"reselection_time" range:"10s,3m" help:"Longest time from the end of a ramp until it acts on it. The standard lets it average for 60s, and then wait 5s."`
	CellChangeTime  time.Duration `toml:"cell_change_time" range:"500ms,20s" help:"Longest time from leaving a cell for a neighbour until its first access there."`
}

func defaultMobilityPIXIT() MobilityPIXIT {
	return MobilityPIXIT{
		T351: 10 * time.Second, EnergyGroup: 3, UnusedISSI: 16_000_001, VisitedMCC: 2, VisitedMNC: 2, RxLevel: -70,
		RampTime: 4 * time.Second, ScanTime: 15 * time.Second, ReselectionTime: 70 * time.Second, CellChangeTime: 2 * time.Second,
	}
}

var (
	deregistration   = option("deregistration", true, "Sends U-ITSI DETACH when it is switched off.")
	detachesOnT351   = option("detaches_on_t351", false, "Detaches when T351 expires, and does not try again. Either answer passes.")
	collidingUpdates = option("colliding_registrations", true, "Obeys D-LOCATION UPDATE COMMAND while it registers.")
	migration        = option("migration", false, "Migrates to the network of visited_mcc and visited_mnc.")
	disabling        = option("enable_disable", true, "Obeys D-DISABLE and D-ENABLE without authentication or encryption.")
	energyEconomy    = option("energy_economy", false, "Asks for energy economy when its user does.")
	userAttachment   = option("user_group_attachment", true, "Attaches other_gssi when its user asks.")
	userDetachment   = option("user_group_detachment", true, "Detaches other_gssi when its user asks.")
	attachesLater    = option("attaches_after_registration", false, "Attaches its talk group after a registration, not inside it. Either answer passes.")
	changesArea      = option("area_reselection", true, "Can change to a cell in another location area.")
	reselectionType2 = option("reselection_type_2", false, "Scans its neighbours, and names one in U-PREPARE.")
	reselectionType1 = option("reselection_type_1", false, "Registers forward, and follows a channel allocation to another cell.")
	neighbourEnquiry = option("neighbour_enquiry", false, "Asks a cell for its neighbours.")
)

func (p MobilityPIXIT) mobilityConfig(pics tp.PICS) handset.MobilityConfig {
	return handset.MobilityConfig{
		Migrates: pics.Has(migration), Enquires: pics.Has(neighbourEnquiry),
		Scans: pics.Has(reselectionType2) || pics.Has(reselectionType1), RegistersForward: pics.Has(reselectionType1),
		AttachesLater: pics.Has(attachesLater), GivesUp: pics.Has(detachesOnT351), T351: p.T351,
	}
}
