// Package tsdu holds the messages of the TETRAPOL application layer
// (PAS 0001-3-2). A message is a plain struct. How it goes on air is data, a
// [Definition], so that whoever holds the specification can replace the codes,
// values and layouts that had to be invented here.
//
// # Layouts
//
// A layout lists what follows the code, most significant bit first. Names are
// the struct's fields in snake case. A field that is left out is not sent, and
// is read as zero. The last octet is padded, and octets left over are ignored.
//
//	cause:8           a number, or octets, of that many bits
//	data:*            octets, to the end
//	channel           an element, which has a layout of its own
//	0:4  0xFF:8       a constant, which is not checked on reading
//	pad               zeros up to the next octet
//	groups:12  cells  a list of numbers or elements, to the end
//	#groups:4         the length of that list, which then ends by it
//	runs..0           a list of elements that ends with that octet
//	{ mode=8 ... }    only if an earlier field has, or with != has not, that value
//	[ 0x83 ... ]      an optional element, after its identifier octet
//	< ... >           preceded by its length in octets, in one octet
package tsdu
