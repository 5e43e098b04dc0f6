// Package codec encodes, decodes and prints PDUs whose layout is written once,
// as struct tags. Fields go on air in the order of the struct, most significant
// bit first.
//
// # Fields
//
// A tag is `pdu:"name,width,options"`; only the name is always needed. A field
// with no tag is ignored, except that the fields of an untagged embedded struct
// count as the outer struct's own.
//
//	unsigned, bool  need a width. JSON shows a bit string beyond 32 bits.
//	_ uint8         a constant: written, skipped unchecked on reading, never shown.
//	struct          its own fields. If it has a width, JSON shows it as one number.
//	bits.String     needs a width, rest, len= or count=.
//	[]struct        needs rest, len= or count=.
//	interface       a nested PDU, one of those given to Define. It needs rest, and
//	                is absent when no bits remain.
//	pointer         an optional number or struct: see flag, type2 and type3=.
//
// # Options
//
//	const=N       the value of a constant; 0 by default.
//	minus1        sent as the value less one.
//	invert        sent and shown with every bit inverted, for reserved bits
//	              whose default is 1.
//	if=x:1|4..6   present only if the earlier field x is present and has one of
//	              these values. Several must all hold. An absent field is not
//	              sent, whatever its value, and is decoded as zero.
//	flag          preceded by a presence bit; nil is absent.
//	rest          runs to the end of the input.
//	len=x-1       as long as the value of the earlier field x, with an optional
//	              offset. Encoding checks that the two agree.
//	count=name:W  preceded by its length in W bits, which encoding works out and
//	              printing shows under that name.
//
// # Optional elements of TETRA layer 3
//
// These follow EN 300 392-2 annex E. The O-bit has no field: it goes before the
// first of them that its conditions allow.
//
//	type2         preceded by a P-bit; nil is absent.
//	type3=ID      a pointer, or a bits.String of any length; nil is absent.
//	type4=ID      a []struct; empty is absent.
//	others        a []Element for the type 3 and 4 elements that no field takes:
//	              unknown ones, repeats and empty lists. It marks where all type 3
//	              and 4 elements go, and without it there is no M-bit.
//
// Type 3 and 4 elements are accepted in any order and sent by rising identifier.
package codec
