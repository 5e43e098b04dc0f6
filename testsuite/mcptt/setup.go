package mcptt

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"regexp"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/mcclient"
	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcserver"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/internal/s1ap"
	"github.com/pmrbench/pmrbench/nwk/mcptt/aka"
	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
)

// setup is a Config that has been checked and parsed.
type setup struct {
	Config
	address, clientAddress netip.Addr
	service                mcsip.Service
	algorithm              aka.Algorithm
	indicated              []floor.Type
}

// The published keys of TS 35.207, test set 3.
const (
	testK  = "fec86ba6eb707ed08905757b1bb44b8f"
	testOP = "dbc59adcb6f9a0ef735477b7fadf8374"
)

var loopback = netip.AddrFrom4([4]byte{127, 0, 0, 1})

func (c Config) parse() (*setup, error) {
	s := &setup{Config: c}
	if err := s.parseNetwork(); err != nil {
		return nil, fmt.Errorf("mcptt.%w", err)
	}
	if err := cmp.Or(s.parseService(), s.parseKeys(), s.parseIndicated()); err != nil {
		return nil, fmt.Errorf("pixit.mcptt.%w", err)
	}
	return s, nil
}

func parseAddress(key, text string) (netip.Addr, error) {
	a, err := netip.ParseAddr(text)
	if a = a.Unmap(); err != nil || a.IsUnspecified() || a.IsMulticast() || a.Zone() != "" {
		return a, fmt.Errorf("%s: got %q, want the IP address of one interface, such as \"127.0.0.1\"", key, text)
	}
	return a, nil
}

func (s *setup) parseNetwork() (err error) {
	n := s.Network
	if !strings.HasPrefix(n.HTTPPath, "/") {
		return fmt.Errorf("http_path: got %q, want a path that starts with /", n.HTTPPath)
	}
	if s.address, err = parseAddress("address", n.Address); err == nil && n.ClientAddress != "" {
		s.clientAddress, err = parseAddress("client_address", n.ClientAddress)
	}
	return err
}

var plainName = regexp.MustCompile(`^[\w.@+-]{1,200}$`)

func (s *setup) parseService() error {
	p := s.PIXIT
	var first error
	check := func(key, text string, ok bool, want string) {
		if !ok && first == nil {
			first = fmt.Errorf("%s: got %q, want %s", key, text, want)
		}
	}
	uri := func(key, text string) sip.Uri {
		parsed, err := mcsip.ParseURI(text)
		check(key, text, err == nil, `a SIP URI such as "sip:name@example.org"`)
		return parsed
	}
	check("domain", p.Domain, plainName.MatchString(p.Domain), "a domain name")
	check("impi", p.IMPI, plainName.MatchString(p.IMPI), "an identity of the form name@domain")
	check("hplmn", p.HPLMN, s1ap.IsPLMN(p.HPLMN), "5 or 6 digits")
	check("vplmn", p.VPLMN, s1ap.IsPLMN(p.VPLMN), "5 or 6 digits")
	uri("user_id", p.UserID)
	uri("other_user_id", p.OtherUserID)
	uri("group_id", p.GroupID)
	s.service = mcsip.Service{
		Domain: p.Domain, IMPI: p.IMPI, IMPU: uri("impu", p.IMPU), PSI: uri("psi", p.PSI),
		UserID: p.UserID, GroupID: p.GroupID, AccessToken: p.AccessToken, Priority: p.FloorPriority,
		ResourcePriority: [...]string{p.NormalPriority, p.EmergencyPriority, p.ImminentPriority},
	}
	return first
}

func (s *setup) parseKeys() error {
	p := s.PIXIT
	if p.K+p.OP+p.OPc == "" {
		p.K, p.OP = testK, testOP
	}
	k, err := aka.ParseKey(p.K)
	switch {
	case err != nil:
		return fmt.Errorf("k: %w", err)
	case p.Algorithm == "xor":
		s.algorithm = aka.XOR(k, p.RESLength)
		return nil
	case (p.OP == "") == (p.OPc == ""):
		return errors.New("op: Milenage needs either op or opc")
	}
	operator, err := aka.ParseKey(p.OP + p.OPc)
	switch {
	case err != nil && p.OP == "":
		return fmt.Errorf("opc: %w", err)
	case err != nil:
		return fmt.Errorf("op: %w", err)
	case p.OP != "":
		operator = aka.OPc(k, operator)
	}
	s.algorithm = aka.Milenage(k, operator)
	return nil
}

func (s *setup) parseIndicated() error {
	types := map[string]floor.Type{
		"granted": floor.Granted, "taken": floor.Taken, "idle": floor.Idle,
		"deny": floor.Deny, "revoke": floor.Revoke, "queue": floor.QueuePositionInfo,
	}
	for _, name := range s.PIXIT.IndicatorIn {
		t, ok := types[strings.ToLower(name)]
		if !ok {
			return fmt.Errorf("indicator_in: got %q, want granted, taken, idle, deny, revoke or queue", name)
		}
		s.indicated = append(s.indicated, t)
	}
	return nil
}

func (s *setup) external() bool { return s.Network.Client == external }

func (p Provisioning) timers() body.FloorTimers {
	seconds := func(n uint8) time.Duration { return time.Duration(n) * time.Second }
	return body.FloorTimers{T100: seconds(p.T100), T101: seconds(p.T101), T103: seconds(p.T103), T104: seconds(p.T104), T132: seconds(p.T132)}
}

// initialConfig turns protection off, unlike the table, since the server has none.
func (p PIXIT) initialConfig() body.InitialConfig {
	return body.InitialConfig{
		Domain: p.MCPTTDomain, UserID: p.UserID, HPLMN: p.HPLMN, VPLMN: p.VPLMN, APN: p.APN,
		AuthEndpoint: p.AuthEndpoint, TokenEndpoint: p.TokenEndpoint, GMS: p.GMS, CMS: p.CMS, KMS: p.KMS,
		GMSURI: p.GMSURI, GroupCreationXUI: p.GroupCreationXUI, GMSRoot: p.GMSRoot, CMSRoot: p.CMSRoot, Timers: p.timers(),
	}
}

func (s *setup) server(random *rand.Rand, freeRunning bool, watch func(mcserver.Event)) mcserver.Config {
	p := s.PIXIT
	return mcserver.Config{
		Service: s.service, OtherUserID: p.OtherUserID, XCAPRoot: p.CMSRoot,
		Algorithm: s.algorithm, AMF: aka.AMF(p.AMF), SQN: aka.SQN(p.SQN),
		Indicated: s.indicated, MediaGrace: p.MediaGrace, FreeRunning: freeRunning, Random: random, Watch: watch,
	}
}

func (s *setup) client(server netip.AddrPort, random *rand.Rand, queueing bool, faultName string) mcclient.Config {
	r := s.Reference
	return mcclient.Config{
		Service: s.service, Server: server, TCP: r.Transport == "tcp", Algorithm: s.algorithm, SQN: aka.SQN(r.SQN), Timers: s.PIXIT.timers(),
		Publishes: r.Authorisation == "publish", Queueing: queueing, WantsAck: r.ReleaseAck, NeedsIPsec: r.NeedsIPsec,
		Random: random, Fault: fault.Fault(faultName),
	}
}

// listen opens the configured ports for an external client.
func (s *setup) listen() (host *mcnet.Host, closeAll func(), err error) {
	n := s.Network
	host, err = mcnet.Open(mcnet.Config{Address: s.address, SIP: n.SIPPort, Floor: n.FloorPort, Speech: n.SpeechPort, Listen: true, Only: s.clientAddress})
	if err != nil {
		return nil, nil, err
	}
	if n.HTTPPort == 0 {
		return host, host.Close, nil
	}
	web, err := mcserver.ServeConfig(netip.AddrPortFrom(s.address, n.HTTPPort), n.HTTPPath, s.PIXIT.initialConfig())
	if err != nil {
		host.Close()
		return nil, nil, err
	}
	return host, func() { web.Close(); host.Close() }, nil
}

// systemSource is the runtime's generator, which the system seeds.
type systemSource struct{}

func (systemSource) Uint64() uint64 { return rand.Uint64() }

// unpredictable is for nonces and tags that leave the process, and must not repeat between runs.
func unpredictable() *rand.Rand { return rand.New(systemSource{}) }
