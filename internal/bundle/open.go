package bundle

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/formats/jsonsize"
	"github.com/gradeline-water/gradeline/internal/projects"
)

// file is a project file whose manifest has been read and checked.
type file struct {
	manifest
	parts map[string]*zip.File
}

// damaged words for the user a fault in a part of the file. One that is worded already stays as it is.
func damaged(place string, err error) error {
	if worded, ok := errors.AsType[*fault.Error](err); ok {
		return worded
	} else if err == nil {
		return nil
	}
	return fault.InField("file", "The file is damaged, and nothing was imported. In %s: %.300s. Export the project again.", place, strings.TrimSuffix(err.Error(), "."))
}

var errNotOurs = fault.InField("file", "This is not a Gradeline project file, or it has been cut short.")

var errUnpacksTooLarge = fault.New(fault.TooLarge,
	"The file unpacks to more than the limit of %d GB in all, %d MB for a part, or %d MB for %s.",
	unpackedLimit>>30, partLimit>>20, manifestLimit>>20, manifestName)

func open(in io.ReaderAt, size int64) (*file, error) {
	if size > SizeLimit {
		return nil, fault.New(fault.TooLarge, "The file is larger than the limit of %d GB.", SizeLimit>>30)
	}
	archive, err := zip.NewReader(in, size)
	if err != nil {
		return nil, errNotOurs
	}
	f, total := &file{parts: map[string]*zip.File{}}, uint64(0)
	for _, part := range archive.File {
		// The zip reader refuses a part that outgrows the size which it declares.
		size := part.UncompressedSize64
		if total += size; size > partLimit || total > unpackedLimit || part.Name == manifestName && size > manifestLimit {
			return nil, errUnpacksTooLarge
		}
		f.parts[part.Name] = part
	}
	if f.parts[manifestName] == nil {
		return nil, errNotOurs
	}
	data, err := f.bytes(manifestName)
	switch {
	case err != nil:
		return nil, err
	case json.Unmarshal(data, &f.heading) != nil || f.Kind != kind || f.Format < 1:
		return nil, errNotOurs
	case f.Format > Format:
		return nil, newer(fmt.Sprintf("has format %d", f.Format))
	}
	if err = decode(data, &f.manifest); err == nil {
		err = f.check()
	}
	return f, damaged(manifestName, err)
}

// decode refuses a field that it does not know, since to drop it would lose part of the project.
func decode(data []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if err != nil && strings.HasPrefix(err.Error(), "json: unknown field") {
		return newer(fmt.Sprintf("has the field %.60s", strings.TrimPrefix(err.Error(), "json: unknown field ")))
	}
	return err
}

// read gives a part to a function that must read all of it, for only then is its checksum tested.
func (f *file) read(name string, use func(io.Reader) error) error {
	if f.parts[name] == nil {
		return damaged(name, errors.New("this part is missing"))
	}
	in, err := f.parts[name].Open()
	if err != nil {
		return damaged(name, err)
	}
	defer in.Close()
	var bounded io.Reader = in
	if name == manifestName {
		bounded = jsonsize.Limit(in, mostValues, mostManifestObjects)
	} else if strings.Contains(path.Ext(name), "json") {
		bounded = jsonsize.Limit(in, mostValues, mostObjects)
	}
	if err = use(bounded); err != nil {
		// Damage can read as anything, a newer format included.
		if _, broken := io.Copy(io.Discard, in); broken != nil {
			err = broken
		}
	}
	return damaged(name, err)
}

func (f *file) bytes(name string) (data []byte, err error) {
	err = f.read(name, func(in io.Reader) error { data, err = io.ReadAll(in); return err })
	return data, err
}

// check holds the history to the shape that saving gives it. The database's constraints do the rest.
func (m *manifest) check() error {
	switch {
	case len(m.Revisions) > mostRevisions || m.LastKey > mostKeys:
		return fault.New(fault.TooLarge, "The project is past the limit of %d revisions, or of %d million rows ever added.", mostRevisions, mostKeys/1_000_000)
	case len(m.Lines) == 0 || len(m.Revisions) == 0 || !m.Lines[0].Main || m.Revisions[0].Line != m.Lines[0].Name:
		return errors.New("the project does not start on a main line")
	}
	heads := map[string]int{}
	for _, l := range m.Lines {
		heads[l.Name] = 0
	}
	for i, r := range m.Revisions {
		head, known := heads[r.Line]
		settled := r.State == projects.Finished || r.State == projects.Failed || r.State == projects.Stopped
		branches := head == 0 && i > 0
		follows := !branches && r.Parent == head || branches && r.Parent >= 1 && r.Parent <= i
		if !known || r.Number != i+1 || !settled || !follows || !m.derives(r) {
			return fmt.Errorf("revision %d does not follow from those before it", i+1)
		}
		heads[r.Line] = r.Number
	}
	for _, l := range m.Lines {
		if heads[l.Name] == 0 {
			return fmt.Errorf("the line %q has no revision", l.Name)
		}
	}
	for _, e := range m.Events {
		if e.Revision < 1 || e.Revision > len(m.Revisions) || e.Digest != "" && e.Digest != m.Revisions[e.Revision-1].Digest {
			return fmt.Errorf("review event %d is not about a revision as the file has it", e.Number)
		}
	}
	return m.Events.Check()
}

// derives reports whether a revision, if it is an adoption, is one of an earlier alternative into the main line.
func (m *manifest) derives(r revision) bool {
	main := m.Lines[0].Name
	return r.Adopts == 0 ||
		r.Restores == 0 && r.Line == main && r.Adopts > 0 && r.Adopts < r.Number && m.Revisions[r.Adopts-1].Line != main
}
