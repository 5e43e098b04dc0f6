package aka

import (
	"crypto/aes"
	"slices"
)

func (k Key) encrypt(block []byte) []byte {
	cipher, _ := aes.NewCipher(k[:]) // only a key of another size is refused
	out := make([]byte, aes.BlockSize)
	cipher.Encrypt(out, block)
	return out
}

func rotate(b []byte, bits int) []byte { return slices.Concat(b[bits/8:], b[:bits/8]) }

// OPc derives the subscriber's variant of the operator's key.
func OPc(k, op Key) Key { return Key(xor(k.encrypt(op[:]), op[:])) }

// Milenage is the algorithm of TS 35.206, 4.1.
func Milenage(k, opc Key) Algorithm {
	temp := func(r RAND) []byte { return k.encrypt(xor(r[:], opc[:])) }
	out := func(r RAND, rotation int, constant byte) []byte {
		in := rotate(xor(temp(r), opc[:]), rotation)
		in[15] ^= constant
		return xor(k.encrypt(in), opc[:])
	}
	return Algorithm{
		f1: func(r RAND, sqn SQN, amf AMF) (macA, macS []byte) {
			in1 := slices.Repeat(sqnAndAMF(sqn, amf), 2)
			out1 := xor(k.encrypt(xor(temp(r), rotate(xor(in1, opc[:]), 64))), opc[:])
			return out1[:macSize], out1[macSize:]
		},
		f2: func(r RAND) (res, ak, akStar []byte) {
			out2 := out(r, 0, 1)
			return out2[8:], out2[:sqnSize], out(r, 96, 8)[:sqnSize]
		},
	}
}

// XOR is the algorithm of the test USIM (TS 34.108, 8.1.2), whose RES has from 4
// to 16 octets. It hides nothing: a challenge gives much of K away.
func XOR(k Key, resLength int) Algorithm {
	return Algorithm{
		f1: func(r RAND, sqn SQN, amf AMF) (macA, macS []byte) {
			mac := xor(xor(k[:], r[:]), sqnAndAMF(sqn, amf))
			return mac, mac
		},
		f2: func(r RAND) (res, ak, akStar []byte) {
			x := xor(k[:], r[:])
			return x[:min(max(resLength, 4), len(x))], x[3:9], x[3:9]
		},
	}
}
