// Package polprofile holds everything about the TETRAPOL air interface that a
// lab can replace from a file, and knows which parts are still pmrbench's own
// invention.
package polprofile

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// Profile is one reading of the air interface. It does not change once it is made.
type Profile struct {
	MAC   polmac.Parameters
	Link  pollink.Parameters
	Codec *tsdu.Codec

	definitions tsdu.Definitions
	timers      []timer
	tables      []*table // their entries point into this Profile
}

// table is one TOML table.
type table struct {
	name, help string
	invented   bool // the built-in values are
	marked     bool // the file says that its own values are
	entries    []*entry
	validate   func() error // may be nil
	line       int          // where the file last set something in it
}

// entry is one key of a table.
type entry struct {
	key, help string
	value     reflect.Value
	line      int // where the file set it, or 0
}

// The tables that other packages ask about.
const (
	accessTable   = "access"
	burstTable    = "burst"
	linkTable     = "link"
	timerTable    = "timers"
	carrierTable  = "carriers"
	elementTable  = "elements"
	valuesPrefix  = "values."
	messagePrefix = "tsdu."
)

// fixed is what the layers below the application read too, as it is seen on air.
var fixed = []string{"D_SYSTEM_INFO", "D_TTI_ASSIGNMENT", "tti"}

// BuiltIn is the profile of a bench with no profile file.
func BuiltIn() *Profile {
	p := &Profile{
		MAC: polmac.DefaultParameters(), Link: pollink.DefaultParameters(), Codec: tsdu.Default(),
		definitions: tsdu.BuiltIn(), timers: slices.Clone(timers),
	}
	// A table is checked after the ones that it contains.
	p.addParameters(burstTable, "The uplink's bursts (PAS 0001-2).", &p.MAC.Burst)
	p.addParameters(accessTable, "Uplink access and paging (PAS 0001-3-3). Times are in frames of 20 ms.", &p.MAC)
	p.addParameters(linkTable, "Link and transport (PAS 0001-3-3).", &p.Link)
	t := p.add(timerTable, "The terminal's application timers (PAS 0001-3-1), from 1s to 24h.", true)
	for i := range p.timers {
		t.add(string(p.timers[i].name), p.timers[i].help, &p.timers[i].value)
	}
	p.addDefinitions()
	return p
}

func (p *Profile) add(name, help string, invented bool) *table {
	t := &table{name: name, help: help, invented: invented}
	p.tables = append(p.tables, t)
	return t
}

func (t *table) add(key, help string, pointer any) {
	t.entries = append(t.entries, &entry{key: key, help: help, value: reflect.ValueOf(pointer).Elem()})
}

func (p *Profile) addParameters(name, help string, parameters interface{ Validate() error }) {
	t := p.add(name, help, true)
	t.validate = parameters.Validate
	for field, value := range reflect.ValueOf(parameters).Elem().Fields() {
		if value.Kind() != reflect.Struct {
			t.add(field.Tag.Get("toml"), field.Tag.Get("help"), value.Addr().Interface())
		}
	}
}

func (p *Profile) addDefinitions() {
	d := &p.definitions
	carriers := p.add(carrierTable, "The TPDU that carries each TSDU: DU, CR, CC, DT, DR, FDR or DC.", true)
	for _, v := range d.Values {
		t := p.add(valuesPrefix+v.Name, "", v.Invented)
		for i := range v.Values {
			t.add(v.Values[i].Word, "", &v.Values[i].OnAir)
		}
	}
	elements := p.add(elementTable, "The layouts of the elements that TSDUs share.", false)
	for i, e := range d.Elements {
		if !slices.Contains(fixed, e.Name) {
			elements.add(e.Name, "", &d.Elements[i].Layout)
		}
	}
	for i, m := range d.TSDUs {
		if slices.Contains(fixed, m.Name) {
			continue
		}
		carriers.add(m.Name, "", &d.TSDUs[i].Carrier)
		t := p.add(messagePrefix+m.Name, "", m.Invented)
		t.add("code", "", &d.TSDUs[i].Code)
		t.add("layout", "", &d.TSDUs[i].Layout)
	}
}

// table and entry give nil for what does not exist.
func (p *Profile) table(name string) *table {
	if i := slices.IndexFunc(p.tables, func(t *table) bool { return t.name == name }); i >= 0 {
		return p.tables[i]
	}
	return nil
}

func (t *table) entry(key string) *entry {
	if i := slices.IndexFunc(t.entries, func(e *entry) bool { return e.key == key }); i >= 0 {
		return t.entries[i]
	}
	return nil
}

// ours reports whether the table's value for key, or with no key any of its
// values, is invented. It no longer is once a file gives it, unmarked.
func (t *table) ours(key string) bool {
	return slices.ContainsFunc(t.entries, func(e *entry) bool {
		return (key == "" || e.key == key) && (t.marked || t.invented && e.line == 0)
	})
}

// invented words a note for a verdict, if that part of a table is invented.
func (p *Profile) invented(name, key, what string) []string {
	if t := p.table(name); t == nil || !t.ours(key) {
		return nil
	}
	return []string{fmt.Sprintf("invented: %s (profile table [%s])", what, name)}
}

// InventedUplink says what is still invented of that which every exchange with a terminal needs.
func (p *Profile) InventedUplink() []string {
	return slices.Concat(
		p.invented(burstTable, "", "the uplink's bursts"),
		p.invented(accessTable, "", "uplink access"),
		p.invented(linkTable, "", "the link and transport parameters"),
	)
}

// InventedIn says what is still invented about m.
func (p *Profile) InventedIn(m tsdu.TSDU) []string {
	name := tsdu.Name(m)
	notes := slices.Concat(
		p.invented(carrierTable, name, "which TPDU carries which TSDU"),
		p.invented(messagePrefix+name, "", "the coding of "+name),
	)
	for _, part := range p.Codec.Parts(m) {
		notes = slices.Concat(notes,
			p.invented(valuesPrefix+part, "", "the values of "+part), p.invented(elementTable, part, "the layout of "+part))
	}
	return notes
}

// InventedTimer says so if the timer's value is still invented.
func (p *Profile) InventedTimer(t Timer) []string {
	return p.invented(timerTable, string(t), "the value of "+string(t))
}

// Duration is a timer's value.
func (p *Profile) Duration(t Timer) time.Duration {
	return p.timers[slices.IndexFunc(p.timers, func(d timer) bool { return d.name == t })].value
}

// Shortest is the value of the shortest timer.
func (p *Profile) Shortest() time.Duration {
	return slices.MinFunc(p.timers, func(a, b timer) int { return cmp.Compare(a.value, b.value) }).value
}
