package lmac

// interleaver has, for each type-3 bit, its place among the type-4 bits.
type interleaver []uint16

func newInterleaver(n int, place func(i int) int) interleaver {
	places := make(interleaver, n)
	for i := range places {
		places[i] = uint16(place(i))
	}
	return places
}

func straight(n int) interleaver {
	return newInterleaver(n, func(i int) int { return i })
}

// blockInterleaver is the standard's (K, a) interleaver (8.2.4.1).
func blockInterleaver(k, a int) interleaver {
	return newInterleaver(k, func(i int) int { return a * (i + 1) % k })
}

// matrixInterleaver writes by rows and reads by columns.
func matrixInterleaver(rows, columns int) interleaver {
	return newInterleaver(rows*columns, func(i int) int { return i%columns*rows + i/columns })
}
