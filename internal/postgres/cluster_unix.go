//go:build unix

package postgres

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
)

// identity is who PostgreSQL runs as. It is empty unless we are root, which PostgreSQL refuses.
type identity struct {
	credential *syscall.Credential
	// folder is the open home folder. Through it that user reaches the cluster even below a
	// folder that only root may enter, without anyone's permissions being widened.
	folder *os.File
}

const inheritedHome = "/proc/self/fd/3"

func (p *Private) newRunner(bin string) (*runner, error) {
	r := &runner{bin: bin, home: p.home()}
	if err := os.MkdirAll(p.home(), 0o700); err != nil || os.Geteuid() != 0 {
		return r, err
	}
	var err error
	if r.credential, err = unprivileged(p.cluster()); err != nil {
		return nil, err
	}
	if err := filepath.WalkDir(p.home(), func(path string, _ fs.DirEntry, err error) error { return errors.Join(err, r.own(path)) }); err != nil {
		return nil, fmt.Errorf("hand the cluster to an unprivileged user: %w", err)
	}
	if runtime.GOOS == "linux" {
		r.home, r.bin = inheritedHome, strings.Replace(bin, p.home(), inheritedHome, 1)
		r.folder, err = os.Open(p.home())
	}
	return r, err
}

// unprivileged picks the cluster's present owner, or else a system account.
func unprivileged(cluster string) (*syscall.Credential, error) {
	if info, err := os.Stat(cluster); err == nil {
		if stat, ok := info.Sys().(*syscall.Stat_t); ok && stat.Uid != 0 {
			return &syscall.Credential{Uid: stat.Uid, Gid: stat.Gid}, nil
		}
	}
	for _, name := range []string{"postgres", "nobody"} {
		if account, err := user.Lookup(name); err == nil {
			uid, uidErr := strconv.ParseUint(account.Uid, 10, 32)
			gid, gidErr := strconv.ParseUint(account.Gid, 10, 32)
			return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, errors.Join(uidErr, gidErr)
		}
	}
	return nil, errors.New("PostgreSQL does not run as root, and there is no postgres or nobody account: run Gradeline as an ordinary user")
}

func (i *identity) own(path string) error {
	if i.credential == nil {
		return nil
	}
	return os.Lchown(path, int(i.credential.Uid), int(i.credential.Gid))
}

// apply also gives the program its own session, so that Ctrl-C reaches only us and we stop it in order.
func (i *identity) apply(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Credential: i.credential}
	if i.folder != nil {
		cmd.ExtraFiles = []*os.File{i.folder}
	}
}

func (i *identity) close() {
	if i.folder != nil {
		_ = i.folder.Close() // only read from
	}
}

// listenSettings opens no TCP port, only a socket in a folder that others cannot enter.
func (p *Private) listenSettings(run *runner) ([]string, error) {
	const longestSocketFolder = 80 // a socket's whole path must fit in about 104 bytes
	seen, folder := run.home, p.home()
	if len(folder) > longestSocketFolder || strings.ContainsAny(folder, `,"`) {
		folder = fmt.Sprintf("/tmp/gradeline-%.8x", sha256.Sum256([]byte(folder)))
		seen = folder
		// Mkdir fails if anyone else holds the name, so the folder is certain to be ours.
		if err := errors.Join(os.RemoveAll(folder), os.Mkdir(folder, 0o700)); err != nil {
			return nil, fmt.Errorf("make a folder for the database's socket: %w", err)
		}
		if err := run.own(folder); err != nil {
			return nil, err
		}
	}
	if err := os.Remove(filepath.Join(folder, ".s.PGSQL.5432.lock")); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return []string{"listen_addresses=", "port=5432", "unix_socket_permissions=0700", `unix_socket_directories="` + seen + `"`}, nil
}

func (p *Private) clientHost(socketFolder, _ string) string {
	return strings.Replace(socketFolder, inheritedHome, p.home(), 1)
}

// isPostgres tells a live server from a zombie, and from another program that has its number.
func isPostgres(pid int) bool {
	if runtime.GOOS == "linux" {
		stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		_, state, named := strings.Cut(string(stat), " (postgres) ")
		return err == nil && named && !strings.HasPrefix(state, "Z")
	}
	name, err := exec.CommandContext(context.Background(), "ps", "-o", "comm=", "-p", strconv.Itoa(pid)).Output()
	return err == nil && strings.Contains(string(name), "postgres")
}

// interrupt asks for PostgreSQL's fast shutdown.
func (p *Private) interrupt(_ context.Context, pid int) error {
	return syscall.Kill(pid, syscall.SIGINT)
}

func freeBytes(dir string) (uint64, error) {
	var disk syscall.Statfs_t
	err := syscall.Statfs(dir, &disk)
	return disk.Bavail * uint64(disk.Bsize), err
}
