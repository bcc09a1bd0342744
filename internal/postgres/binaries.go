package postgres

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"time"

	embedded "github.com/fergusstrange/embedded-postgres/v2"
)

var usualFolders = []string{
	"/usr/lib/postgresql/*/bin", "/usr/pgsql-*/bin", "/usr/local/pgsql/bin",
	"/opt/homebrew/opt/postgresql*/bin", "/usr/local/opt/postgresql*/bin", "/Applications/Postgres.app/Contents/Versions/*/bin",
	`C:\Program Files\PostgreSQL\*\bin`,
}

var downloadable = map[int]embedded.PostgresVersion{15: embedded.V15, 16: embedded.V16, 17: embedded.V17, 18: embedded.V18}

const downloadedMajor = 17

// findBinaries returns the folder of PostgreSQL's programs of a major version, or for 0 the newest.
func findBinaries(ctx context.Context, major int, cache string) (string, error) {
	best, bestMajor := "", 0
	for _, folder := range installedFolders() {
		if found := majorOf(ctx, folder); found >= oldestMajor && found > bestMajor && (major == 0 || found == major) {
			best, bestMajor = folder, found
		}
	}
	if best != "" {
		return best, nil
	}
	if major == 0 {
		folder, err := download(ctx, downloadedMajor, cache)
		if err != nil {
			return "", fmt.Errorf("PostgreSQL is not installed, and downloading it failed (%w). Install it with: %s", err, installCommand())
		}
		return folder, nil
	}
	folder, err := download(ctx, major, cache)
	if err != nil {
		return "", fmt.Errorf("the data folder was made by PostgreSQL %d, which is not installed (%w). It has not been touched: install that version", major, err)
	}
	return folder, nil
}

func installedFolders() []string {
	var folders []string
	if path, err := exec.LookPath("pg_ctl"); err == nil {
		if target, err := filepath.EvalSymlinks(path); err == nil {
			folders = append(folders, filepath.Dir(target))
		}
	}
	for _, pattern := range usualFolders {
		matches, _ := filepath.Glob(pattern) // fails only on a malformed pattern
		folders = append(folders, matches...)
	}
	return folders
}

var versionLine = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// majorOf is 0 for a folder without a server, such as a client-only installation.
func majorOf(ctx context.Context, folder string) int {
	out, err := exec.CommandContext(ctx, filepath.Join(folder, "postgres"), "--version").Output()
	match := versionLine.FindSubmatch(out)
	if err != nil || match == nil {
		return 0
	}
	major, _ := strconv.Atoi(string(match[1]))
	return major
}

func download(ctx context.Context, major int, cache string) (string, error) {
	version, ok := downloadable[major]
	if !ok {
		return "", fmt.Errorf("no download of version %d is known", major)
	}
	ctx, cancel := context.WithTimeout(ctx, 10*time.Minute)
	defer cancel()
	installation, err := embedded.DownloadProvider{CacheDir: cache}.Acquire(ctx, embedded.BinaryRequest{Version: version, GOOS: runtime.GOOS, GOARCH: runtime.GOARCH})
	if err != nil {
		return "", err
	}
	// The lease only guards against pruning, and nothing prunes this cache.
	return filepath.Join(installation.Dir, "bin"), installation.Release()
}

func installCommand() string {
	if _, err := exec.LookPath("dnf"); err == nil {
		return "sudo dnf install postgresql-server"
	}
	switch runtime.GOOS {
	case "darwin":
		return "brew install postgresql@17"
	case "windows":
		return "winget install PostgreSQL.PostgreSQL.17"
	}
	return "sudo apt-get install postgresql"
}
