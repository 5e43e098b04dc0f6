package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
)

const clone = "../.."

// manualPage is a page of the manual, taken apart.
type manualPage struct {
	name   string // from the top of the clone
	prose  string // all but the fenced blocks
	blocks []fenced
}

type fenced struct{ language, text string }

var (
	fence      = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```$")
	hasCommand = regexp.MustCompile(`(?m)^(\$ )?(pmrbench|go|make) `)
)

func readManual(t *testing.T) (pages []manualPage) {
	for _, pattern := range []string{"README.md", "docs/*.md", "firmware-notes/*.md"} {
		paths, err := filepath.Glob(filepath.Join(clone, pattern))
		if err != nil || len(paths) == 0 {
			t.Fatalf("no page matches %s: %v", pattern, err)
		}
		for _, path := range paths {
			pages = append(pages, readManualPage(t, path))
		}
	}
	return pages
}

func readManualPage(t *testing.T, path string) manualPage {
	text := contentOf(t, path)
	p := manualPage{name: strings.TrimPrefix(filepath.ToSlash(path), clone+"/"), prose: fence.ReplaceAllString(text, "")}
	for _, m := range fence.FindAllStringSubmatch(text, -1) {
		if m[1] != "go" && hasCommand.MatchString(m[2]) {
			m[1] = "sh" // whatever it is labelled
		}
		if !slices.Contains([]string{"", "text", "sh", "toml", "go", "json"}, m[1]) {
			t.Errorf("%s: no test reads a block of %s", p.name, m[1])
		}
		p.blocks = append(p.blocks, fenced{m[1], m[2]})
	}
	return p
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

var (
	inlineCode = regexp.MustCompile("`([^`]+)`")
	link       = regexp.MustCompile(`\]\(([^)#]*)#?([^)]*)\)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInSlug  = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestManualLinksResolve(t *testing.T) {
	for _, p := range readManual(t) {
		for _, m := range link.FindAllStringSubmatch(inlineCode.ReplaceAllString(p.prose, "code"), -1) {
			target := filepath.Join(clone, p.name)
			if strings.Contains(m[1], "://") {
				continue
			} else if m[1] != "" {
				target = filepath.Join(filepath.Dir(target), m[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s, which does not exist", p.name, m[1])
			} else if m[2] != "" && !slices.Contains(readManualPage(t, target).anchors(), m[2]) {
				t.Errorf("%s links to %s#%s, which is no heading", p.name, m[1], m[2])
			}
		}
	}
}

func (p manualPage) anchors() (slugs []string) {
	for _, m := range heading.FindAllStringSubmatch(p.prose, -1) {
		slugs = append(slugs, strings.ReplaceAll(notInSlug.ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-"))
	}
	return slugs
}

// Commands in running text may be incomplete, so they are checked and not run.
func TestManualMentionsRealCommands(t *testing.T) {
	for _, p := range readManual(t) {
		for _, m := range inlineCode.FindAllStringSubmatch(p.prose, -1) {
			var err error
			switch words := splitWords(strings.TrimPrefix(m[1], "time ")); {
			case len(words) < 2:
			case words[0] == "pmrbench":
				err = checkMention(words[1:])
			case words[0] == "go", words[0] == "make":
				err = checkTool(t, words)
			}
			if err != nil {
				t.Errorf("%s: %s: %v", p.name, m[0], err)
			}
		}
	}
}

func TestManualQuotesTheExample(t *testing.T) {
	blocks := readManualPage(t, clone+"/docs/writing-a-purpose.md").blocks
	quoted := blocks[slices.IndexFunc(blocks, func(b fenced) bool { return b.language == "go" })]
	if !strings.Contains(contentOf(t, clone+"/docs/example/main.go"), quoted.text) {
		t.Errorf("the example does not have:\n%s", quoted.text)
	}
}

var shellWord = regexp.MustCompile(`'[^']*'|\S+`)

func splitWords(line string) (words []string) {
	for _, word := range shellWord.FindAllString(line, -1) {
		words = append(words, strings.Trim(word, "'"))
	}
	return words
}

func findCommand(args []string) (*cobra.Command, []string, error) {
	root := newRootCommand(config.Suites())
	root.InitDefaultCompletionCmd()
	root.InitDefaultVersionFlag()
	cmd, rest, err := root.Find(args)
	cmd.InitDefaultHelpFlag()
	if err == nil && cmd == root && len(rest) > 0 && !strings.HasPrefix(rest[0], "-") {
		err = unknownCommand(root, rest)
	}
	return cmd, rest, err
}

func checkMention(args []string) error {
	cmd, rest, err := findCommand(args)
	for _, word := range rest {
		name, isFlag := strings.CutPrefix(strings.Trim(word, "[]"), "--")
		if name, _, _ = strings.Cut(name, "="); err == nil && isFlag && cmd.Flags().Lookup(name) == nil {
			err = fmt.Errorf("%s has no flag --%s", cmd.Name(), name)
		}
	}
	return err
}

// checkTool looks for the target, packages, tests and benchmarks that a make or go
// command names.
func checkTool(t *testing.T, words []string) error {
	if words[0] == "make" {
		makefile := "\n" + contentOf(t, clone+"/Makefile")
		for _, word := range words[1:] {
			want := "\n" + word + ":"
			if variable, _, ok := strings.Cut(word, "="); ok {
				want = "$(" + variable + ")"
			}
			if !strings.Contains(makefile, want) {
				return fmt.Errorf("the Makefile has no %s", strings.TrimSpace(want))
			}
		}
		return nil
	}
	var source strings.Builder
	for _, word := range words {
		if !strings.HasPrefix(word, "./") {
			continue
		}
		folder, below := strings.CutSuffix(word, "/...")
		files, _ := filepath.Glob(filepath.Join(clone, folder, "*.go"))
		if deeper, _ := filepath.Glob(filepath.Join(clone, folder, "*", "*.go")); below {
			files = append(files, deeper...)
		}
		if len(files) == 0 {
			return fmt.Errorf("no package is at %s", word)
		}
		for _, file := range files {
			source.WriteString(contentOf(t, file))
		}
	}
	for flag, kind := range map[string]string{"-run": "Test", "-bench": "Benchmark", "-fuzz": "Fuzz"} {
		i := slices.Index(words[:len(words)-1], flag)
		if i < 0 || words[i+1] == "^$" {
			continue
		}
		top, _, _ := strings.Cut(strings.ReplaceAll(words[i+1], `\|`, "|"), "/") // a table escapes its bars
		functions := regexp.MustCompile(`func (`+kind+`\w*)`).FindAllStringSubmatch(source.String(), -1)
		if !slices.ContainsFunc(functions, func(m []string) bool { ok, _ := regexp.MatchString(top, m[1]); return ok }) {
			return fmt.Errorf("%s %s matches nothing", flag, top)
		}
	}
	return nil
}
