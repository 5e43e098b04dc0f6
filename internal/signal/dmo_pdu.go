package signal

import (
	"fmt"
	"io"
	"strings"

	"github.com/pmrbench/pmrbench/internal/dmmonitor"
	"github.com/pmrbench/pmrbench/mac/dmmac"
)

func (d Dissection) dmo(stdout io.Writer) error {
	data, err := d.bits()
	if err != nil {
		return err
	}
	ch, err := d.directChannel(len(data))
	if err != nil {
		return err
	}
	// SCH/H begins with ten zeros, and STCH, which is as long, almost never does.
	if d.Channel == "" && ch == dmmac.SCHH && data[:10].Uint() != 0 {
		ch = dmmac.STCH
	}
	r := new(dmmac.Reader).Read(dmmac.Block{Channel: ch, Bits: data})
	p := newPrinter(stdout, d.JSON)
	p.printDirect(r, dmmonitor.Dissect(r), moment{}, place{})
	return p.flush()
}

// directChannel is that of --channel, or else the first of this length.
func (d Dissection) directChannel(length int) (dmmac.Channel, error) {
	var names, sizes []string
	for ch := dmmac.SCHS; ch <= dmmac.TCHSHalf; ch++ {
		named := strings.EqualFold(strings.ReplaceAll(d.Channel, "-", " "), ch.String())
		switch {
		case ch.Bits() == length && (named || d.Channel == ""):
			return ch, nil
		case named:
			return 0, fmt.Errorf("a block of %v has %d bits, not %d", ch, ch.Bits(), length)
		}
		names, sizes = append(names, ch.String()), append(sizes, fmt.Sprintf("%v has %d", ch, ch.Bits()))
	}
	if d.Channel != "" {
		return 0, fmt.Errorf("--channel %q does not exist on dmo: use %s", d.Channel, strings.Join(names, ", "))
	}
	return 0, fmt.Errorf("no block of dmo has %d bits: %s", length, strings.Join(sizes, ", "))
}
