package cmce

import "reflect"

// CallOf is the call identifier of a PDU of either direction, if it has one.
func CallOf(pdu interface{ Name() string }) (CallID, bool) {
	if p, ok := pdu.(FunctionNotSupported); ok {
		return p.Call, p.HasCall
	}
	if v := reflect.ValueOf(pdu); v.Kind() == reflect.Struct {
		if field := v.FieldByName("Call"); field.IsValid() {
			return reflect.TypeAssert[CallID](field)
		}
	}
	return DummyCall, false
}
