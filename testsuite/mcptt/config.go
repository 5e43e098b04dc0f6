package mcptt

import "time"

// Config is the bench that the suite runs on. The tags give each value's name,
// range and help in a configuration file.
type Config struct {
	Network   Network
	Reference Reference
	PIXIT     PIXIT
}

// Network says which client is tested, and how an external one is reached.
type Network struct {
	Client        string `toml:"client" choices:"reference external" help:"Which client is tested. The reference client runs in process, on loopback ports that the system chooses, and the other keys here do not apply to it."`
	Address       string `toml:"address" help:"The IP address that the server binds to. A name is not looked up."`
	ClientAddress string `toml:"client_address" help:"If set, the only IP address that the server hears, and the one that \"pmrbench handset\" binds to."`
	SIPPort       uint16 `toml:"sip_port" range:"1,65535" help:"The port for SIP, over UDP and TCP."`
	FloorPort     uint16 `toml:"floor_port" range:"0,65535" help:"The port for floor control; 0 lets the system choose."`
	SpeechPort    uint16 `toml:"speech_port" range:"0,65535" help:"The port for RTP; 0 lets the system choose."`
	HTTPPort      uint16 `toml:"http_port" range:"0,65535" help:"The port that serves the initial UE configuration; 0 serves none."`
	HTTPPath      string `toml:"http_path" help:"Its path. Any XCAP path for that document works too."`

	ReleaseHook []string      `toml:"release_hook" help:"A program, and its arguments, that makes the LTE network release the client's connection. No shell reads them."`
	T0Hook      []string      `toml:"t0_hook" help:"Likewise, one that leaves only cell 1 on. Without it, the upper tester is asked."`
	T1Hook      []string      `toml:"t1_hook" help:"Likewise for cell 2."`
	T2Hook      []string      `toml:"t2_hook" help:"Likewise for cell 4."`
	HookTimeout time.Duration `toml:"hook_timeout" range:"100ms,10m" help:"How long a hook may take."`
}

const external = "external"

// Reference is how the reference client is built, where the standard leaves a choice.
type Reference struct {
	Transport     string `toml:"transport" choices:"udp tcp" help:"What it sends SIP over."`
	Authorisation string `toml:"authorisation" choices:"publish register" help:"The request in which it asks for service authorisation."`
	ReleaseAck    bool   `toml:"release_ack" help:"Whether it asks for a Floor Ack to Floor Release."`
	SQN           uint64 `toml:"sqn" range:"0,281474976710655" help:"The highest sequence number that its USIM has seen. One above the server's makes it resynchronise."`
	NeedsIPsec    bool   `toml:"needs_ipsec" help:"Whether it gives up on a network without IPsec."`
}

// PIXIT holds what the client is provisioned with, and the tolerances of the tests.
type PIXIT struct {
	Subscription
	Provisioning

	FloorPriority     uint8    `toml:"floor_priority" range:"1,255" help:"The highest floor priority that the server allows. Some clients read only one digit."`
	IndicatorIn       []string `toml:"indicator_in" help:"Which of granted, taken, idle, deny, revoke and queue carry a Floor Indicator. Some clients ignore a message that has a field they do not expect."`
	NormalPriority    string   `toml:"normal_priority" help:"Resource-Priority for the end of an emergency or imminent peril."`
	EmergencyPriority string   `toml:"emergency_priority" help:"Resource-Priority for an emergency."`
	ImminentPriority  string   `toml:"imminent_peril_priority" help:"Resource-Priority for imminent peril."`

	StartupTime  time.Duration `toml:"startup_time" range:"1s,10m" help:"Longest time from power-on until the client is registered and authorised."`
	ResponseTime time.Duration `toml:"response_time" range:"1s,30s" help:"Longest time that the client takes to answer a message, or to show it."`
	ActionTime   time.Duration `toml:"action_time" range:"1s,10m" help:"Longest time from the upper tester's reply to an action until the client has acted."`
	UserTime     time.Duration `toml:"user_time" range:"1s,10m" help:"Longest time that the upper tester takes over an action or a question."`
	GuardTime    time.Duration `toml:"guard_time" range:"1s,2h" help:"A run of the steps that takes longer is stopped as inconclusive."`
	StepPause    time.Duration `toml:"step_pause" range:"10ms,1s" help:"How long the server waits after a floor message that has no answer."`
	MediaGrace   time.Duration `toml:"media_grace" range:"100ms,10s" help:"How long speech may still arrive after the client's Floor Release."`
}

// Subscription is the client's identities and USIM.
type Subscription struct {
	Domain      string `toml:"domain" help:"The IMS home domain, which is also the digest's realm."`
	IMPI        string `toml:"impi" help:"The private user identity. The server serves no other."`
	IMPU        string `toml:"impu" help:"The public user identity."`
	PSI         string `toml:"psi" help:"The MCPTT server's public service identity."`
	UserID      string `toml:"user_id" help:"The MCPTT ID of the client's user."`
	OtherUserID string `toml:"other_user_id" help:"The MCPTT ID of the group's other member, played by the tester."`
	GroupID     string `toml:"group_id" help:"The pre-arranged group."`
	AccessToken string `toml:"access_token" secret:"true" example:"\"\"" help:"If set, the only access token that is authorised."`

	Algorithm string `toml:"algorithm" choices:"milenage xor" help:"The USIM's authentication algorithm; xor is that of the test USIM."`
	K         string `toml:"k" secret:"true" example:"\"\"" help:"The subscriber's key, as 32 hexadecimal digits. Without it, K and OP are those of test set 3 of TS 35.207."`
	OP        string `toml:"op" secret:"true" example:"\"\"" help:"The operator's key for Milenage."`
	OPc       string `toml:"opc" secret:"true" example:"\"\"" help:"OPc, in place of op."`
	AMF       uint16 `toml:"amf" range:"0,65535" help:"The authentication management field."`
	SQN       uint64 `toml:"sqn" range:"0,281474976710000" help:"The last sequence number used. A USIM that is ahead resynchronises."`
	RESLength int    `toml:"res_length" range:"4,16" help:"How many octets of RES the test USIM gives."`
}

// Provisioning fills the initial UE configuration (TS 36.579-1, table 5.5.8.1-1).
type Provisioning struct {
	T100 uint8 `toml:"t100" range:"1,255" help:"T100, which repeats Floor Release, in seconds."`
	T101 uint8 `toml:"t101" range:"1,255" help:"T101, which repeats Floor Request."`
	T103 uint8 `toml:"t103" range:"1,255" help:"T103, the end of received speech."`
	T104 uint8 `toml:"t104" range:"1,255" help:"T104, which repeats Floor Queue Position Request."`
	T132 uint8 `toml:"t132" range:"1,255" help:"T132, the user's time to take up a queued grant."`

	MCPTTDomain      string `toml:"mcptt_domain" help:"The domain of the MCPTT service."`
	HPLMN            string `toml:"hplmn" help:"PLMN1, as MCC and MNC."`
	VPLMN            string `toml:"vplmn" help:"PLMN2."`
	APN              string `toml:"apn" help:"The APN of all mission critical services."`
	AuthEndpoint     string `toml:"idms_auth_endpoint" help:"The identity server's authorisation endpoint. pmrbench only names this and the servers below."`
	TokenEndpoint    string `toml:"idms_token_endpoint" help:"Its token endpoint."`
	GMS              string `toml:"gms" help:"The group management server."`
	CMS              string `toml:"cms" help:"The configuration management server."`
	KMS              string `toml:"kms" help:"The key management server."`
	GMSURI           string `toml:"gms_uri" help:"The group management server's public service identity."`
	GroupCreationXUI string `toml:"group_creation_xui" help:"The XUI for creating groups."`
	GMSRoot          string `toml:"gms_xcap_root" help:"The group management server's XCAP root."`
	CMSRoot          string `toml:"cms_xcap_root" help:"The configuration management server's XCAP root."`
}

// DefaultConfig is the bench of a run with no configuration file.
func DefaultConfig() Config {
	const domain = "ims.mnc001.mcc001.3gppnetwork.org"
	return Config{
		Network: Network{
			Client: "reference", Address: "127.0.0.1", SIPPort: 5060, HTTPPort: 8580, HTTPPath: "/ue-init-config.xml",
			HookTimeout: 30 * time.Second,
		},
		Reference: Reference{Transport: "udp", Authorisation: "publish", ReleaseAck: true},
		PIXIT: PIXIT{
			Subscription: Subscription{
				Domain: domain, IMPI: "001010123456789@" + domain, IMPU: "sip:001010123456789@" + domain, PSI: "sip:server@mcptt.example",
				UserID: "sip:user-a@mcptt.example", OtherUserID: "sip:user-b@mcptt.example", GroupID: "sip:group-a@mcptt.example",
				Algorithm: "milenage", AMF: 0x8000, RESLength: 16,
			},
			Provisioning: Provisioning{
				T100: 2, T101: 2, T103: 5, T104: 2, T132: 3,
				MCPTTDomain: "mcptt.example", HPLMN: "00101", VPLMN: "00102", APN: "mcptt",
				AuthEndpoint: "https://idms.mcptt.example/auth", TokenEndpoint: "https://idms.mcptt.example/token",
				GMS: "https://gms.mcptt.example", CMS: "https://cms.mcptt.example", KMS: "https://kms.mcptt.example",
				GMSURI: "sip:gms@mcptt.example", GroupCreationXUI: "sip:groups@mcptt.example",
				GMSRoot: "https://gms.mcptt.example/xcap-root", CMSRoot: "https://cms.mcptt.example/xcap-root",
			},
			FloorPriority: 5, IndicatorIn: []string{"granted", "taken", "idle", "deny", "revoke", "queue"},
			NormalPriority: "mcpttp.0", EmergencyPriority: "mcpttp.15", ImminentPriority: "mcpttp.10",
			StartupTime: time.Minute, ResponseTime: 5 * time.Second, ActionTime: 15 * time.Second,
			UserTime: time.Minute, GuardTime: time.Hour, StepPause: 200 * time.Millisecond, MediaGrace: 500 * time.Millisecond,
		},
	}
}
