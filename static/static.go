// Package static embeds the style sheets, scripts and other files that pages load.
package static

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"sync"
)

// Files is everything served under /static.
//
//go:embed css js icon.svg
var Files embed.FS

// Version changes whenever any file does. It is part of every address, so browsers can keep files for good.
var Version = sync.OnceValue(func() string {
	sum := sha256.New()
	// Reading embedded files cannot fail.
	_ = fs.WalkDir(Files, ".", func(path string, _ fs.DirEntry, _ error) error {
		data, _ := Files.ReadFile(path)
		sum.Write(append([]byte(path), data...))
		return nil
	})
	return fmt.Sprintf("%.6x", sum.Sum(nil))
})

// URL is the address of an embedded file.
func URL(path string) string { return "/static/" + Version() + "/" + path }
