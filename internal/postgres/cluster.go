package postgres

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

// major is the version that made the cluster, or 0 if there is no cluster yet.
func (p *Private) major() (int, error) {
	data, err := os.ReadFile(filepath.Join(p.cluster(), "PG_VERSION"))
	if _, statErr := os.Stat(p.cluster()); errors.Is(statErr, fs.ErrNotExist) {
		return 0, nil
	}
	major, _ := strconv.Atoi(strings.TrimSpace(string(data)))
	if err != nil || major == 0 {
		return 0, errors.Join(fmt.Errorf("%s is not a PostgreSQL cluster that this user can read, and has not been touched", p.cluster()), err)
	}
	return major, nil
}

func (p *Private) binaries(ctx context.Context) (string, error) {
	major, err := p.major()
	if err != nil {
		return "", err
	}
	return findBinaries(ctx, major, filepath.Join(p.home(), "download"))
}

func (p *Private) start(ctx context.Context) error {
	bin, err := p.binaries(ctx)
	if err != nil {
		return err
	}
	run, err := p.newRunner(bin)
	if err != nil {
		return err
	}
	defer run.close()
	if _, err := os.Stat(p.cluster()); errors.Is(err, fs.ErrNotExist) {
		if err := p.create(ctx, run); err != nil {
			return err
		}
	}
	// After kill -9 the old server's children linger for a moment, and a new one refuses to start beside them.
	for range 50 {
		if err = p.launch(ctx, run); !errors.Is(err, errStopped) {
			return err
		}
		if log := p.logTail(); !strings.Contains(log, "pre-existing shared memory") {
			break
		}
		time.Sleep(10 * pollInterval)
	}
	return p.refusal(p.logTail())
}

// create builds the cluster beside its place and then moves it in, so that an interruption leaves none.
func (p *Private) create(ctx context.Context, run *runner) error {
	password, fresh := filepath.Join(p.home(), "password"), filepath.Join(p.home(), "unfinished")
	if err := errors.Join(os.RemoveAll(fresh), os.WriteFile(password, []byte(rand.Text()), 0o600), run.own(password)); err != nil {
		return fmt.Errorf("prepare the private database: %w", err)
	}
	args := []string{
		"--pgdata", filepath.Join(run.home, "unfinished"), "--username", superuser, "--pwfile", filepath.Join(run.home, "password"),
		"--auth", "scram-sha-256", "--encoding", "UTF8", "--locale", "C", "--data-checksums",
	}
	if p.disposable {
		args = append(args, "--no-sync")
	}
	if out, err := run.command(ctx, "initdb", args...).CombinedOutput(); err != nil {
		return fmt.Errorf("create the private database: %w\n%s", err, out)
	}
	return os.Rename(fresh, p.cluster())
}

func (p *Private) launch(ctx context.Context, run *runner) error {
	listen, err := p.listenSettings(run)
	if err != nil {
		return err
	}
	// The caller has seen that its process is gone, which PostgreSQL cannot tell of a zombie or a reused number.
	if err := os.Remove(filepath.Join(p.cluster(), "postmaster.pid")); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	settings := append([]string{"max_connections=200", "log_checkpoints=off", "jit=off"}, listen...)
	if p.disposable {
		settings = append(settings, "fsync=off", "full_page_writes=off")
	}
	args := []string{"-D", filepath.Join(run.home, "cluster")}
	for _, setting := range settings {
		args = append(args, "-c", setting)
	}
	log, err := os.OpenFile(p.logPath(), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	// The server outlives this call, and this process too if another still holds it.
	server := run.command(context.WithoutCancel(ctx), "postgres", args...)
	server.Stdout, server.Stderr = log, log
	if err := errors.Join(server.Start(), log.Close()); err != nil {
		return fmt.Errorf("start the private database: %w", err)
	}
	var exited atomic.Bool
	go func() {
		_ = server.Wait() // its log says why
		exited.Store(true)
	}()
	return p.awaitReady(ctx, func() bool { return !exited.Load() })
}

func (p *Private) stop(ctx context.Context) error {
	running, ok := p.postmaster()
	if !ok {
		return nil
	}
	if err := p.interrupt(ctx, running.pid); err != nil {
		return fmt.Errorf("stop the private database: %w", err)
	}
	for ok && ctx.Err() == nil {
		time.Sleep(pollInterval)
		_, ok = p.postmaster()
	}
	return ctx.Err()
}

func (p *Private) logPath() string { return filepath.Join(p.dir, "postgres.log") }

func (p *Private) logTail() string {
	data, _ := os.ReadFile(p.logPath()) // an empty tail is all that can be said without it
	lines := strings.Split(strings.TrimSpace(string(data)), "\n")
	return strings.Join(lines[max(0, len(lines)-5):], "\n")
}

// runner runs PostgreSQL's programs as the user who owns the cluster.
type runner struct {
	// bin and home are paths as those programs can reach them.
	bin, home string
	identity
}

func (r *runner) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, filepath.Join(r.bin, program), args...)
	cmd.Dir = string(filepath.Separator)
	// PGPORT and its kin are meant for some other server.
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "PG") {
			cmd.Env = append(cmd.Env, variable)
		}
	}
	r.apply(cmd)
	return cmd
}
