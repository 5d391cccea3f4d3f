package record

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/tables"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/source"
)

// EncodeTables is like [Plan.Encode], but reads what [Plan.DecodeTables] wrote. The folder has a
// file for each table, with the table's name and any extension, such as FEE.csv or FEE.csv.gz.
// Records are written in the order of _file and _record, and each table must be in that order.
// The summary counts records, however many rows each has.
func (p *Plan) EncodeTables(ctx context.Context, w io.Writer, c Conversion, folder string) (Summary, error) {
	s, err := c.parse()
	if err != nil {
		return Summary{}, err
	}
	r, err := p.newWriteRun(w, s)
	if err != nil {
		return Summary{}, err
	}
	err = r.close(r.encodeTables(ctx, folder))
	return r.summary(), err
}

func (r *writeRun) encodeTables(ctx context.Context, folder string) error {
	core, err := r.plan.inputRelations()
	if err != nil {
		return &OptionError{err}
	}
	files, err := r.findTables(core.Relations, folder)
	if err != nil || r.reachedLimit() {
		return err
	}
	rows, err := tables.NewSource(ctx, core, files)
	if err != nil {
		return err
	}
	err = r.encodeSource(ctx, "", rows)
	if errors.Is(err, errLimit) {
		return nil
	}
	return err
}

// inputRelations is a plan with all the fields of a record, and the tables that DecodeTables writes.
func (p *Plan) inputRelations() (*plan.Plan, error) {
	all, err := p.allRelations()
	if err != nil || !p.core.Options.Selects() {
		return all, err
	}
	selected, err := p.relational()
	if err != nil {
		return nil, err
	}
	all.SelectRelations(selected)
	return all, nil
}

// allRelations is p.relational, whatever Options.Select and Exclude say.
func (p *Plan) allRelations() (*plan.Plan, error) {
	options := p.core.Options
	options.Select = nil
	options.Exclude = nil
	options.Relational = true
	return plan.Compile(p.core.Layout, options)
}

// findTables matches the files of a folder to the tables, and warns of what is left of either.
func (r *writeRun) findTables(relations []*plan.Relation, folder string) ([]tables.File, error) {
	paths, strays, err := matchFiles(relations, folder)
	if err != nil {
		return nil, err
	}
	var files []tables.File
	var names, missing []string
	for i, rel := range relations {
		names = append(names, rel.Name)
		if paths[i] == "" {
			missing = append(missing, rel.Name)
			continue
		}
		files = append(files, r.tableFile(rel, paths[i]))
		// Tables of one name are told apart by _2, which --select may have made needless.
		for j, other := range relations {
			if j > i && paths[j] == "" && sameOccursName(rel, other) && rel.Name == occursName(rel) {
				return nil, fmt.Errorf("%s may hold either of two OCCURS tables of that name, since %s has no file; "+
					"decode them both, or give encode the same --select", paths[i], other.Name)
			}
		}
	}
	if len(missing) == len(relations) {
		return nil, fmt.Errorf("%s has a file for none of the layout's tables: %s", folder, strings.Join(names, ", "))
	}
	// A stray file in the tables' own format is likely to hold rows that are meant to be written.
	for _, stray := range strays {
		_, extension := splitFileName(stray)
		if !r.IgnoreUnknown && slices.ContainsFunc(files, func(f tables.File) bool { return hasExtension(f.Name, extension) }) {
			return nil, fmt.Errorf("%s is none of the layout's tables, which are %s; rename it, move it away, "+
				"or pass over it with --ignore-unknown", stray, strings.Join(names, ", "))
		}
	}
	if len(strays) > 0 && !r.IgnoreUnknown {
		r.warn("these files are not tables of the layout, and were not read; move them away: " + strings.Join(strays, ", "))
	}
	if len(missing) > 0 {
		r.warn(fmt.Sprintf("%s has no file for %s, so no rows were read from there; an empty file says that a table has none",
			folder, strings.Join(missing, ", ")))
	}
	return files, nil
}

func sameOccursName(a, b *plan.Relation) bool {
	return len(a.Indexes) > 0 && len(b.Indexes) > 0 && occursName(a) == occursName(b)
}

func occursName(rel *plan.Relation) string { return rel.Tables()[len(rel.Indexes)-1].Key }

// matchFiles returns the file of each relation, or "" if it has none, and the folder's other files.
func matchFiles(relations []*plan.Relation, folder string) (paths, strays []string, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, nil, err
	}
	var names []string // two for each relation
	for _, rel := range relations {
		names = append(names, source.TableFileName(rel.Name), rel.Name)
	}
	index := textin.NewNames(names)
	paths = make([]string, len(relations))
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		stem, _ := splitFileName(path)
		found := index.Find([]byte(stem))
		switch {
		case source.IsHidden(entry.Name()) && !slices.Contains(names, stem):
		case len(found) == 0 || found[0]/2 != found[len(found)-1]/2:
			strays = append(strays, path)
		case paths[found[0]/2] != "":
			return nil, nil, fmt.Errorf("%s and %s are both the table %s; move one away",
				paths[found[0]/2], path, relations[found[0]/2].Name)
		default:
			paths[found[0]/2] = path
		}
	}
	return paths, strays, nil
}

// splitFileName returns FEE and .csv for out/FEE.csv.gz.
func splitFileName(path string) (stem, extension string) {
	name := source.StripCompression(filepath.Base(path))
	extension = filepath.Ext(name)
	return strings.TrimSuffix(name, extension), extension
}

func hasExtension(path, extension string) bool {
	_, own := splitFileName(path)
	return strings.EqualFold(own, extension)
}

// tableFile says how to read the file of a table.
func (r *writeRun) tableFile(rel *plan.Relation, path string) tables.File {
	options := r.tableOptions(rel)
	keys := options.Keys
	// Named columns may be any of the keys, whatever flags this run has.
	if !r.NoColumnNames && !rel.Child && len(rel.Indexes) == 0 {
		keys = append(keys, plan.ParentKey)
	}
	if !r.NoColumnNames || r.WithFile {
		keys = slices.Insert(keys, 0, plan.FileKey)
	}
	// To the format, the keys are columns like the others.
	options.Keys = nil
	options.WithFile = false
	options.Name = path
	open := func(p *plan.Plan) (stream.Source, error) {
		streams, err := source.Input{Name: path}.Open()
		if err != nil {
			return nil, err
		}
		in, err := streams.Next()
		if err == nil && (in.Name != path || in.Format.IsStated()) {
			err = errors.New("it is an archive, not one table; unpack it")
		}
		var rows stream.Source
		if err == nil {
			rows, err = r.Format.NewSource(in.Content, p, options)
		}
		if err != nil {
			streams.Close()
			return nil, err
		}
		return fileSource{Source: rows, file: streams}, nil
	}
	return tables.File{Name: path, Relation: rel, Keys: keys, Open: open, Selected: r.plan.core.Options.Selects()}
}

// A fileSource is a source that closes its file too.
type fileSource struct {
	stream.Source
	file *source.Streams
}

func (s fileSource) Close() []string {
	defer s.file.Close()
	return s.Source.Close()
}

// checkSelectedNames refuses a selection under which a table or a column takes the name of one that
// is left out, since encoding would put its values there.
func (p *Plan) checkSelectedNames(selected *plan.Plan) error {
	if !p.core.Options.Selects() {
		return nil
	}
	all, err := p.allRelations()
	if err != nil {
		return err
	}
	for _, rel := range selected.Relations {
		i := slices.IndexFunc(all.Relations, func(whole *plan.Relation) bool { return whole.Name == rel.Name })
		for _, column := range rel.Plan.Root.Children {
			same := func(whole *plan.Node) bool { return whole.Key == column.Key && whole.Item == column.Item }
			if i < 0 || !slices.ContainsFunc(all.Relations[i].Plan.Root.Children, same) {
				return fmt.Errorf("--lossless: encode could not tell %s in the table %s from another field of that name; "+
					"--select them both", column.Key, rel.Name)
			}
		}
	}
	return nil
}
