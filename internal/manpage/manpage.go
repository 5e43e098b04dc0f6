// Package manpage writes one manual page for a command and all below it, from
// their help texts.
package manpage

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
)

// Write prints the page in roff.
func Write(w io.Writer, root *cobra.Command) error {
	var page strings.Builder
	fmt.Fprintf(&page, ".TH %s 1 \"\" \"%s %s\"\n", strings.ToUpper(root.Name()), root.Name(), root.Version)
	fmt.Fprintf(&page, ".SH NAME\n%s \\- %s\n", root.Name(), escape(root.Short))
	fmt.Fprintf(&page, ".SH DESCRIPTION\n.nf\n%s\n.fi\n.SH COMMANDS\n", escape(root.Long))
	commands(&page, root)
	fmt.Fprintf(&page, ".SH SEE ALSO\nThe manual in /usr/share/doc/%s, or in the folder docs of the archive.\n", root.Name())
	_, err := io.WriteString(w, page.String())
	return err
}

func commands(page *strings.Builder, parent *cobra.Command) {
	for _, c := range parent.Commands() {
		if !c.IsAvailableCommand() || c.Name() == "completion" {
			continue
		}
		fmt.Fprintf(page, ".SS %s\n.nf\n", escape(c.UseLine()))
		if c.Long == "" {
			fmt.Fprintln(page, escape(c.Short+"."))
		}
		for _, text := range []string{c.Long, c.Example, c.LocalFlags().FlagUsagesWrapped(78)} {
			if text != "" {
				fmt.Fprintf(page, ".PP\n%s\n", escape(strings.TrimRight(text, "\n")))
			}
		}
		page.WriteString(".fi\n")
		commands(page, c)
	}
}

// escape keeps roff from reading text as requests, or typesetting what is to be typed.
func escape(text string) string {
	return `\&` + strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "\n", "\n\\&").Replace(text)
}
