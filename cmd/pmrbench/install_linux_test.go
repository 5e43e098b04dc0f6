package main

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/rigtest"
)

// shell runs a command in a folder, and returns its output.
func shell(t testing.TB, folder string, env []string, name string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir, cmd.Env = folder, env
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, out)
	}
	return string(out)
}

// worksAlone runs a purpose of each suite, far from the source and with no environment.
func worksAlone(t *testing.T, binary, version string) {
	t.Helper()
	file, err := elf.Open(binary)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	libraries, _ := file.ImportedLibraries()
	for _, library := range libraries {
		if !regexp.MustCompile(`^(lib(c|m|dl|pthread|resolv)\.so|ld-linux)`).MatchString(library) {
			t.Errorf("%s does not start without %s", binary, library)
		}
	}

	away, bare := t.TempDir(), []string{}
	if got := shell(t, away, bare, binary, "--version"); !regexp.MustCompile("^pmrbench version " + version).MatchString(got) {
		t.Errorf("--version prints %q", got)
	}
	out := shell(t, away, bare, binary, "run", "--out", "out", "TP/MAC/CA-01", "*CM_CA_02", "*/PC/BV/OC-01", "MCPTT/6.1.1.2/TP-01")
	if _, err := os.Stat(filepath.Join(away, "out", "report.html")); err != nil || !strings.Contains(out, "4 passed") {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestGoInstall(t *testing.T) {
	t.Parallel()
	bin := t.TempDir()
	shell(t, "../..", append(os.Environ(), "GOBIN="+bin), "go", "install", "./cmd/pmrbench")
	worksAlone(t, filepath.Join(bin, "pmrbench"), `\S+`)
}

func TestMakeDist(t *testing.T) {
	rigtest.Require(t, "make", "dpkg-deb")
	t.Parallel()
	dist := t.TempDir()
	shell(t, "../..", nil, "make", "dist", "DIST="+dist, "VERSION=v1.2.3")
	shell(t, dist, nil, "sh", "-c", "mkdir archive && tar -xzf pmrbench-1.2.3-*.tar.gz -C archive --strip-components 1 && dpkg-deb -x pmrbench_1.2.3_*.deb deb")
	for _, top := range []string{filepath.Join(dist, "archive"), filepath.Join(dist, "deb", "usr")} {
		worksAlone(t, filepath.Join(top, "bin", "pmrbench"), `1\.2\.3`)
		for file, want := range map[string]string{
			"man/man1/pmrbench.1.gz":                      `\-\-transmit`,
			"bash-completion/completions/pmrbench":        "__start_pmrbench",
			"zsh/vendor-completions/_pmrbench":            "#compdef",
			"fish/vendor_completions.d/pmrbench.fish":     "complete -c pmrbench",
			"doc/pmrbench/docs/prometheus/dashboard.json": "pmrbench_burst_timing_error_symbols",
			"doc/pmrbench/copyright":                      "==== github.com/spf13/cobra",
		} {
			if !strings.Contains(shell(t, top, nil, "zcat", "-f", "share/"+file), want) {
				t.Errorf("%s/share/%s lacks %q", top, file, want)
			}
		}
	}
}
