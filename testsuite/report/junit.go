package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

type junitRoot struct {
	XMLName xml.Name `xml:"testsuites"`
	junitHead
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	junitHead
	Cases []junitCase `xml:"testcase"`
}

type junitHead struct {
	Name     string  `xml:"name,attr"`
	Tests    int     `xml:"tests,attr"`
	Failures int     `xml:"failures,attr"`
	Errors   int     `xml:"errors,attr"`
	Skipped  int     `xml:"skipped,attr"`
	Time     seconds `xml:"time,attr"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    seconds       `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Type    string `xml:"type,attr,omitempty"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

type seconds float64

func (s seconds) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "%.3f", float64(s)), nil }

func writeJUnit(w io.Writer, r Run) error {
	root := junitRoot{junitHead: junitHead{Name: "pmrbench"}}
	for _, result := range r.rows() {
		suite := console.Line(result.Suite)
		i := slices.IndexFunc(root.Suites, func(s junitSuite) bool { return s.Name == suite })
		if i < 0 {
			i = len(root.Suites)
			root.Suites = append(root.Suites, junitSuite{junitHead: junitHead{Name: suite}})
		}
		c := newJUnitCase(result)
		root.count(c)
		root.Suites[i].count(c)
		root.Suites[i].Cases = append(root.Suites[i].Cases, c)
	}
	data, err := xml.MarshalIndent(root, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, data)
	}
	return err
}

func newJUnitCase(r Result) junitCase {
	c := junitCase{
		Name:  console.Line(r.ID),
		Class: console.Line(r.Suite + "." + r.group()),
		Time:  seconds(r.AirSeconds),
	}
	reason := console.Line(r.Reason)
	problem := &junitProblem{Type: string(r.Verdict), Message: reason, Text: reason}
	switch r.Verdict {
	case tp.Pass:
	case tp.Fail:
		c.Failure = problem
	case tp.Skipped:
		c.Skipped = &junitProblem{Message: reason}
	default:
		// JUnit has no open verdict, and CI systems show a skip as harmless.
		problem.Message = string(r.Verdict) + ": " + reason
		c.Error = problem
	}
	var output strings.Builder
	for _, item := range [][2]string{
		{"title", r.Title}, {"ref", r.Ref}, {"phase", string(r.Phase)},
		{"basis", string(r.Basis)}, {"notes", strings.Join(r.Notes, "; ")},
	} {
		if item[1] != "" {
			fmt.Fprintf(&output, "%s: %s\n", item[0], console.Line(item[1]))
		}
	}
	c.Output = output.String()
	return c
}

func (h *junitHead) count(c junitCase) {
	h.Tests++
	h.Time += c.Time
	switch {
	case c.Failure != nil:
		h.Failures++
	case c.Error != nil:
		h.Errors++
	case c.Skipped != nil:
		h.Skipped++
	}
}
