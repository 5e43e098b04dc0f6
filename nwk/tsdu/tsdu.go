package tsdu

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// TSDU is one of this package's messages, by value.
type TSDU interface{ tsdu() }

// Unknown is a TSDU whose code has no definition.
type Unknown struct {
	Uplink bool
	Code   uint8
	Data   []byte
}

func (Unknown) tsdu() {}

// Carrier is the TPDU that a TSDU travels in (PAS 0001-3-3, clauses 8 and 9).
type Carrier string

// The carriers.
const (
	DU  Carrier = "DU"  // no connection
	CR  Carrier = "CR"  // opens a connection, or goes on in one that its service has open
	CC  Carrier = "CC"  // confirms one, or else stands in for DT
	DT  Carrier = "DT"  // goes on in one, or is the CC that it still needs
	DR  Carrier = "DR"  // closes one, and is answered
	FDR Carrier = "FDR" // closes one, and is not answered
	DC  Carrier = "DC"  // answers DR, or else stands in for FDR
)

// kind is a TSDU with its built-in definition.
type kind struct {
	prototype TSDU
	name      string
	code      string
	carrier   Carrier
	service   Service
	invented  bool
	layout    string
}

const (
	inherited = Service(Unlisted) // the TSDU goes in a connection that another has opened
	invented  = true              // in whole or in part, or chosen between sources that disagree
	published = false
)

var kinds = slices.Concat(commonKinds, mobilityKinds, callKinds, groupKinds, emergencyKinds, dataKinds)

var kindOf = func() map[reflect.Type]*kind {
	byType := map[reflect.Type]*kind{}
	for i := range kinds {
		byType[reflect.TypeOf(kinds[i].prototype)] = &kinds[i]
	}
	return byType
}()

func (k *kind) uplink() bool { return strings.HasPrefix(k.name, "U_") }

// Name is the standard's name for t, such as D_CALL_SETUP.
func Name(t TSDU) string {
	if k := kindOf[reflect.TypeOf(t)]; k != nil {
		return k.name
	}
	u, _ := t.(Unknown)
	direction, names := "D", otherDownlink
	if u.Uplink {
		direction, names = "U", otherUplink
	}
	if name, ok := names[u.Code]; ok {
		return direction + "_" + name
	}
	return fmt.Sprintf("%s_UNKNOWN_%02X", direction, u.Code)
}

// ServiceOf is the service that t is addressed to, if it is a datagram or opens a connection.
func ServiceOf(t TSDU) Service {
	if k := kindOf[reflect.TypeOf(t)]; k != nil && k.service != inherited {
		return k.service
	}
	return TerminalManagement
}

// Field returns the field of t that has the type F, such as its Cause or its Priority.
func Field[F any](t TSDU) (value F, ok bool) {
	for _, v := range reflect.ValueOf(t).Fields() {
		if value, ok = reflect.TypeAssert[F](v); ok {
			break
		}
	}
	return value, ok
}

// With returns t with its field of type F, if it has one, set to value.
func With[F any](t TSDU, value F) TSDU {
	changed := reflect.New(reflect.TypeOf(t)).Elem()
	changed.Set(reflect.ValueOf(t))
	for _, v := range changed.Fields() {
		if v.Type() == reflect.TypeFor[F]() {
			v.Set(reflect.ValueOf(value))
			break
		}
	}
	return changed.Interface().(TSDU)
}

// The TSDUs of which only the name and the code are known here.
var (
	otherDownlink = map[uint8]string{
		0x0B: "BACK_CCH", 0x18: "CHANNEL_INIT", 0x28: "PERIODIC_ACCESS_SUBSCRIPTION_ACK", 0x29: "PERIODIC_ACCESS_SUBSCRIPTION_NAK",
		0x4C: "DATA_SERV", 0x4E: "DATA_DOWN_STATUS", 0x5C: "BROADCAST_NOTIFICATION", 0x67: "EXTENDED_STATUS", 0x69: "BROADCAST_WAITING",
		0x70: "ACCESS_DISABLED", 0x71: "TRAFFIC_ENABLED", 0x72: "TRAFFIC_DISABLED", 0x77: "ABILITY_MNGT", 0x78: "SERVICE_DISABLED",
		0x82: "GROUP_OVERLOAD_ID", 0x84: "PRIORITY_GRP_WAITING", 0x85: "PRIORITY_GRP_ACTIVATION", 0x86: "OC_ACTIVATION",
		0x87: "OC_REJECT", 0x88: "OC_PAGING", 0x95: "ECCH_DESCRIPTION", 0x98: "TKG_PRIO_LIST", 0x99: "GROUP_MASTER",
		0xE0: "CALL_ACTIVATION", 0xE1: "CALL_COMPOSITION", 0xE2: "CALL_END", 0xE3: "CALL_OVERLOAD_ID",
	}
	otherUplink = map[uint8]string{
		0x17: "ERROR_REPORT", 0x27: "PERIODIC_ACCESS_SUBSCRIPTION_REQ", 0x37: "CALL_INTRUSION_OCH", 0x3B: "CALL_INTRUSION_ECH",
	}
)
