package tetra

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Disabling is what the owner of a real handset allows. See docs/disabling.md.
type Disabling struct {
	AllowTemporary   bool   `toml:"allow_temporary_disable" help:"Run the purposes that disable a real handset and enable it again. It may lose its keys for good. See docs/disabling.md."`
	PermanentConsent string `toml:"permanent_disable_consent" help:"Consent to ruin a real handset for ever. A purpose that would do so says what to write here."`
	RecordFolder     string `toml:"disable_records" help:"Folder that records which handsets may be disabled. If empty, pmrbench/disabled in the user's configuration folder."`
}

func (c Config) home() ident.MNI { return ident.MNI{MCC: c.Cell.MCC, MNC: c.Cell.MNC} }

// itsi is the handset's full identity, as MCC-MNC-ISSI.
func (c Config) itsi() string { return fmt.Sprintf("%d-%d-%d", c.Cell.MCC, c.Cell.MNC, c.Handset.ISSI) }

// withheld says what consent is missing for a purpose that disables so, or is empty.
func (c Config) withheld(kind mm.DisableState, env tp.Env) string {
	consent := "destroy " + c.itsi()
	switch {
	case env.Radio == nil:
	case kind == mm.TemporarilyDisabled && !c.Handset.AllowTemporary:
		return "it may disable the handset for a while, and handset.allow_temporary_disable is not set"
	case kind == mm.PermanentlyDisabled && !env.Named:
		return "it disables the handset for ever, so it runs only if named by its whole identifier, and with consent"
	case kind == mm.PermanentlyDisabled && c.Handset.PermanentConsent != consent:
		return fmt.Sprintf("it disables the handset for ever, which needs handset.permanent_disable_consent = %q", consent)
	}
	return ""
}

// consents is what the cell's guard lets through in a purpose that disables so.
func (c Config) consents(kind mm.DisableState, env tp.Env) []cell.Consent {
	issi := c.Handset.ISSI
	switch {
	case kind == mm.Enabled || c.withheld(kind, env) != "":
		return nil
	case kind == mm.PermanentlyDisabled:
		return []cell.Consent{{To: issi, PDU: mm.DDisable{Permanent: true, Target: subscription(c.home(), issi)}}}
	}
	return []cell.Consent{
		{To: issi, PDU: mm.DDisable{Target: subscription(c.home(), issi)}},
		{To: issi, PDU: mm.DDisable{Target: subscription(c.home(), c.PIXIT.UnusedISSI)}},
	}
}
