package network

import (
	"os"
	"os/exec"
	"runtime"
	"syscall"

	"scribblecut/internal/safefile"
)

const (
	tunables = "GLIBC_TUNABLES"
	// glibc drops the tunables of a privileged program, so they cannot show that it has been restarted.
	restarted = "SCRIBBLECUT_RESTARTED"
)

// RestartWithHugePages replaces the process with one whose malloc asks for huge pages, which glibc can be told only at the start.
// The runtime takes over a gigabyte from it, and the faults of small pages can take longer than the network does.
// It must be called before anything is read or written. It returns if this is that process, or if there can be none.
func RestartWithHugePages() {
	if os.Getenv(restarted) != "" {
		_, _ = os.Unsetenv(restarted), os.Unsetenv(tunables) // so that no other program inherits them
		return
	}
	_, isUsersOwn := os.LookupEnv(tunables)
	program, err := os.Executable()
	if !canRun || runtime.GOOS != "linux" || isUsersOwn || err != nil || !wasCalledDirectly(program) {
		return
	}
	environment := append(os.Environ(), restarted+"=1", tunables+"=glibc.malloc.hugetlb=1")
	_ = syscall.Exec(program, os.Args, environment) // a refusal only costs speed
}

// wasCalledDirectly is false under a loader, which would take the program's arguments for its own.
func wasCalledDirectly(program string) bool {
	path, _ := exec.LookPath(os.Args[0]) // empty if there is none
	return safefile.Same(path, program)
}
