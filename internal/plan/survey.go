package plan

import (
	"bytes"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
)

// This file counts what is suspicious in a file although no record is at fault, and findings.go
// puts that into words. Some of it shows in one record, such as two views that both apply. The rest
// shows only in many: one invalid amount that a text view excuses is damage if the amount is valid
// in all the other records, and is normal if it is valid in few.

// A suspicionKind is one way of being suspicious.
type suspicionKind uint8

const (
	overlapping    suspicionKind = iota // the conditions of two views hold
	looksLikeOther                      // a header or a trailer meets the condition of another view
	lacksConstant                       // a header or a trailer contradicts its VALUE
	strayed                             // a record meets the guard of a header or a trailer, elsewhere
	excusedValue                        // a value is invalid, and another view excuses it
	filteredValue                       // a value is invalid, and --where leaves its record out for that
	staleText                           // a level 49 text goes on past its length
	suspicionKinds
)

// A suspicion is something that a walk found suspicious in a view. other is a part that the kind involves.
type suspicion struct {
	kind        suspicionKind
	view, other *part
}

func (r *Record) suspect(kind suspicionKind, view, other *part) {
	r.suspicions = append(r.suspicions, suspicion{kind: kind, view: view, other: other})
}

// Suspicious reports whether the walk met something that a Survey must see, so that no fast path may
// take the record.
func (r *Record) Suspicious() bool { return len(r.suspicions) > 0 }

// An excuse is a fault in a field that another view has excused.
type excuse struct {
	node    *Node
	missing bool // the record ends before the field
}

// A watchList has the parts of a plan that a Survey counts.
type watchList struct {
	parts   []*part   // by their watchIndex
	leaves  []*part   // by Node.ID
	excuser []*part   // by Node.ID: the innermost optional view around a number, or nil
	views   [][]*part // by Block.ID: the excusers of its values
	texts   [][]Token // by Block.ID: the texts of its level 49 pairs
	awaited int       // how many views are isAwaited

	filtersExcusable bool // --where tests a number that another view may excuse
}

// isAwaited reports whether a view has a condition, and loses its records to an else if that is
// mistyped. In a set with no else, such records are faults.
func (p *part) isAwaited() bool {
	return p.when != nil && p.position == anywhere && p.set.fallbacks() > 0
}

// optionalView returns the innermost view around a part that is read together with others, or nil.
func (p *part) optionalView() *part {
	for up := p; up != nil; up = up.parent {
		if up.isView() && up.isFallback() && up.set.fallbacks() > 1 {
			return up
		}
	}
	return nil
}

// lengthOfPair returns the length field of the level 49 pair whose text this part is, or nil.
func (p *part) lengthOfPair() *part {
	const pairLevel = 49
	if p.item.Level != pairLevel || !isPlainText(p.item) || p.set == nil || p.set.index != 1 || len(p.parent.sets) != 2 {
		return nil
	}
	length := p.parent.sets[0].views[0]
	if length.kind != Leaf || length.item.Kind != copybook.Binary || p.inOptionalView() {
		return nil
	}
	return length
}

func (p *Plan) watchList() *watchList {
	p.watchOnce.Do(func() {
		p.watchParts()
		p.watchBlocks()
		p.watched.filtersExcusable = p.filtersExcusable()
	})
	return &p.watched
}

func (p *Plan) watchParts() {
	w := &p.watched
	w.leaves = make([]*part, len(p.Nodes))
	w.excuser = make([]*part, len(p.Nodes))
	for at := range p.top.all {
		if at.kind == Leaf && at.node != nil {
			w.leaves[at.node.ID] = at
			if at.codec.Type != field.Text && !at.codec.Total {
				w.excuser[at.node.ID] = at.optionalView()
			}
			if length := at.lengthOfPair(); length != nil && at.codec.Type == field.Text {
				at.pairLength, _ = field.New(length.item, "", p.Options.Field) // without it, the pair is not watched
			}
		}
		if at.isView() || at.pairLength != nil {
			at.watchIndex = len(w.parts)
			w.parts = append(w.parts, at)
		}
		if at.isAwaited() {
			w.awaited++
		}
	}
}

func (p *Plan) watchBlocks() {
	w := &p.watched
	w.views = make([][]*part, len(p.Blocks))
	w.texts = make([][]Token, len(p.Blocks))
	for id, block := range p.Blocks {
		if block.carried {
			continue
		}
		for _, token := range block.Values {
			if view := w.excuser[token.Node.ID]; view != nil && !slices.Contains(w.views[id], view) {
				w.views[id] = append(w.views[id], view)
			}
			if w.leaves[token.Node.ID].pairLength != nil {
				w.texts[id] = append(w.texts[id], token)
			}
		}
	}
}

// An Outline is what a Survey needs to know of a walk. Records with the same walk can share one.
type Outline struct {
	picked   []*part // the views that were chosen
	optional []*part // the views in which a number may be excused
	texts    []Cell  // of level 49 pairs
}

// A Place is where a record is.
type Place struct {
	File   string
	Record int64
}

// A Survey counts records into its Findings. It belongs to one goroutine.
type Survey struct {
	Findings Findings

	plan    *Plan
	watched *watchList
	always  bool   // there is something to count in any record
	awaited int    // how many of the awaited views have yet to be met
	met     []bool // by watchIndex
	// A part is counted once in a record, however many elements have it. stamps has, by watchIndex,
	// the value of epoch when it was last counted.
	stamps  []uint64
	epoch   uint64
	outline Outline // of the record that Add took last
	text    []byte
}

// NewSurvey returns a Survey of no records, or nil if the layout has nothing to count.
func (p *Plan) NewSurvey() *Survey {
	w := p.watchList()
	if len(w.parts) == 0 {
		return nil
	}
	s := &Survey{
		Findings: make(Findings, len(w.parts)),
		plan:     p,
		watched:  w,
		awaited:  w.awaited,
		met:      make([]bool, len(w.parts)),
		stamps:   make([]uint64, len(w.parts)),
	}
	for id := range p.Blocks {
		s.always = s.always || len(w.views[id]) > 0 || len(w.texts[id]) > 0
	}
	return s
}

// Idle reports whether there is nothing more to learn from a record that is valid and not Suspicious.
// The counts of chosen views then stop, but they matter only while some view has not been met.
func (s *Survey) Idle() bool { return !s.always && s.awaited == 0 }

// MayExcuse reports whether the layout has a number that another view may excuse.
func (s *Survey) MayExcuse() bool {
	return slices.ContainsFunc(s.watched.excuser, func(view *part) bool { return view != nil })
}

// isNew reports whether a part has yet to be counted in this epoch, and marks it as counted.
func (s *Survey) isNew(at *part) bool {
	isNew := s.stamps[at.watchIndex] != s.epoch
	s.stamps[at.watchIndex] = s.epoch
	return isNew
}

// Outline fills in o for a loaded record. Values count only if the record is in the output.
func (s *Survey) Outline(o *Outline, r *Record, written bool) {
	o.picked = o.picked[:0]
	o.optional = o.optional[:0]
	o.texts = o.texts[:0]
	s.epoch++
	for _, picked := range r.picked {
		if s.watched.awaited > 0 && s.isNew(picked.view) {
			o.picked = append(o.picked, picked.view)
		}
	}
	if !written || !s.always {
		return
	}
	s.epoch++
	for i := range r.spans {
		span := &r.spans[i]
		for _, view := range s.watched.views[span.Block.ID] {
			if s.isNew(view) {
				o.optional = append(o.optional, view)
			}
		}
		texts := s.watched.texts[span.Block.ID]
		for pass := 0; pass < span.Count && len(texts) > 0 && !span.lost; pass++ {
			for j := range texts {
				o.texts = append(o.texts, span.Cell(&texts[j], pass))
			}
		}
	}
}

// Count counts n records that have one outline. If they are written and it HasTexts, each needs
// CheckTexts too.
func (s *Survey) Count(o *Outline, n int64, written bool) {
	for _, view := range o.picked {
		s.Findings[view.watchIndex].picked += n
		if !s.met[view.watchIndex] {
			s.met[view.watchIndex] = true
			if view.isAwaited() {
				s.awaited--
			}
		}
	}
	if !written {
		return
	}
	for _, view := range o.optional {
		s.Findings[view.watchIndex].present += n
	}
}

// HasTexts reports whether the records have level 49 pairs.
func (o *Outline) HasTexts() bool { return len(o.texts) > 0 }

// CheckTexts counts the level 49 pairs of a record that have characters past their length.
func (s *Survey) CheckTexts(o *Outline, data []byte, at Place) {
	for i := range o.texts {
		c := &o.texts[i]
		text := s.watched.leaves[c.Node.ID]
		if c.Offset >= len(data) {
			continue
		}
		lengthAt := c.Offset - text.start + text.parent.sets[0].views[0].start
		n, err := readInteger(text.pairLength, data[lengthAt:lengthAt+text.pairLength.Size])
		if err != nil || n < 0 || n > c.Size {
			continue
		}
		raw := data[c.Offset:min(c.Offset+c.Size, len(data))]
		unused := raw[min(n*len(c.Codec.Charset().Blank()), len(raw)):]
		if !s.plan.IsPadding(unused) && !s.isBlank(c.Codec, unused) {
			s.Findings.note(staleText, text, nil, at)
		}
	}
}

// isBlank reports whether some bytes of a text are blank in its own character set.
func (s *Survey) isBlank(codec *field.Codec, raw []byte) bool {
	var err error
	s.text, err = codec.Append(s.text[:0], raw)
	return err == nil && len(bytes.Trim(s.text, " \x00\u3000")) == 0
}

// Add counts a loaded record. If it is written, its faults must have been asked for.
func (s *Survey) Add(r *Record, written bool, at Place) {
	if r.Suspicious() {
		s.addSuspicions(r, written, at)
	}
	if !written && s.WatchesFiltered() {
		s.AddFiltered(r, at)
	}
	if s.Idle() {
		return
	}
	s.Outline(&s.outline, r, written)
	s.Count(&s.outline, 1, written)
	s.CheckTexts(&s.outline, r.data, at)
	if written && r.judged {
		s.addExcuses(r, at)
	}
}

func (s *Survey) addSuspicions(r *Record, written bool, at Place) {
	s.epoch++
	for _, d := range r.suspicions {
		// A record that is left out does no harm, unless it was taken for the header or the trailer.
		matters := written || d.kind == looksLikeOther || d.kind == lacksConstant
		if matters && s.isNew(d.view) {
			s.Findings.note(d.kind, d.view, d.other, at)
		}
	}
}

func (s *Survey) addExcuses(r *Record, at Place) {
	s.epoch++
	for _, e := range r.excuses {
		view := s.watched.excuser[e.node.ID]
		if view == nil {
			continue
		}
		if s.isNew(view) {
			s.Findings[view.watchIndex].spoiled++
		}
		if !e.missing {
			s.Findings.note(excusedValue, view, s.watched.leaves[e.node.ID], at)
		}
	}
}
