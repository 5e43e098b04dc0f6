package runner

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var listed = []tp.Suite{
	{Name: "tetra", Cases: []tp.Case{{ID: "TP/MAC/CA-01"}, {ID: "TP/MAC/BV/RA-01"}, {ID: "TP/LLC/CA/BA-01"}, {ID: "TP/LLC/CA/BA-02"}, {ID: "TP/LLC/CAT-01"}}},
	{Name: "dmo", Cases: []tp.Case{{ID: "DMO_MSMS_MAC_CA_01"}}},
	{Name: "mcptt"},
}

func ids(cases []Case) []string {
	var list []string
	for _, c := range cases {
		list = append(list, c.ID)
	}
	return list
}

func TestSelect(t *testing.T) {
	for _, c := range []struct{ suite, patterns, want string }{
		{"", "tp/mac/ca-01", "TP/MAC/CA-01"},
		{"", "TP/LLC/CA", "TP/LLC/CA/BA-01 TP/LLC/CA/BA-02"},
		{"", "TP/LLC/CA/BA", "TP/LLC/CA/BA-01 TP/LLC/CA/BA-02"},
		{"", "TP/MAC/", "TP/MAC/CA-01 TP/MAC/BV/RA-01"},
		{"", "TP/MAC/*", "TP/MAC/CA-01 TP/MAC/BV/RA-01"},
		{"", "TP/*/BV", "TP/MAC/BV/RA-01"},
		{"", "*/b?-0[2-9]", "TP/LLC/CA/BA-02"},
		{"", "dmo_msms", "DMO_MSMS_MAC_CA_01"},
		{"", "TP/LLC/CAT-01 TP/MAC/CA TP/MAC/CA-01", "TP/MAC/CA-01 TP/LLC/CAT-01"},
		{"DMO", "", "DMO_MSMS_MAC_CA_01"},

		{"", "TP/MA", `no purpose matches "TP/MA"; did you mean TP/MAC?`},
		{"", "TP/MAC TP/LLC/CA/BA-03", `no purpose matches "TP/LLC/CA/BA-03"; did you mean TP/LLC/CA/BA-01 or TP/LLC/CA/BA-02?`},
		{"", "ra-01", `no purpose matches "ra-01"; did you mean TP/MAC/BV/RA-01?`},
		{"dmo", "TP/LLC", `no purpose of suite dmo matches "TP/LLC"; "pmrbench list" shows them all`},
		{"", "TP/[", `pattern "TP/[" is not a valid glob`},
		{"mcptt", "", "suite mcptt has no purposes yet"},
		{"dmr", "", `unknown suite "dmr": the suites are tetra, dmo, mcptt`},
	} {
		cases, err := Select(listed, c.suite, strings.Fields(c.patterns))
		got := strings.Join(ids(cases), " ")
		if err != nil {
			got = err.Error()
		}
		if got != c.want {
			t.Errorf("suite %q, patterns %q:\ngot  %s\nwant %s", c.suite, c.patterns, got, c.want)
		}
	}
}

func TestSharesAreDisjointCompleteAndEven(t *testing.T) {
	all, err := Select(listed, "", nil)
	if err != nil {
		t.Fatal(err)
	}
	for n := 1; n <= len(all)+1; n++ {
		var joined []string
		for i := 1; i <= n; i++ {
			share, err := shard(all, fmt.Sprintf("%d/%d", i, n))
			if err != nil || len(share) > (len(all)+n-1)/n {
				t.Errorf("share %d/%d has %d cases, error %v", i, n, len(share), err)
			}
			joined = append(joined, ids(share)...)
		}
		if !slices.Equal(slices.Sorted(slices.Values(joined)), slices.Sorted(slices.Values(ids(all)))) {
			t.Errorf("%d shares hold %v", n, joined)
		}
	}
	for _, bad := range []string{"0/2", "3/2", "1/0", "-1/2", "2", "a/b", "1/2/3"} {
		if _, err := shard(all, bad); err == nil {
			t.Errorf("shard %q was accepted", bad)
		}
	}
}
