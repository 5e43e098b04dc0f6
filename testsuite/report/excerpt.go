package report

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/pmrbench/pmrbench/internal/view"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// The report's charts are bounded, in bytes of HTML, so that it stays quick to open.
const (
	allCharts = 9 << 20
	oneChart  = 400 << 10
	// rowMarkup is more than the tags of a row and of a gap beside it.
	rowMarkup = 220
	// troubleWeight is how many times a passed purpose's room any other gets.
	troubleWeight = 4
)

// demand is the room that a purpose's whole chart would take.
type demand struct{ size, weight int }

// allot is the largest room for each unit of weight with which all charts fit. What
// the short ones leave goes to the long ones.
func allot(demands []demand) int {
	return sort.Search(oneChart, func(room int) bool {
		total := 0
		for _, d := range demands {
			total += min(d.size, (room+1)*d.weight, oneChart)
		}
		return total > allCharts
	})
}

func rowSize(r view.Row) int {
	const entity = len("&#34;")
	text := r.Time + r.Where + r.Name + r.Fields
	size := rowMarkup + len(text)
	for _, escaped := range []string{"<", ">", "&", "'", `"`, "+"} {
		size += (entity - 1) * strings.Count(text, escaped)
	}
	return size
}

// chartSize stops counting beyond oneChart.
func chartSize(s view.Sequence) int {
	size := 0
	for i := 0; i < s.Len() && size <= oneChart; i++ {
		size += rowSize(s.Row(i))
	}
	return size
}

// chartRow is a row, or stands for some that are left out.
type chartRow struct {
	view.Row
	LeftOut int
}

// excerpt is the rows that matter most and fit the room, in their order.
func excerpt(s view.Sequence, room int) (rows []chartRow) {
	kept := map[int]view.Row{}
	for _, i := range byImportance(s) {
		row := s.Row(i)
		if size := rowSize(row); size > room {
			// Without its fields, a long message does not shut out the failure after it.
			if row.Fields = "(the fields are in the log file)"; rowSize(row) > room {
				break
			}
		}
		kept[i], room = row, room-rowSize(row)
	}
	for i := range s.Len() {
		if row, ok := kept[i]; ok {
			rows = append(rows, chartRow{Row: row})
		} else if last := len(rows) - 1; last >= 0 && rows[last].LeftOut > 0 {
			rows[last].LeftOut++
		} else {
			rows = append(rows, chartRow{view.Row{Phase: s.Phase(i)}, 1})
		}
	}
	return rows
}

// byImportance puts verdicts and what they blame first. The other rows follow by their
// distance from those and from the body's ends, and the body's count as nearer.
func byImportance(s view.Sequence) []int {
	n := s.Len()
	order, rank := make([]int, n), make([]int, n)
	for i := range n {
		order[i], rank[i] = i, n
		switch kind := s.Kind(i); {
		case kind == view.Failure:
			rank[i] = 0
		case kind == view.Doubt, kind == view.Attempt, s.Blamed(i):
			rank[i] = 1
		case i == 0, i == n-1, s.Phase(i) == tp.Body && (s.Phase(i-1) != tp.Body || s.Phase(i+1) != tp.Body):
			rank[i] = 2
		}
	}
	step := func(i int) int {
		if s.Phase(i) == tp.Body {
			return 1
		}
		return 4
	}
	for i := 1; i < n; i++ {
		rank[i] = min(rank[i], max(rank[i-1], 1)+step(i))
	}
	for i := n - 2; i >= 0; i-- {
		rank[i] = min(rank[i], max(rank[i+1], 1)+step(i))
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(rank[a], rank[b]) })
	return order
}
