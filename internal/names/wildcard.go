package names

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/mfrec/mfrec/copybook"
)

// FindLike is Find for a name in which * stands for any characters, as in *-DATE or ORDER.*.
// Letter case does not matter, but hyphens do, so that *-ID does not match PAID.
func (x *Index) FindLike(qualified string) ([]*copybook.Item, error) {
	qualifiers, name := split(qualified)
	wildcards := strings.NewReplacer(`\*`, ".*", "-", "[-_]", "_", "[-_]")
	pattern, err := regexp.Compile("(?i)^" + wildcards.Replace(regexp.QuoteMeta(name)) + "$")
	if err != nil {
		return nil, fmt.Errorf("%s is not a pattern: %w", qualified, err)
	}
	var found []*copybook.Item
	for _, item := range x.items {
		if pattern.MatchString(item.Name) && isInside(item.Parent, withoutScope(item, qualifiers)) {
			found = append(found, item)
		}
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("no item of the copybook matches %s", qualified)
	}
	return found, nil
}
