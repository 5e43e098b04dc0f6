package aka

import (
	"crypto/md5"
	"crypto/subtle"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// DigestAlgorithm is the name of RFC 3310's digest.
const DigestAlgorithm = "AKAv1-MD5"

// Digest is the value of an Authorization or WWW-Authenticate header.
type Digest struct {
	Username, Realm, URI, Nonce string
	Response, Algorithm         string
	QOP, NC, CNonce             string
	AUTS                        string
}

type parameter struct {
	name   string
	value  *string
	quoted bool
}

func (d *Digest) parameters() []parameter {
	return []parameter{
		{"username", &d.Username, true}, {"realm", &d.Realm, true}, {"uri", &d.URI, true}, {"nonce", &d.Nonce, true},
		{"response", &d.Response, true}, {"algorithm", &d.Algorithm, false},
		{"qop", &d.QOP, false}, {"nc", &d.NC, false}, {"cnonce", &d.CNonce, true}, {"auts", &d.AUTS, true},
	}
}

var (
	nextParameter = regexp.MustCompile(`^\s*([\w-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,"]*))\s*(?:,|$)`)
	quotedPair    = regexp.MustCompile(`\\(.)`)
	escape        = strings.NewReplacer(`\`, `\\`, `"`, `\"`)
)

// ParseDigest reads a header's value, and skips the parameters that it does not know.
func ParseDigest(header string) (Digest, error) {
	var d Digest
	scheme, rest, _ := strings.Cut(strings.TrimSpace(header), " ")
	if !strings.EqualFold(scheme, "Digest") {
		return d, errors.New("the authentication scheme is not Digest")
	}
	for rest != "" {
		match := nextParameter.FindStringSubmatch(rest)
		if match == nil {
			return Digest{}, errors.New("the digest's parameters are malformed")
		}
		for _, p := range d.parameters() {
			if strings.EqualFold(p.name, match[1]) {
				*p.value = quotedPair.ReplaceAllString(match[2], "$1") + match[3]
			}
		}
		rest = rest[len(match[0]):]
	}
	return d, nil
}

// Challenge is the value of WWW-Authenticate.
func (d Digest) Challenge() string {
	return fmt.Sprintf(`Digest realm="%s",nonce="%s",algorithm=%s,qop="%s"`, escape.Replace(d.Realm), d.Nonce, DigestAlgorithm, d.QOP)
}

// Credentials is the value of Authorization.
func (d Digest) Credentials() string {
	var parts []string
	for _, p := range d.parameters() {
		switch {
		case *p.value == "" && p.name != "nonce" && p.name != "response":
		case p.quoted:
			parts = append(parts, p.name+`="`+escape.Replace(*p.value)+`"`)
		default:
			parts = append(parts, p.name+"="+*p.value)
		}
	}
	return "Digest " + strings.Join(parts, ",")
}

func hash(parts ...string) string {
	return fmt.Sprintf("%x", md5.Sum([]byte(strings.Join(parts, ":"))))
}

// Compute is the response to a request, with all octets of RES as the password.
func (d Digest) Compute(res []byte, method string, body []byte) string {
	ha1, ha2 := hash(d.Username, d.Realm, string(res)), hash(method, d.URI)
	if d.QOP == "auth-int" {
		ha2 = hash(method, d.URI, hash(string(body)))
	}
	if d.QOP == "" {
		return hash(ha1, d.Nonce, ha2)
	}
	return hash(ha1, d.Nonce, d.NC, d.CNonce, d.QOP, ha2)
}

// Verify reports whether the digest holds the right response.
func (d Digest) Verify(res []byte, method string, body []byte) bool {
	return subtle.ConstantTimeCompare([]byte(strings.ToLower(d.Response)), []byte(d.Compute(res, method, body))) == 1
}
