package body

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Prearranged is the session type of a pre-arranged group call.
const Prearranged = "prearranged"

// Info is the mcptt-info document (TS 24.379, annex F.1). An indication that is
// nil is absent, and one that is false cancels.
type Info struct {
	AccessToken, ClientID                   string
	SessionType                             string
	RequestURI, CallingUserID, CallingGroup string
	Emergency, Alert, ImminentPeril         *bool
}

// ErrEncrypted is for a document with elements that only a key would open.
var ErrEncrypted = errors.New("mcptt-info has encrypted elements")

type infoXML struct {
	XMLName   xml.Name `xml:"mcpttinfo"`
	Namespace string   `xml:"xmlns,attr"`
	Params    struct {
		AccessToken   *content `xml:"mcptt-access-token"`
		SessionType   string   `xml:"session-type,omitempty"`
		RequestURI    *content `xml:"mcptt-request-uri"`
		CallingUserID *content `xml:"mcptt-calling-user-id"`
		CallingGroup  *content `xml:"mcptt-calling-group-id"`
		Emergency     *content `xml:"emergency-ind"`
		Alert         *content `xml:"alert-ind"`
		ImminentPeril *content `xml:"imminentperil-ind"`
		ClientID      *content `xml:"mcptt-client-id"`
	} `xml:"mcptt-Params"`
}

// content is the schema's wrapper of a value. Some clients leave it out.
type content struct {
	Type    string `xml:"type,attr"`
	URI     string `xml:"mcpttURI,omitempty"`
	String  string `xml:"mcpttString,omitempty"`
	Boolean string `xml:"mcpttBoolean,omitempty"`
	Bare    string `xml:",chardata"`
}

func (c content) unlessEmpty() *content {
	if c == (content{}) {
		return nil
	}
	c.Type = "Normal"
	return &c
}

func indication(b *bool) *content {
	if b == nil {
		return nil
	}
	return content{Boolean: strconv.FormatBool(*b)}.unlessEmpty()
}

func (c *content) text() string {
	if c == nil {
		return ""
	}
	return strings.TrimSpace(cmp.Or(c.URI, c.String, c.Boolean, c.Bare))
}

func (c *content) boolean(name string) (*bool, error) {
	switch text := c.text(); {
	case c == nil:
		return nil, nil
	case text == "true" || text == "1":
		return new(true), nil
	case text == "false" || text == "0":
		return new(false), nil
	}
	return nil, fmt.Errorf("mcptt-info: %s is neither true nor false", name)
}

// Part writes the document.
func (i Info) Part() Part {
	doc := infoXML{Namespace: "urn:3gpp:ns:mcpttInfo:1.0"}
	p := &doc.Params
	p.AccessToken, p.ClientID = content{String: i.AccessToken}.unlessEmpty(), content{String: i.ClientID}.unlessEmpty()
	p.SessionType = i.SessionType
	p.RequestURI = content{URI: i.RequestURI}.unlessEmpty()
	p.CallingUserID, p.CallingGroup = content{URI: i.CallingUserID}.unlessEmpty(), content{URI: i.CallingGroup}.unlessEmpty()
	p.Emergency, p.Alert, p.ImminentPeril = indication(i.Emergency), indication(i.Alert), indication(i.ImminentPeril)
	return document(TypeInfo, doc)
}

// ParseInfo reads the document, whatever its namespace prefixes.
func ParseInfo(data []byte) (Info, error) {
	var doc infoXML
	if err := xml.Unmarshal(data, &doc); err != nil {
		return Info{}, fmt.Errorf("mcptt-info: %w", err)
	}
	p := doc.Params
	all := []*content{p.AccessToken, p.RequestURI, p.CallingUserID, p.CallingGroup, p.Emergency, p.Alert, p.ImminentPeril, p.ClientID}
	if slices.ContainsFunc(all, func(c *content) bool { return c != nil && strings.EqualFold(c.Type, "Encrypted") }) {
		return Info{}, ErrEncrypted
	}
	i := Info{
		AccessToken: p.AccessToken.text(), ClientID: p.ClientID.text(), SessionType: strings.TrimSpace(p.SessionType),
		RequestURI: p.RequestURI.text(), CallingUserID: p.CallingUserID.text(), CallingGroup: p.CallingGroup.text(),
	}
	var errs [3]error
	i.Emergency, errs[0] = p.Emergency.boolean("emergency-ind")
	i.Alert, errs[1] = p.Alert.boolean("alert-ind")
	i.ImminentPeril, errs[2] = p.ImminentPeril.boolean("imminentperil-ind")
	return i, cmp.Or(errs[:]...)
}

const xmlHeader = `<?xml version="1.0" encoding="UTF-8"?>` + "\r\n"

func document(mediaType string, root any) Part {
	data, _ := xml.Marshal(root) // which fails only for types that no document has
	return Part{mediaType, append([]byte(xmlHeader), data...)}
}
