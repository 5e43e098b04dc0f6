//go:build !unix || aix || solaris

package report

import "os"

// tryLock takes no lock: these systems have none for folders.
func tryLock(*os.File) bool { return true }
