// Package s1ap judges the LTE steps of the generic procedures of TS 36.579-1, 5.4,
// from a capture between an eNodeB and its MME. tshark decodes the capture.
package s1ap

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// field is the name of one of tshark's fields.
type field string

const (
	outcome       field = "s1ap.S1AP_PDU"
	procedureCode field = "s1ap.procedureCode"
	enbID         field = "s1ap.ENB_UE_S1AP_ID"
	mmeID         field = "s1ap.MME_UE_S1AP_ID"
	cause         field = "s1ap.RRC_Establishment_Cause"
	tmsi          field = "s1ap.m_TMSI"
	rab           field = "s1ap.e_RAB_ID"
	rabQCI        field = "s1ap.qCI"
	rabFailed     field = "s1ap.E_RABItem_element"
	mcc           field = "e212.tai.mcc"
	mnc           field = "e212.tai.mnc"
	security      field = "nas_eps.security_header_type"
	ciphered      field = "nas_eps.ciphered_msg"
	emm           field = "nas_eps.nas_msg_emm_type"
	esm           field = "nas_eps.nas_msg_esm_type"
	bearer        field = "nas_eps.bearer_id"
	linkedBearer  field = "nas_eps.esm.linked_bearer_id"
	qci           field = "nas_eps.esm.qci"
	esmInfoFlag   field = "nas_eps.esm.eit"
	apn           field = "gsm_a.gm.sm.apn"
)

// kept is all that is read of a capture, which also holds keys.
var kept = []field{
	outcome, procedureCode, enbID, mmeID, cause, tmsi, rab, rabQCI, rabFailed, mcc, mnc,
	security, ciphered, emm, esm, bearer, linkedBearer, qci, esmInfoFlag, apn,
}

// PDU is one S1AP message. A frame may hold several.
type PDU struct {
	Frame  int
	fields map[field][]string
}

func (p PDU) numbers(f field) (all []int) {
	for _, text := range p.fields[f] {
		if n, err := strconv.ParseInt(text, 0, 64); err == nil {
			all = append(all, int(n))
		} else if text == "True" { // as later versions of tshark show a flag
			all = append(all, 1)
		}
	}
	return all
}

// number is the field's first value, or -1.
func (p PDU) number(f field) int { return append(p.numbers(f), -1)[0] }

func (p PDU) has(f field, value int) bool { return slices.Contains(p.numbers(f), value) }

const maxPDUs = 200_000

// rawS1AP has tshark read the link type that srsRAN writes.
const rawS1AP = `uat:user_dlts:"User 3 (DLT=150)","s1ap","0","","0",""`

// Read runs tshark on a capture file. With a file that is damaged part of the
// way in, it returns what came before as well as the error.
func Read(ctx context.Context, path string) ([]PDU, error) {
	path, err := filepath.Abs(path) // so that tshark takes no name for an option
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, "tshark", "-n", "-o", rawS1AP, "-r", path, "-Y", "s1ap", "-T", "pdml")
	cmd.Stderr = &complaints
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("a capture is read by Wireshark's tshark: %w", err)
	}
	pdus, err := parsePDML(out)
	if err != nil {
		cancel()
	}
	failure := cmd.Wait()
	if _, complaint, ok := strings.Cut(complaints.String(), "tshark: "); ok && failure != nil {
		err = errors.New(strings.Join(strings.Fields(complaint), " "))
	}
	if err = cmp.Or(err, failure); err == nil && len(pdus) == 0 {
		err = fmt.Errorf("%s holds no S1AP", filepath.Base(path))
	}
	return pdus, err
}

func parsePDML(r io.Reader) (pdus []PDU, err error) {
	frame := 0
	for decoder := xml.NewDecoder(r); len(pdus) <= maxPDUs; {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return pdus, nil
		} else if err != nil {
			return pdus, fmt.Errorf("tshark's output: %w", err)
		}
		element, _ := token.(xml.StartElement)
		name, show := field(strings.Replace(attribute(element, "name"), "nas-eps.", "nas_eps.", 1)), attribute(element, "show")
		switch {
		case name == "frame.number":
			frame, _ = strconv.Atoi(show)
		case name == "s1ap":
			pdus = append(pdus, PDU{frame, map[field][]string{}})
		case len(pdus) > 0 && slices.Contains(kept, name):
			last := pdus[len(pdus)-1]
			last.fields[name] = append(last.fields[name], show)
		}
	}
	return nil, fmt.Errorf("the capture has more than %d S1AP messages: cut it to the test", maxPDUs)
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
