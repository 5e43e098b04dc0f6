package soapytest

import (
	"bytes"
	"crypto/sha256"
	_ "embed" // for the module's source
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

//go:embed testdata/module.cpp
var source []byte

// Require builds the module, and makes it the only one that libSoapySDR sees,
// in this process and its children. Every test that may reach the library must
// call it first. Without g++ and SoapySDR's headers the test is skipped, or
// fails if PMRBENCH_REQUIRE_TOOLS is set.
func Require(t testing.TB) {
	t.Helper()
	if missing := tools(); missing != nil && os.Getenv("PMRBENCH_REQUIRE_TOOLS") == "" {
		t.Skip(missing)
	}
	if _, err := install(); err != nil {
		t.Fatal(err)
	}
}

// Env is what a child process needs if it does not inherit the environment.
func Env(t testing.TB) []string {
	t.Helper()
	Require(t)
	dir, _ := install()
	return []string{rootVariable + "=" + dir, pathVariable + "=" + filepath.Join(dir, "modules")}
}

const rootVariable, pathVariable = "SOAPY_SDR_ROOT", "SOAPY_SDR_PLUGIN_PATH"

var tools = sync.OnceValue(func() error {
	if !withCgo {
		return errors.New("the SoapySDR tests need cgo")
	}
	probe := exec.Command("g++", "-E", "-x", "c", "-")
	probe.Stdin = strings.NewReader("#include <SoapySDR/Version.h>\n")
	if err := probe.Run(); err != nil {
		return fmt.Errorf("the SoapySDR tests need the packages g++ and libsoapysdr-dev: %w", err)
	}
	return nil
})

// install keeps the module in the user's cache, since it takes seconds to build.
var install = sync.OnceValues(func() (string, error) {
	if err := tools(); err != nil {
		return "", err
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	dir := filepath.Join(cache, "pmrbench", fmt.Sprintf("soapytest-%.8x", sha256.Sum256(source)))
	modules := filepath.Join(dir, "modules")
	if err := errors.Join(os.Setenv(rootVariable, dir), os.Setenv(pathVariable, modules), os.MkdirAll(modules, 0o700)); err != nil {
		return "", err
	}
	module := filepath.Join(modules, "libsoapytest.so")
	if _, err := os.Stat(module); err == nil {
		return dir, nil
	}
	// Another package's tests may be building it too.
	draft := filepath.Join(dir, fmt.Sprint("draft-", os.Getpid()))
	build := exec.Command("g++", "-std=c++17", "-O2", "-shared", "-fPIC", "-o", draft, "-x", "c++", "-", "-lSoapySDR")
	build.Stdin = bytes.NewReader(source)
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the SoapySDR test module: %w\n%s", err, out)
	}
	return dir, os.Rename(draft, module)
})
