package aka

import (
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/vectors"
)

type testSet struct {
	k, rand, op, opc string
	sqn              SQN
	amf              AMF
	outputs          string // f1, f1*, f2, f5 and f5*
}

// The test sets 1 to 6 of TS 35.207.
var testSets = []testSet{
	{"465b5ce8b199b49faa5f0a2ee238a6bc", "23553cbe9637a89d218ae64dae47bf35", "cdc202d5123e20f62b6d676ac72cb318", "cd63cb71954a9f4e48a5994e37a02baf",
		0xff9bb4d0b607, 0xb9b9, "4a9ffac354dfafb3 01cfaf9ec4e871e9 a54211d5e3ba50bf aa689c648370 451e8beca43b"},
	{"0396eb317b6d1c36f19c1c84cd6ffd16", "c00d603103dcee52c4478119494202e8", "ff53bade17df5d4e793073ce9d7579fa", "53c15671c60a4b731c55b4a441c0bde2",
		0xfd8eef40df7d, 0xaf17, "5df5b31807e258b0 a8c016e51ef4a343 d3a628ed988620f0 c47783995f72 30f1197061c1"},
	{"fec86ba6eb707ed08905757b1bb44b8f", "9f7c8d021accf4db213ccff0c7f71a6a", "dbc59adcb6f9a0ef735477b7fadf8374", "1006020f0a478bf6b699f15c062e42b3",
		0x9d0277595ffc, 0x725c, "9cabc3e99baf7281 95814ba2b3044324 8011c48c0c214ed2 33484dc2136b deacdd848cc6"},
	{"9e5944aea94b81165c82fbf9f32db751", "ce83dbc54ac0274a157c17f80d017bd6", "223014c5806694c007ca1eeef57f004f", "a64a507ae1a2a98bb88eb4210135dc87",
		0x0b604a81eca8, 0x9e09, "74a58220cba84c49 ac2cc74a96871837 f365cd683cd92e96 f0b9c08ad02e 6085a86c6f63"},
	{"4ab1deb05ca6ceb051fc98e77d026a84", "74b0cd6031a1c8339b2b6ce2b8c4a186", "2d16c5cd1fdf6b22383584e3bef2a8d8", "dcf07cbd51855290b92a07a9891e523e",
		0xe880a1b580b6, 0x9f07, "49e785dd12626ef2 9e85790336bb3fa2 5860fc1bce351e7e 31e11a609118 fe2555e54aa9"},
	{"6c38a116ac280c454f59332ee35c8c4f", "ee6466bc96202c5a557abbeff8babf63", "1ba00a1a7c6700ac8c3ff3e96ad08725", "3803ef5363b947c6aaa225e58fae3934",
		0x414b98222181, 0x4464, "078adfb488241a57 80246b8d0186bcf1 16c8233f05a0ac28 45b0f69ab06c 1f53cd2b1113"},
}

func key(text string) Key {
	k, err := ParseKey(text)
	if err != nil {
		panic(err)
	}
	return k
}

func (s testSet) algorithm() Algorithm { return Milenage(key(s.k), key(s.opc)) }

func TestMilenage(t *testing.T) {
	for i, s := range testSets {
		a, r := s.algorithm(), RAND(key(s.rand))
		macA, macS := a.f1(r, s.sqn, s.amf)
		res, ak, akStar := a.f2(r)
		if got := fmt.Sprintf("%x %x %x %x %x", macA, macS, res, ak, akStar); got != s.outputs || OPc(key(s.k), key(s.op)) != key(s.opc) {
			t.Errorf("set %d: got %s, want %s, and the set's OPc", i+1, got, s.outputs)
		}
	}
}

// The figures are osmo-auc-gen's.
func TestChallengeAndResynchronisation(t *testing.T) {
	r := RAND(key(testSets[0].rand))
	for _, c := range []struct {
		algorithm        Algorithm
		sqn              SQN
		amf              AMF
		nonce, res, auts string
	}{
		{testSets[0].algorithm(), 0xff9bb4d0b607, 0xb9b9,
			"I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=", "a54211d5e3ba50bf", "451e8beca57bf78ff8360042d90b"},
		{XOR(key("000102030405060708090a0b0c0d0e0f"), 16), 0x20, 0x8000,
			"I1U8vpY3qJ0hiuZNrke/Nb2SMq6aCYAAI1Q+vZISLpo=", "23543ebd9232ae9a2983ec46a24ab13a", "bd9232ae9b6923543ebd9372ae9a"},
	} {
		if nonce, res := c.algorithm.Challenge(r, c.sqn, c.amf); nonce != c.nonce || hex.EncodeToString(res) != c.res {
			t.Errorf("challenge: got %s and %x, want %s and %s", nonce, res, c.nonce, c.res)
		}
		if res, sqn, err := c.algorithm.Answer(c.nonce); err != nil || sqn != c.sqn || hex.EncodeToString(res) != c.res {
			t.Errorf("answer: got %x, %x, %v", res, sqn, err)
		}
		raw, _ := hex.DecodeString(c.auts)
		want := base64.StdEncoding.EncodeToString(raw)
		if got, err := c.algorithm.AUTS(c.nonce, 0x140); err != nil || got != want {
			t.Errorf("AUTS: got %s, %v, want %s", got, err, want)
		}
		if sqn, err := c.algorithm.Resynchronise(c.nonce, want); err != nil || sqn != 0x140 {
			t.Errorf("resynchronised to %x, %v", sqn, err)
		}
		other := testSets[1].algorithm()
		_, _, errAnswer := other.Answer(c.nonce)
		if _, err := other.Resynchronise(c.nonce, want); !errors.Is(err, ErrMAC) || !errors.Is(errAnswer, ErrMAC) {
			t.Errorf("with another key: %v and %v", errAnswer, err)
		}
	}
}

func TestDigestVectors(t *testing.T) {
	for _, v := range vectors.Rows[struct {
		Name, Method, Body, Authorization string
		Set                               int `json:"test_set"`
		Expect                            struct {
			Valid    bool
			Response string
		}
	}](t, "mcptt/aka-digest.jsonl") {
		d, err := ParseDigest(v.Authorization)
		if err != nil {
			t.Fatalf("%s: %v", v.Name, err)
		}
		res, _, err := testSets[v.Set-1].algorithm().Answer(d.Nonce)
		if got := d.Compute(res, v.Method, []byte(v.Body)); err != nil || got != v.Expect.Response {
			t.Errorf("%s: got %s, %v, want %s", v.Name, got, err, v.Expect.Response)
		}
		if d.Verify(res, v.Method, []byte(v.Body)) != v.Expect.Valid {
			t.Errorf("%s: valid is not %v", v.Name, v.Expect.Valid)
		}
		for parameter := range strings.SplitSeq(strings.TrimPrefix(v.Authorization, "Digest "), ",") {
			if !strings.Contains(d.Credentials(), parameter) {
				t.Errorf("%s: %s is not written", v.Name, parameter)
			}
		}
	}
}

func TestKeysDoNotPrint(t *testing.T) {
	k := key(strings.Repeat("ab", 16))
	holder := struct {
		K Key
		A Algorithm
	}{k, Milenage(k, k)}
	encoded, _ := json.Marshal(holder)
	_, err := ParseKey("abababab")
	text := fmt.Sprintf("%v %+v %#v %x %d %s %v", holder, holder, holder, k, k, encoded, err)
	if strings.Contains(text, "abababab") || strings.Contains(text, "171 171") || strings.Contains(text, "171,") || strings.Contains(text, "0xab,") {
		t.Errorf("the key shows in %s", text)
	}
}

func FuzzDigest(f *testing.F) {
	babble.Add(f, `Digest username="a\"b", nonce="I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=",auts="AAAA",qop=auth`)
	f.Fuzz(func(t *testing.T, header string) {
		d, err := ParseDigest(header)
		if err != nil {
			return
		}
		a := testSets[2].algorithm()
		if _, err := a.Resynchronise(d.Nonce, d.AUTS); err == nil {
			t.Errorf("%q resynchronises with no key", header)
		}
	})
}
