package body

import (
	"encoding/xml"
	"fmt"
	"strings"
)

// fill writes a document from a format, with each value escaped.
func fill(mediaType, format string, values ...string) Part {
	escaped := make([]any, len(values))
	for i, v := range values {
		escaped[i] = escape(v)
	}
	return Part{mediaType, fmt.Appendf([]byte(xmlHeader), format, escaped...)}
}

func escape(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder takes everything
	return b.String()
}

// Settings is a client's service settings, for automatic commencement (RFC 4354).
func Settings(clientID string) Part {
	return fill(typeSettings, `<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"><entity id="%s">`+
		`<am-settings><answer-mode>automatic</answer-mode></am-settings></entity></poc-settings>`, clientID)
}

// RegInfo is the state of a registration (RFC 3680).
func RegInfo(version int, identity, contact string) Part {
	return fill("application/reginfo+xml", `<reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="%s" state="full">`+
		`<registration aor="%s" id="1" state="active"><contact id="1" state="active" event="registered"><uri>%s</uri></contact>`+
		`</registration></reginfo>`, fmt.Sprint(version), identity, contact)
}

// NoChanges says that no document under the XCAP root has changed (RFC 5874).
func NoChanges(root string) Part {
	return fill("application/xcap-diff+xml", `<xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="%s"/>`, root)
}

// Conference lists the two users of a call (RFC 4575).
func Conference(version int, group, first, second string) Part {
	return fill("application/conference-info+xml", `<conference-info xmlns="urn:ietf:params:xml:ns:conference-info" `+
		`entity="%s" state="full" version="%s"><users><user entity="%s"/><user entity="%s"/></users></conference-info>`,
		group, fmt.Sprint(version), first, second)
}

// Affiliation is the groups that a client takes part in (TS 24.379, clause 9).
type Affiliation struct {
	ClientID  string
	Groups    []string
	RequestID string // p-id, by which a NOTIFY names the PUBLISH that it answers
}

// ParseAffiliation reads the presence document of a PUBLISH.
func ParseAffiliation(data []byte) (Affiliation, error) {
	var doc struct {
		XMLName xml.Name `xml:"presence"`
		Tuple   struct {
			ID     string `xml:"id,attr"`
			Groups []struct {
				URI string `xml:"group,attr"`
			} `xml:"status>affiliation"`
		} `xml:"tuple"`
		RequestID string `xml:"p-id"`
	}
	if err := xml.Unmarshal(data, &doc); err != nil {
		return Affiliation{}, fmt.Errorf("presence: %w", err)
	}
	a := Affiliation{ClientID: doc.Tuple.ID, RequestID: doc.RequestID}
	for _, g := range doc.Tuple.Groups {
		a.Groups = append(a.Groups, g.URI)
	}
	return a, nil
}

// Part writes the presence document of a NOTIFY to that user.
func (a Affiliation) Part(userID string) Part {
	p := fill(TypePresence, `<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:mcpttPI10="urn:3gpp:ns:mcpttPresInfo:1.0" `+
		`entity="%s"><tuple id="%s"><status>`, userID, a.ClientID)
	for _, group := range a.Groups {
		p.Data = fmt.Appendf(p.Data, `<mcpttPI10:affiliation group="%s" status="affiliated"/>`, escape(group))
	}
	p.Data = append(p.Data, "</status></tuple>"...)
	if a.RequestID != "" {
		p.Data = fmt.Appendf(p.Data, "<mcpttPI10:p-id>%s</mcpttPI10:p-id>", escape(a.RequestID))
	}
	p.Data = append(p.Data, "</presence>"...)
	return p
}
