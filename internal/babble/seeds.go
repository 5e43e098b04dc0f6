package babble

import (
	"flag"
	"fmt"
	"hash/fnv"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// Add is f.Add for the arguments and for some mutations of their texts and octets,
// so that a plain go test runs a fuzz target as a seeded property test.
func Add(f *testing.F, args ...any) {
	f.Helper()
	f.Add(args...)
	hash := fnv.New64()
	size, _ := fmt.Fprint(hash, args...)    // a hash takes anything
	mutations := min(40, 1+16_000/(1+size)) // long inputs are slow ones
	if flag.Lookup("test.fuzz").Value.String() != "" {
		mutations = 0 // the fuzzer makes better ones
	}
	s := New(hash.Sum64())
	for range mutations {
		mutated := slices.Clone(args)
		for i, arg := range args {
			switch arg := arg.(type) {
			case string:
				mutated[i] = string(s.Text([]byte(arg)))
			case []byte:
				mutated[i] = Pick(s, s.Text(arg), s.Mutate(bits.Unpack(arg)).Pack())
			}
		}
		f.Add(mutated...)
	}
}

// SeedRapid fixes the seed of rapid's tests, which is random by default. Call it from
// init; -rapid.seed=0 brings the random one back.
func SeedRapid() {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
}
