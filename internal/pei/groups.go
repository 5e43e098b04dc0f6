package pei

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/phy/ident"
)

// The group types of +CTGS (6.15.6).
const (
	noGroup  = 0
	selected = 1
	scanned  = 2 // at the first of its priorities
)

type groupInUse struct {
	kind int
	gssi ident.SSI
}

// setGroup attaches or detaches one group. +CTGS replaces the whole set, so it
// reads that first.
func setGroup(gssi ident.SSI, attach bool) step {
	return func(ctx context.Context, s *session) error {
		answer, err := s.command(ctx, "AT+CTGS?")
		if err != nil {
			return orAnother(err)
		}
		groups := slices.DeleteFunc(groupsIn(answer), func(g groupInUse) bool { return g.gssi == gssi })
		switch {
		case attach && len(groups) == 0:
			groups = append(groups, groupInUse{selected, gssi})
		case attach:
			groups = append(groups, groupInUse{scanned, gssi})
		case len(groups) == 0:
			groups = append(groups, groupInUse{noGroup, gssi})
		}
		var fields []string
		for _, g := range groups {
			fields = append(fields, fmt.Sprintf("%d,%d", g.kind, g.gssi))
		}
		return orAnother(s.start(ctx, "AT+CTGS="+strings.Join(fields, ",")))
	}
}

// groupsIn reads the answer to +CTGS?, which has a line for each group.
func groupsIn(answer []string) (groups []groupInUse) {
	for _, text := range answer {
		if l := parseLine(text); l.name == "+CTGS" && l.number(0) > noGroup && len(groups) < maxKept {
			if g := (groupInUse{l.number(0), l.ssi(1)}); g.gssi != 0 && !slices.Contains(groups, g) {
				groups = append(groups, g)
			}
		}
	}
	return groups
}
