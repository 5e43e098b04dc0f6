package tsdu

// The TSDUs that several services share.
type (
	// DAck confirms a request.
	DAck struct{}
	// UAck confirms a request.
	UAck struct{}
	// DEmpty ends a transaction.
	DEmpty struct{}
	// UEmpty ends a transaction.
	UEmpty struct{}
	// DReject gives up a request that the network had taken on.
	DReject struct{ Cause Cause }
	// DRefusal turns a request down.
	DRefusal struct{ Cause Cause }
	// DEnd reports that a request was carried out.
	DEnd struct{}
	// UAbort gives a transaction up.
	UAbort struct{ Cause Cause }
	// DAuthentication challenges the terminal.
	DAuthentication struct {
		Key     Key
		ValidRT []byte
	}
	// UAuthentication answers a challenge.
	UAuthentication struct{ Proof Proof }
	// DAuthorisation grants a request.
	DAuthorisation struct{ Key *Key }
)

var commonKinds = []kind{
	{DAck{}, "D_ACK", "", CC, inherited, invented, ""},
	{UAck{}, "U_ACK", "", CC, inherited, invented, ""},
	{DEmpty{}, "D_EMPTY", "", DC, inherited, invented, ""},
	{UEmpty{}, "U_EMPTY", "", DC, inherited, invented, ""},
	{DReject{}, "D_REJECT", "08", DR, inherited, published, "cause:8"},
	{DRefusal{}, "D_REFUSAL", "09", DR, inherited, published, "cause:8"},
	{DEnd{}, "D_END", "0A", DR, inherited, invented, ""},
	{UAbort{}, "U_ABORT", "0D", DR, inherited, invented, "cause:8"},
	{DAuthentication{}, "D_AUTHENTICATION", "13", DT, inherited, invented, "key valid_rt:64 0:48"},
	{UAuthentication{}, "U_AUTHENTICATION", "14", DT, inherited, published, "proof"},
	{DAuthorisation{}, "D_AUTHORISATION", "16", DT, inherited, invented, "[ 0x83 key ] 0:40"},
}

func (DAck) tsdu()            {}
func (UAck) tsdu()            {}
func (DEmpty) tsdu()          {}
func (UEmpty) tsdu()          {}
func (DReject) tsdu()         {}
func (DRefusal) tsdu()        {}
func (DEnd) tsdu()            {}
func (UAbort) tsdu()          {}
func (DAuthentication) tsdu() {}
func (UAuthentication) tsdu() {}
func (DAuthorisation) tsdu()  {}
