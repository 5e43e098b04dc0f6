// Package aka is the authentication and key agreement of TS 33.102, 6.3, as SIP
// carries it (RFC 3310). It derives no cipher or integrity key, since nothing
// here is protected.
package aka

import (
	"crypto/subtle"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
)

// Key is K, OP or OPc. It does not print.
type Key [16]byte

// ParseKey reads 32 hexadecimal digits. Its error does not repeat them.
func ParseKey(text string) (Key, error) {
	b, err := hex.DecodeString(text)
	if err != nil || len(b) != len(Key{}) {
		return Key{}, errors.New("want 32 hexadecimal digits")
	}
	return Key(b), nil
}

// Format hides the key from every verb.
func (Key) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, "[key]") }

// MarshalText hides the key from encoders.
func (Key) MarshalText() ([]byte, error) { return []byte("[key]"), nil }

type (
	// RAND is the random part of a challenge.
	RAND [16]byte
	// SQN is a sequence number of 48 bits.
	SQN uint64
	// AMF is the authentication management field.
	AMF uint16
)

// Algorithm is a subscriber's authentication functions, with their keys.
type Algorithm struct {
	// Closures keep the keys out of reach of any printer.
	f1 func(RAND, SQN, AMF) (macA, macS []byte)
	f2 func(RAND) (res, ak, akStar []byte) // with f5 and f5*
}

const (
	sqnSize   = 6
	macSize   = 8
	nonceSize = len(RAND{}) + sqnSize + 2 + macSize
)

// ErrMAC means that the other side does not hold the same keys.
var ErrMAC = errors.New("the message authentication code is wrong")

func sqnAndAMF(sqn SQN, amf AMF) []byte {
	return binary.BigEndian.AppendUint64(nil, uint64(sqn)<<16|uint64(amf))
}

func (s SQN) conceal(ak []byte) []byte { return xor(sqnAndAMF(s, 0)[:sqnSize], ak) }

func reveal(concealed, ak []byte) SQN {
	return SQN(binary.BigEndian.Uint64(append([]byte{0, 0}, xor(concealed, ak)...)))
}

// xor is as long as the shorter operand.
func xor(a, b []byte) []byte {
	out := make([]byte, min(len(a), len(b)))
	subtle.XORBytes(out, a, b)
	return out
}

// Challenge returns the nonce for the network to send, and the RES to expect.
func (a Algorithm) Challenge(r RAND, sqn SQN, amf AMF) (nonce string, res []byte) {
	res, ak, _ := a.f2(r)
	mac, _ := a.f1(r, sqn, amf)
	autn := slices.Concat(sqn.conceal(ak), sqnAndAMF(sqn, amf)[sqnSize:], mac)
	return base64.StdEncoding.EncodeToString(append(r[:], autn...)), res
}

func splitNonce(nonce string) (r RAND, autn []byte, err error) {
	b, err := base64.StdEncoding.DecodeString(nonce)
	if err != nil || len(b) < nonceSize {
		return r, nil, errors.New("the nonce is not RAND and AUTN in base64")
	}
	return RAND(b), b[len(r):nonceSize], nil
}

// Answer is the USIM's side of a challenge. The caller judges whether the
// sequence number is fresh.
func (a Algorithm) Answer(nonce string) (res []byte, sqn SQN, err error) {
	r, autn, err := splitNonce(nonce)
	if err != nil {
		return nil, 0, err
	}
	res, ak, _ := a.f2(r)
	sqn = reveal(autn[:sqnSize], ak)
	mac, _ := a.f1(r, sqn, AMF(binary.BigEndian.Uint16(autn[sqnSize:])))
	if subtle.ConstantTimeCompare(mac, autn[sqnSize+2:]) != 1 {
		return nil, 0, ErrMAC
	}
	return res, sqn, nil
}

// AUTS is what a USIM answers to a stale challenge: its own sequence number, in base64.
func (a Algorithm) AUTS(nonce string, own SQN) (string, error) {
	r, _, err := splitNonce(nonce)
	if err != nil {
		return "", err
	}
	_, _, ak := a.f2(r)
	_, mac := a.f1(r, own, 0)
	return base64.StdEncoding.EncodeToString(append(own.conceal(ak), mac...)), nil
}

// Resynchronise returns the USIM's sequence number from its answer to the nonce.
func (a Algorithm) Resynchronise(nonce, auts string) (SQN, error) {
	r, _, err := splitNonce(nonce)
	if err != nil {
		return 0, err
	}
	b, err := base64.StdEncoding.DecodeString(auts)
	if err != nil || len(b) != sqnSize+macSize {
		return 0, errors.New("AUTS is not 14 octets in base64")
	}
	_, _, ak := a.f2(r)
	sqn := reveal(b[:sqnSize], ak)
	if _, mac := a.f1(r, sqn, 0); subtle.ConstantTimeCompare(mac, b[sqnSize:]) != 1 {
		return 0, ErrMAC
	}
	return sqn, nil
}
