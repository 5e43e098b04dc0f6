package tsdu

// The TSDUs of the data services.
type (
	// UDataRequest asks to send packet data.
	UDataRequest struct {
		TransMode                uint8
		TransParam1, TransParam2 uint16
	}
	// DDataRequest offers packet data.
	DDataRequest struct {
		Key                                   Key
		ValidRT                               []byte
		CipherKey                             Key
		TransMode                             uint8
		TransParam1, TransParam2, TransParam3 uint16
	}
	// DDataAuthentication challenges a terminal that wants to send.
	DDataAuthentication struct {
		Key       Key
		ValidRT   []byte
		CipherKey Key
	}
	// UDataDownAccept takes the offer, and answers its challenge.
	UDataDownAccept struct{ Proof Proof }
	// DConnectCCH keeps a transfer on the control channel.
	DConnectCCH struct{}
	// DConnectDCH moves a transfer to a data channel.
	DConnectDCH struct {
		DCHLowLayer uint8
		Channel     Channel
	}
	// DDCHOpen starts the transfer there.
	DDCHOpen struct{}
	// DCCHOpen starts a transfer on the control channel.
	DCCHOpen struct{}
	// UDataMsgUp is packet data.
	UDataMsgUp struct{ Data []byte }
	// DDataMsgDown is packet data.
	DDataMsgDown struct{ Data []byte }
	// DDataEnd ends a transfer.
	DDataEnd struct{ Cause Cause }
	// UShortData is a short datagram, or asks for an emergency open channel.
	UShortData struct {
		Emergency bool
		Called    Address
		Data      []byte
	}
	// DExplicitShortData is a short datagram. It is taken to be the D_SHORT_DATA of 1998.
	DExplicitShortData struct{ Data []byte }
	// DFunctionalShortData is a short datagram to a functional address.
	DFunctionalShortData struct{ Data []byte }
	// DBroadcast is a broadcast message that comes unannounced.
	DBroadcast struct {
		Priority         Priority
		MessageReference uint16
		Key              Key
		Data             []byte
	}
	// DDatagramNotify announces a D_DATAGRAM.
	DDatagramNotify struct {
		Priority         Priority
		MessageReference uint16
		Key              Key
	}
	// DDatagram is a broadcast message that was announced.
	DDatagram struct {
		Priority         Priority
		MessageReference uint16
		Key              Key
		Data             []byte
	}
	// DDDCHDescription lists the cell's dedicated data channels.
	DDDCHDescription struct {
		Channels   []uint16
		Scrambling []Scrambling
	}
)

var dataKinds = []kind{
	{UDataRequest{}, "U_DATA_REQUEST", "66", CR, DataMessage, published, "0:4 trans_mode:4 trans_param1:16 trans_param2:16"},
	{DDataRequest{}, "D_DATA_REQUEST", "64", CR, DataMessage, published, "key valid_rt:64 cipher_key 0:4 trans_mode:4 trans_param1:16 trans_param2:16 { trans_mode=8 trans_param3:16 }"},
	{DDataAuthentication{}, "D_DATA_AUTHENTICATION", "63", DT, inherited, published, "key valid_rt:64 cipher_key"},
	{UDataDownAccept{}, "U_DATA_DOWN_ACCEPT", "43", DT, inherited, invented, "proof"},
	{DConnectCCH{}, "D_CONNECT_CCH", "62", DT, inherited, published, ""},
	{DConnectDCH{}, "D_CONNECT_DCH", "60", FDR, inherited, published, "dch_low_layer:8 0:4 channel"},
	{DDCHOpen{}, "D_DCH_OPEN", "65", CR, DataMessage, published, ""},
	{DCCHOpen{}, "D_CCH_OPEN", "68", CR, DataMessage, published, ""},
	{UDataMsgUp{}, "U_DATA_MSG_UP", "44", DT, inherited, invented, "data:*"},
	{DDataMsgDown{}, "D_DATA_MSG_DOWN", "45", DT, inherited, published, "data:*"},
	{DDataEnd{}, "D_DATA_END", "48", FDR, inherited, published, "cause:8"},
	{UShortData{}, "U_SHORT_DATA", "F", DU, DataMessage, invented, "emergency:1 0:3 called data:*"},
	{DExplicitShortData{}, "D_EXPLICIT_SHORT_DATA", "46", DU, DataMessage, invented, "data:*"},
	{DFunctionalShortData{}, "D_FUNCTIONAL_SHORT_DATA", "42", DU, DataMessage, published, "data:*"},
	{DBroadcast{}, "D_BROADCAST", "4B", DU, DataMessage, invented, "0:4 priority:4 message_reference:16 key data:*"},
	{DDatagramNotify{}, "D_DATAGRAM_NOTIFY", "49", DU, DataMessage, invented, "0:4 priority:4 message_reference:16 key"},
	{DDatagram{}, "D_DATAGRAM", "4A", DU, DataMessage, invented, "0:4 priority:4 message_reference:16 key data:*"},
	{DDDCHDescription{}, "D_DDCH_DESCRIPTION", "97", DU, BroadcastService, published, "#channels:4 channels:12 pad scrambling"},
}

func (UDataRequest) tsdu()         {}
func (DDataRequest) tsdu()         {}
func (DDataAuthentication) tsdu()  {}
func (UDataDownAccept) tsdu()      {}
func (DConnectCCH) tsdu()          {}
func (DConnectDCH) tsdu()          {}
func (DDCHOpen) tsdu()             {}
func (DCCHOpen) tsdu()             {}
func (UDataMsgUp) tsdu()           {}
func (DDataMsgDown) tsdu()         {}
func (DDataEnd) tsdu()             {}
func (UShortData) tsdu()           {}
func (DExplicitShortData) tsdu()   {}
func (DFunctionalShortData) tsdu() {}
func (DBroadcast) tsdu()           {}
func (DDatagramNotify) tsdu()      {}
func (DDatagram) tsdu()            {}
func (DDDCHDescription) tsdu()     {}
