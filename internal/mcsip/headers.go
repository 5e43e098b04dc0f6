package mcsip

import (
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
)

// ICSI identifies the MCPTT service.
const ICSI = "urn:urn-7:3gpp-service.ims.icsi.mcptt"

// The feature tags of a Contact.
const (
	MCPTTTag = "+g.3gpp.mcptt"
	ICSITag  = icsiName + `="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"`
	icsiName = "+g.3gpp.icsi-ref"
)

// Content adds headers or a body to a message.
type Content func(sip.Message)

func fill(m sip.Message, content []Content) {
	for _, add := range content {
		add(m)
	}
	// Set again, so that Content-Length is there and comes last.
	m.(interface{ RemoveHeader(string) bool }).RemoveHeader("Content-Length")
	m.SetBody(m.Body())
}

var lineEnds = strings.NewReplacer("\r", " ", "\n", " ")

// Header adds a header, unless its value is empty.
func Header(name, value string) Content {
	return func(m sip.Message) {
		if value != "" {
			m.AppendHeader(sip.NewHeader(name, lineEnds.Replace(value)))
		}
	}
}

// Body sets the body, which is multipart if there are several parts.
func Body(parts ...body.Part) Content {
	return func(m sip.Message) {
		if len(parts) > 0 {
			whole := body.Parts(parts).Join()
			Header("Content-Type", whole.Type)(m)
			m.SetBody(whole.Data)
		}
	}
}

// Contact adds a Contact with those parameters.
func Contact(uri string, parameters ...string) Content {
	return Header("Contact", strings.Join(append([]string{"<" + uri + ">"}, parameters...), ";"))
}

// AcceptContact asks that only an MCPTT entity takes the request.
func AcceptContact(m sip.Message) {
	Header("Accept-Contact", "*;"+MCPTTTag+";require;explicit")(m)
	Header("Accept-Contact", "*;"+ICSITag+";require;explicit")(m)
}

// compact holds the short names that sipgo does not know.
var compact = map[string]string{"Accept-Contact": "a", "Event": "o", "Supported": "k", "Session-Expires": "x"}

// Value joins the values of all headers of that name.
func Value(m sip.Message, name string) string {
	headers := m.GetHeaders(name)
	if short, ok := compact[name]; ok {
		headers = append(headers, m.GetHeaders(short)...)
	}
	var values []string
	for _, h := range headers {
		values = append(values, h.Value())
	}
	return strings.Join(values, ",")
}

// Lists reports whether a header holds the token.
func Lists(m sip.Message, name, token string) bool {
	words := strings.FieldsFunc(Value(m, name), func(r rune) bool { return strings.ContainsRune(",; \t", r) })
	return slices.ContainsFunc(words, func(w string) bool { return strings.EqualFold(w, token) })
}

var icsiValue = regexp.MustCompile(`(?i);\s*` + regexp.QuoteMeta(icsiName) + `\s*=\s*"+([^"]*)"`)

// MissingTag names the first of MCPTT's two feature tags that a header lacks, or is empty.
func MissingTag(m sip.Message, name string) string {
	if !Lists(m, name, MCPTTTag) && !Lists(m, name, MCPTTTag+`="TRUE"`) {
		return MCPTTTag
	}
	for _, match := range icsiValue.FindAllStringSubmatch(Value(m, name), -1) {
		list, _ := url.PathUnescape(match[1])
		for service := range strings.SplitSeq(list, ",") {
			if strings.EqualFold(strings.TrimSpace(service), ICSI) {
				return ""
			}
		}
	}
	return icsiName + " for MCPTT"
}

// Parts splits a message's body.
func Parts(m sip.Message) (body.Parts, error) { return body.Split(Value(m, "Content-Type"), m.Body()) }

var plainURI = regexp.MustCompile(`^sips?:[\w.+~%!$&'()*=,;?/:@\[\]-]{1,200}$`)

// ParseURI reads a SIP URI of the configuration.
func ParseURI(text string) (uri sip.Uri, err error) {
	if !plainURI.MatchString(text) || sip.ParseUri(text, &uri) != nil || uri.Host == "" {
		return uri, errors.New("want a SIP URI of at most 200 characters, such as sip:name@example.org")
	}
	return uri, nil
}

// SameURI compares two URIs without their parameters.
func SameURI(a, b sip.Uri) bool {
	return a.User == b.User && strings.EqualFold(a.Host, b.Host) && a.Port == b.Port
}
