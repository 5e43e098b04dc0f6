package pollink

import "github.com/pmrbench/pmrbench/mac/polmac"

// AppendBCH appends the three blocks of the BCH: a DU to all terminals.
func AppendBCH(dst []byte, s polmac.SystemInfo) []byte {
	var info [(polmac.BCHFrames-1)*polmac.BlockSize - overhead]byte
	appendDU(info[:0], TPDU{TSAP: Broadcast, TSDU: s})
	return Frame{Address: polmac.All, Command: UI, Info: info[:]}.Append(dst)
}

// SystemInfo gives the D_SYSTEM_INFO in a frame, if that is a BCH.
func (f Frame) SystemInfo() (polmac.SystemInfo, bool) {
	if f.Address != polmac.All || f.Command != UI || len(f.Info) != room(polmac.BCHFrames-1) || f.Info[0]&extFlag != 0 {
		return nil, false
	}
	tsdu, err := counted(f.Info[1:])
	return tsdu, err == nil && polmac.SystemInfo(tsdu).Check() == nil
}
