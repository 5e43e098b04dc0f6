// Package body reads and writes what MCPTT carries in SIP and HTTP messages:
// multipart bodies, and the XML documents of TS 24.379 and TS 24.484.
package body

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"slices"
	"strings"
)

// The media types.
const (
	TypeSDP           = "application/sdp"
	TypeInfo          = "application/vnd.3gpp.mcptt-info+xml"
	typeInitialConfig = "application/vnd.3gpp.mcptt-ue-init-config+xml"
	typeSettings      = "application/poc-settings+xml"
	TypePresence      = "application/pidf+xml"
	TypeMIKEY         = "application/mikey"
)

// Part is a whole body, or one part of a multipart one.
type Part struct {
	Type string
	Data []byte
}

// Parts is the content of a message.
type Parts []Part

const maxParts = 16

// Split returns the parts of a body, each with its bare media type in lower case.
func Split(contentType string, data []byte) (Parts, error) {
	if len(data) == 0 {
		return nil, nil
	}
	mediaType, parameters, err := mime.ParseMediaType(contentType)
	if err != nil {
		return nil, fmt.Errorf("Content-Type: %w", err)
	}
	if !strings.HasPrefix(mediaType, "multipart/") {
		return Parts{{mediaType, data}}, nil
	}
	var parts Parts
	for reader := multipart.NewReader(bytes.NewReader(data), parameters["boundary"]); len(parts) <= maxParts; {
		part, err := reader.NextRawPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a body that was cut short
			return parts, nil
		}
		var content []byte
		if err == nil {
			content, err = io.ReadAll(part)
		}
		if err != nil {
			return nil, fmt.Errorf("part %d of the body: %w", len(parts)+1, err)
		}
		mediaType, _, _ := strings.Cut(part.Header.Get("Content-Type"), ";")
		parts = append(parts, Part{strings.ToLower(strings.TrimSpace(mediaType)), content})
	}
	return nil, errors.New("the body has too many parts")
}

// Find returns the first part of that type.
func (ps Parts) Find(mediaType string) ([]byte, bool) {
	for _, p := range ps {
		if p.Type == mediaType {
			return p.Data, true
		}
	}
	return nil, false
}

// Join makes one body of the parts. A single part stays as it is.
func (ps Parts) Join() Part {
	if len(ps) == 1 {
		return ps[0]
	}
	boundary := "mcptt"
	for slices.ContainsFunc(ps, func(p Part) bool { return bytes.Contains(p.Data, []byte("--"+boundary)) }) {
		boundary += "x"
	}
	var b []byte
	for _, p := range ps {
		b = fmt.Appendf(b, "--%s\r\nContent-Type: %s\r\n\r\n%s\r\n", boundary, p.Type, p.Data)
	}
	return Part{"multipart/mixed;boundary=" + boundary, fmt.Appendf(b, "--%s--\r\n", boundary)}
}
