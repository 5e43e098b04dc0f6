//go:build unix && !aix && !solaris

package report

import (
	"errors"
	"os"
	"syscall"
)

// tryLock reports false if someone else has the lock. The kernel drops it when
// the process ends, so a killed run leaves none behind. A file system without
// locks is used without.
func tryLock(dir *os.File) bool {
	return !errors.Is(syscall.Flock(int(dir.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
