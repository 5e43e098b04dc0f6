package polprofile

import (
	"crypto/sha256"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
)

const header = `# The TETRAPOL profile, in the form that the key tetrapol.profile loads.
#
# A table with "invented = true" holds pmrbench's own guesses, and every verdict
# that uses it is provisional. Put in the values of the specification and remove
# that line. A file may leave out any table or key: the built-in one then stays,
# and stays invented if it was.
#
# A code is two hexadecimal digits, one for a code of 4 bits, or "" for a TSDU
# that is only an empty TPDU. A layout lists what follows the code:
#
#   cause:8           a number, or octets, of that many bits
#   data:*            octets, to the end
#   channel           an element, from the table [elements]
#   0:4  0xFF:8       a constant, which is not checked on reading
#   pad               zeros up to the next octet
#   groups:12  cells  a list of numbers or elements, to the end
#   #groups:4         the length of that list, which then ends by it
#   runs..0           a list of elements that ends with that octet
#   { mode=8 ... }    only if an earlier field has, or with != has not, that value
#   [ 0x83 ... ]      an optional element, after its identifier octet
#   < ... >           preceded by its length in octets, in one octet
`

// Write prints the whole profile as a file that Parse reads.
func (p *Profile) Write(w io.Writer) error {
	var file strings.Builder
	file.WriteString(header)
	for _, t := range p.tables {
		fmt.Fprintf(&file, "\n[%s]\n", t.name)
		if t.help != "" {
			fmt.Fprintf(&file, "# %s\n", t.help)
		}
		if t.ours("") {
			fmt.Fprintf(&file, "%s = true\n", mark)
		}
		for _, e := range t.entries {
			if e.help != "" {
				fmt.Fprintf(&file, "# %s\n", e.help)
			}
			fmt.Fprintf(&file, "%s = %s\n", e.key, e.literal())
		}
	}
	_, err := io.WriteString(w, file.String())
	return err
}

// Digest differs between two profiles if a value does, or whether it is invented.
// How their files were typed makes no difference.
func (p *Profile) Digest() string {
	var all []byte
	for _, t := range p.tables {
		for _, e := range t.entries {
			all = fmt.Appendln(all, t.name, e.key, e.literal(), t.ours(e.key))
		}
	}
	return fmt.Sprintf("%.8x", sha256.Sum256(all))
}

func (e *entry) literal() string {
	switch v := e.value.Interface().(type) {
	case time.Duration:
		return strconv.Quote(v.String())
	case uint8:
		return fmt.Sprintf("0x%02X", v)
	case int, bool:
		return fmt.Sprint(v)
	}
	return strconv.Quote(strings.Join(strings.Fields(e.value.String()), " "))
}
