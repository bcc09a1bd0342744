//go:build unix

package e2e

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"gradeline/internal/postgres/pgtest"
)

// binary is the program, installed outside the checkout.
var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "gradeline-e2e")
	if err != nil {
		panic(err)
	}
	install := exec.Command("go", "install", "gradeline/cmd/web")
	install.Env = append(os.Environ(), "GOBIN="+dir)
	if out, err := install.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v: %s", err, out))
	}
	binary = filepath.Join(dir, "web")
	pgtest.Main(m, func() error { return os.RemoveAll(dir) })
}

func command(args ...string) *exec.Cmd {
	cmd := exec.Command(binary, args...)
	cmd.Dir, cmd.Env = filepath.Dir(binary), append(os.Environ(), "DATABASE_URL=")
	return cmd
}

// run returns what a command prints, and fails the test if the command fails.
func run(t *testing.T, input string, args ...string) string {
	t.Helper()
	var problems bytes.Buffer
	cmd := command(args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &problems
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("web %v: %v: %s", args, err, &problems)
	}
	return string(out)
}

type server struct {
	*exec.Cmd
	url string

	mu     sync.Mutex
	output strings.Builder
}

func (s *server) Write(data []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.output.Write(data)
}

// await waits for the server to print something, and returns the pattern's group.
func (s *server) await(t *testing.T, pattern string) string {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(20 * time.Millisecond) {
		s.mu.Lock()
		output := s.output.String()
		s.mu.Unlock()
		if match := regexp.MustCompile(pattern).FindStringSubmatch(output); match != nil {
			return match[1]
		}
		if time.Now().After(deadline) || strings.Contains(output, "error:") {
			t.Fatalf("the server did not print %s:\n%s", pattern, output)
		}
	}
}

// serve starts a server on a data folder, and stops it when the test ends.
func serve(t *testing.T, data string) *server {
	t.Helper()
	s := &server{Cmd: command("--addr", "127.0.0.1:0", "--data", data)}
	s.Stdout, s.Stderr = s, s
	if err := s.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.stop(t) })
	s.url = s.await(t, `is at (\S+)\n`)
	return s
}

func (s *server) stop(t *testing.T) {
	t.Helper()
	if s.ProcessState != nil {
		return
	}
	if err := s.Process.Signal(syscall.SIGTERM); err != nil {
		t.Error(err)
	}
	if err := s.Wait(); err != nil {
		t.Errorf("the server did not stop cleanly: %v\n%s", err, &s.output)
	}
}
