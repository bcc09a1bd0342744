package postgres

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/windows"
)

// identity is empty: on Windows the cluster runs as the current user.
type identity struct{}

func (p *Private) newRunner(bin string) (*runner, error) {
	return &runner{bin: bin, home: p.home()}, os.MkdirAll(p.home(), 0o700)
}

func (*identity) own(string) error { return nil }

// apply keeps Ctrl-C from reaching the program, so that we stop it in order.
func (*identity) apply(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

func (*identity) close() {}

// listenSettings takes a loopback port, which only the password in the data folder opens. It keeps
// the last one while it is free, so that open pools find a restarted server.
func (p *Private) listenSettings(*runner) ([]string, error) {
	last, _ := p.postmaster()
	var config net.ListenConfig
	probe, err := config.Listen(context.Background(), "tcp", "127.0.0.1:"+last.port)
	if err != nil {
		probe, err = config.Listen(context.Background(), "tcp", "127.0.0.1:0")
	}
	if err != nil {
		return nil, fmt.Errorf("find a free port: %w", err)
	}
	_, port, _ := net.SplitHostPort(probe.Addr().String())
	return []string{"listen_addresses=127.0.0.1", "port=" + port}, probe.Close()
}

func (*Private) clientHost(_, address string) string { return address }

func isPostgres(pid int) bool {
	out, err := exec.CommandContext(context.Background(), "tasklist", "/NH", "/FI", "PID eq "+strconv.Itoa(pid)).Output()
	return err == nil && strings.Contains(string(out), "postgres")
}

func (p *Private) interrupt(ctx context.Context, pid int) error {
	bin, err := p.binaries(ctx)
	if err != nil {
		return err
	}
	return exec.CommandContext(ctx, filepath.Join(bin, "pg_ctl"), "kill", "INT", strconv.Itoa(pid)).Run()
}

func freeBytes(dir string) (free uint64, err error) {
	name, err := windows.UTF16PtrFromString(dir)
	if err == nil {
		err = windows.GetDiskFreeSpaceEx(name, &free, nil, nil)
	}
	return free, err
}
