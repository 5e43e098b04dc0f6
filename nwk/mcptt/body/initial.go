package body

import (
	"encoding/xml"
	"strings"
	"time"
)

// FloorTimers are the timers of a floor participant (TS 24.380, clause 11).
type FloorTimers struct{ T100, T101, T103, T104, T132 time.Duration }

// InitialConfig is what varies in the initial UE configuration of TS 36.579-1,
// table 5.5.8.1-1.
type InitialConfig struct {
	Domain, UserID           string
	HPLMN, VPLMN, APN        string
	AuthEndpoint             string
	TokenEndpoint            string
	GMS, CMS, KMS            string
	GMSURI, GroupCreationXUI string
	GMSRoot, CMSRoot         string
	Timers                   FloorTimers
	Protection               bool // of integrity and confidentiality
}

// The off-network values of the table, under the names of the schema. TFP2 is one
// octet there, so the table's 5000 ms are given as 5.
const (
	offNetworkTimers = "TFG1=150 TFG2=2000 TFG3=40 TFG4=20 TFG5=2 TFG11=3000 TFG12=3000 TFG13=1 TFG14=1 " +
		"TFP1=2000 TFP2=5 TFP3=2000 TFP4=5000 TFP5=30 TFP6=3000 TFP7=6 TFB1=300 TFB2=10 TFB3=20 " +
		"T201=1000 T203=5 T204=5 T205=1 T230=10 T233=10 TFE1=30 TFE2=10"
	offNetworkCounters = "CFP1=3 CFP3=5 CFP4=2 CFP6=2 CFG11=2 CFG12=2 C201=3 C204=2 C205=4"
)

type element struct {
	XMLName xml.Name
	Value   string `xml:",chardata"`
}

type elements struct{ List []element }

func elementsOf(pairs string) (e elements) {
	for pair := range strings.FieldsSeq(pairs) {
		name, value, _ := strings.Cut(pair, "=")
		e.List = append(e.List, element{xml.Name{Local: name}, value})
	}
	return e
}

type plmnXML struct {
	PLMN     string   `xml:"PLMN,attr"`
	MCPTT    string   `xml:"service>MCPTT-to-con-ref"`
	Core     string   `xml:"service>MC-common-core-to-con-ref"`
	Identity string   `xml:"service>MC-ID-to-con-ref"`
	Visited  *plmnXML `xml:"VPLMN"`
}

type onNetworkXML struct {
	Timers           struct{ T100, T101, T103, T104, T132 int }
	HPLMN            plmnXML
	AuthEndpoint     string `xml:"App-Server-Info>idms-auth-endpoint"`
	TokenEndpoint    string `xml:"App-Server-Info>idms-token-endpoint"`
	HTTPProxy        string `xml:"App-Server-Info>http-proxy"` // absent in the table, required by the schema
	GMS              string `xml:"App-Server-Info>gms"`
	CMS              string `xml:"App-Server-Info>cms"`
	KMS              string `xml:"App-Server-Info>kms"`
	Mutual           bool   `xml:"App-Server-Info>tls-tunnel-auth-method>mutual-authentication"`
	GMSURI           string `xml:"GMS-URI"`
	GroupCreationXUI string `xml:"group-creation-XUI"`
	GMSRoot          string `xml:"GMS-XCAP-root-URI"`
	CMSRoot          string `xml:"CMS-XCAP-root-URI"`
	Integrity        bool   `xml:"integrity-protection-enabled"`
	Confidentiality  bool   `xml:"confidentiality-protection-enabled"`
}

type initialXML struct {
	XMLName xml.Name `xml:"urn:3gpp:mcptt:mcpttUEinitConfig:1.0 mcptt-UE-initial-configuration"`
	Domain  string   `xml:"domain,attr"`
	Name    struct {
		Language string `xml:"xml:lang,attr"`
		Text     string `xml:",chardata"`
	} `xml:"name"`
	Profile struct {
		UserID string `xml:"User-ID,attr"`
		Index  int    `xml:"user-profile-index,attr"`
	} `xml:"Default-user-profile"`
	OnNetwork onNetworkXML `xml:"on-network"`
	Timers    elements     `xml:"off-network>Timers"`
	Counters  elements     `xml:"off-network>Counters"`
}

// Part writes the document of TS 24.484, 7.2.
func (c InitialConfig) Part() Part {
	doc := initialXML{
		Domain: c.Domain, Timers: elementsOf(offNetworkTimers), Counters: elementsOf(offNetworkCounters),
		OnNetwork: onNetworkXML{
			HPLMN:        plmnXML{c.HPLMN, c.APN, c.APN, c.APN, &plmnXML{c.VPLMN, c.APN, c.APN, c.APN, nil}},
			AuthEndpoint: c.AuthEndpoint, TokenEndpoint: c.TokenEndpoint, GMS: c.GMS, CMS: c.CMS, KMS: c.KMS,
			GMSURI: c.GMSURI, GroupCreationXUI: c.GroupCreationXUI, GMSRoot: c.GMSRoot, CMSRoot: c.CMSRoot,
			Integrity: c.Protection, Confidentiality: c.Protection,
		},
	}
	doc.Name.Language, doc.Name.Text, doc.Profile.UserID = "en", "mcptt-client-A-init-config", c.UserID
	seconds := func(d time.Duration) int { return int(d / time.Second) }
	t := &doc.OnNetwork.Timers
	t.T100, t.T101, t.T103 = seconds(c.Timers.T100), seconds(c.Timers.T101), seconds(c.Timers.T103)
	t.T104, t.T132 = seconds(c.Timers.T104), seconds(c.Timers.T132)
	return document(typeInitialConfig, doc)
}
