package postgres

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/jackc/pgx/v5"
)

const superuser = "gradeline"

// Private is a hold on the PostgreSQL cluster in a data folder. Several processes may hold it at
// once: the first starts it and the last to let go stops it.
type Private struct {
	dir        string
	disposable bool
	// holders is locked, shared, by each process that uses the cluster. The system releases it if one is killed.
	holders *flock.Flock
}

// OpenPrivate starts the cluster in a data folder unless it is running, and creates it on first use.
func OpenPrivate(ctx context.Context, dir string) (*Private, error) { return open(ctx, dir, false) }

// OpenDisposable is OpenPrivate without durability, for tests.
func OpenDisposable(ctx context.Context, dir string) (*Private, error) { return open(ctx, dir, true) }

func open(ctx context.Context, dir string, disposable bool) (*Private, error) {
	dir, err := filepath.Abs(dir)
	if err == nil {
		err = os.MkdirAll(dir, 0o700)
	}
	if err != nil {
		return nil, fmt.Errorf("make the data folder: %w", err)
	}
	p := &Private{dir: dir, disposable: disposable, holders: flock.New(filepath.Join(dir, "holders.lock"))}
	if err := p.exclusively(ctx, p.holders.RLock); err != nil {
		return nil, err
	}
	if err := p.Ensure(ctx); err != nil {
		return nil, errors.Join(err, p.holders.Close())
	}
	return p, nil
}

// Ensure starts the cluster if it is not running.
func (p *Private) Ensure(ctx context.Context) error {
	return p.exclusively(ctx, func() error {
		if _, running := p.postmaster(); running {
			// One that is shutting down will be gone in a moment, and is then started afresh.
			if err := p.awaitReady(ctx, func() bool { _, running := p.postmaster(); return running }); !errors.Is(err, errStopped) {
				return err
			}
		}
		return p.start(ctx)
	})
}

// Close lets go of the cluster, and stops it if no other process holds it.
func (p *Private) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	return p.exclusively(ctx, func() error {
		if err := p.holders.Unlock(); err != nil {
			return err
		}
		if last, err := p.holders.TryLock(); !last {
			return err
		}
		return errors.Join(p.stop(ctx), p.holders.Close())
	})
}

// exclusively runs work while no other process is starting or stopping the cluster.
func (p *Private) exclusively(ctx context.Context, work func() error) error {
	lock := flock.New(filepath.Join(p.dir, "control.lock"))
	if _, err := lock.TryLockContext(ctx, pollInterval); err != nil {
		return fmt.Errorf("lock the data folder %s: %w", p.dir, err)
	}
	return errors.Join(work(), lock.Close())
}

const pollInterval = 20 * time.Millisecond

// home is the one folder that PostgreSQL's own user may enter.
func (p *Private) home() string { return filepath.Join(p.dir, "postgres") }

func (p *Private) cluster() string { return filepath.Join(p.home(), "cluster") }

// postmaster is what a running cluster says of itself in postmaster.pid.
type postmaster struct {
	pid        int
	port, host string
}

func (p *Private) postmaster() (postmaster, bool) {
	data, err := os.ReadFile(filepath.Join(p.cluster(), "postmaster.pid"))
	lines := strings.Split(strings.ReplaceAll(string(data), "\r", ""), "\n")
	pid, _ := strconv.Atoi(lines[0])
	if err != nil || pid <= 0 {
		return postmaster{}, false
	}
	found := postmaster{pid: pid}
	if len(lines) > 5 {
		found.port, found.host = lines[3], p.clientHost(lines[4], lines[5])
	}
	return found, isPostgres(pid)
}

// URL is the address of a database in the cluster.
func (p *Private) URL(database string) string {
	running, _ := p.postmaster()
	password, _ := os.ReadFile(filepath.Join(p.home(), "password")) // without it, connecting gives the error
	query := url.Values{"host": {running.host}, "port": {running.port}, "sslmode": {"disable"}}
	address := url.URL{Scheme: "postgres", User: url.UserPassword(superuser, string(password)), Path: "/" + database}
	// libpq's syntax has no "+" for a space.
	return address.String() + "?" + strings.ReplaceAll(query.Encode(), "+", "%20")
}

var errStopped = errors.New("PostgreSQL stopped")

func (p *Private) awaitReady(ctx context.Context, alive func() bool) error {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Minute) // long enough for crash recovery
	defer cancel()
	for alive() {
		err := errors.New("it has not opened its socket")
		if running, _ := p.postmaster(); running.host != "" {
			var conn *pgx.Conn
			if conn, err = pgx.Connect(ctx, p.URL("postgres")); err == nil {
				return conn.Close(ctx)
			}
			// Only one that is starting, stopping or out of connections is worth waiting for.
			if state := code(err); state != "" && state != "53300" && !strings.HasPrefix(state, "57P") {
				return p.refusal(err.Error())
			}
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("the private database is not answering: %w", err)
		case <-time.After(pollInterval):
		}
	}
	return errStopped
}

// refusal explains a cluster that will not serve, by what it said unless the disk is the cause.
func (p *Private) refusal(said string) error {
	if p.Full() {
		return fmt.Errorf("the private database cannot run, because the disk that holds %s is full. Free some space there", p.dir)
	}
	return fmt.Errorf("the private database did not start:\n%s", said)
}

// Exists reports whether a data folder has a cluster.
func Exists(dir string) bool {
	_, err := os.Stat((&Private{dir: dir}).cluster())
	return !errors.Is(err, fs.ErrNotExist)
}

// FreeBytes is the space left for the cluster on its disk.
func (p *Private) FreeBytes() (uint64, error) { return freeBytes(p.dir) }

// Full reports whether the disk lacks room for PostgreSQL's next file of write-ahead log, without which it stops.
func (p *Private) Full() bool {
	const logFile = 16 << 20
	free, err := p.FreeBytes()
	return err == nil && free < logFile
}

// Dir is the data folder.
func (p *Private) Dir() string { return p.dir }
