package record

import "github.com/mfrec/mfrec/internal/source"

// Files returns the inputs that a path stands for, in order of name: the files under a folder, those
// that match a pattern such as in/*.dat, or else the one [File]. Names that start with . or _ are
// passed over. It is an error if that leaves none.
func Files(path string) ([]Input, error) {
	paths, err := source.Expand(path)
	if err != nil {
		return nil, err
	}
	inputs := make([]Input, len(paths))
	for i, path := range paths {
		inputs[i] = File(path)
	}
	return inputs, nil
}
