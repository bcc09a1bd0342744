package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/term"

	"github.com/gradeline-water/gradeline/internal/app"
	"github.com/gradeline-water/gradeline/internal/backup"
	"github.com/gradeline-water/gradeline/internal/catalogue"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/units"
)

type backupCommands struct {
	Backup  backupCommand  `cmd:"" help:"Copy the whole office to a file, while people work."`
	Restore restoreCommand `cmd:"" help:"Bring a backup into an empty database."`
}

type backupCommand struct {
	dataFlags
	File string `arg:"" help:"The file to write, or - for standard output."`
}

func (c *backupCommand) Run() error {
	config, err := c.config()
	if err != nil {
		return err
	}
	// A mistyped folder must not be given a cluster.
	if config.DatabaseURL == "" && !postgres.Exists(config.DataDir) {
		return fmt.Errorf("there is no office in %s. Name its folder with --data, or set DATABASE_URL", config.DataDir)
	}
	return using(config, app.OpenDatabase, func(ctx context.Context, d *app.Database) error {
		var m *backup.Manifest
		err := replaceFile(c.File, func(w io.Writer) (err error) {
			m, err = backup.Write(ctx, d.Pool, w)
			return err
		})
		if err != nil {
			return fmt.Errorf("no backup was written to %s: %w", c.File, err)
		}
		fmt.Fprintln(os.Stderr, "Backed up", contents(m))
		return nil
	})
}

func contents(m *backup.Manifest) string {
	count := func(noun string) string { return units.Plural(int(m.Rows(noun+"s")), noun) }
	return fmt.Sprintf("%s, %s and %s, as of %s UTC", count("project"), count("revision"), count("user"), m.TakenAt.Format(time.DateTime))
}

// replaceFile leaves any file of that name as it was until the new one is whole and on the disk. Only its owner may read it.
func replaceFile(name string, write func(io.Writer) error) error {
	if name == "-" {
		if term.IsTerminal(int(os.Stdout.Fd())) {
			return errors.New("standard output is a terminal")
		}
		return write(os.Stdout)
	}
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		pipe, err := os.OpenFile(name, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(pipe), pipe.Close())
	}
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	file, err := os.CreateTemp(filepath.Dir(name), filepath.Base(name)+".*.unfinished")
	if err != nil {
		return err
	}
	if err = write(file); err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(file.Name(), name)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	if folder, err := os.Open(filepath.Dir(name)); err == nil {
		_ = folder.Sync() // not every system can
		return folder.Close()
	}
	return nil
}

type restoreCommand struct {
	dataFlags
	File  string `arg:"" help:"The backup, or - for standard input."`
	Check bool   `help:"Only check that the file is whole."`
}

func (c *restoreCommand) Run() error {
	config, err := c.config()
	if err != nil {
		return err
	}
	return rereadable(c.File, func(file *os.File, size int64) error {
		checked, err := backup.Open(file, size)
		if err != nil {
			return fmt.Errorf("%s: %w", c.File, err)
		}
		if c.Check {
			fmt.Fprintln(os.Stderr, "The backup is whole, with", contents(&checked.Manifest))
			return nil
		}
		return using(config, app.OpenDatabase, func(ctx context.Context, d *app.Database) error {
			leftOut, err := checked.Restore(ctx, d.Pool)
			for _, table := range leftOut {
				fmt.Fprintf(os.Stderr, "Left out the table %q, which is not Gradeline's\n", table)
			}
			if err != nil {
				return err
			}
			fmt.Fprintln(os.Stderr, "Restored", contents(&checked.Manifest))
			// An old backup has old presets, and a server that is running already would not upgrade them.
			_, err = catalogue.Open(ctx, d.Pool)
			return err
		})
	})
}

// rereadable opens a file to be read more than once, which for a pipe takes a temporary copy.
func rereadable(name string, read func(file *os.File, size int64) error) (err error) {
	source := os.Stdin
	if name != "-" {
		if source, err = os.Open(name); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, source.Close()) }()
	}
	if info, err := source.Stat(); err == nil && info.Mode().IsRegular() {
		return read(source, info.Size())
	}
	copied, err := os.CreateTemp("", "gradeline-restore")
	if err != nil {
		return err
	}
	size, err := io.Copy(copied, source)
	if err == nil {
		err = read(copied, size)
	}
	return errors.Join(err, copied.Close(), os.Remove(copied.Name()))
}
