package workspace

import (
	"context"
	"errors"
	"slices"
)

// prompts are what the window must put before the user: questions, and slow work that can be cancelled.
type prompts struct {
	w         *Workspace
	questions []*Question
	tasks     []*Task
}

// A Question waits for the user. It has either Choices or a FileName.
type Question struct {
	Title, Text string
	Choices     []string // the first changes nothing, and the last is the usual one

	// FileName suggests a name for the project, and asks where to save it.
	FileName string

	actions  []func()
	withPath func(Target)
	about    *store // so that two saves that fail alike ask once
}

// A Target is where the user wants a file written.
type Target struct {
	Path      string // empty if the user cancelled
	Confirmed bool   // the user has agreed to replace a file there
}

// A choice is an answer, and what follows from it.
type choice struct {
	text string
	do   func() // may be nil
}

func (p *prompts) ask(title, text string, choices ...choice) *Question {
	q := &Question{Title: title, Text: text}
	for _, c := range choices {
		q.Choices = append(q.Choices, c.text)
		q.actions = append(q.actions, c.do)
	}
	p.questions = append(p.questions, q)
	return q
}

func (p *prompts) tell(title, text string) { p.ask(title, text, choice{text: "OK"}) }

// fail tells of an error, unless the user has cancelled the work.
func (p *prompts) fail(err error) {
	if !errors.Is(err, context.Canceled) {
		p.tell("That did not work", err.Error())
	}
}

// Answer gives the position of the user's choice.
func (p *prompts) Answer(q *Question, chosen int) {
	if p.withdraw(q) && q.actions[chosen] != nil {
		q.actions[chosen]()
	}
	p.w.settle()
}

// AnswerPath answers a question that has a FileName.
func (p *prompts) AnswerPath(q *Question, target Target) {
	if p.withdraw(q) {
		q.withPath(target)
	}
	p.w.settle()
}

// withdraw reports whether the question was still open.
func (p *prompts) withdraw(q *Question) bool {
	k := slices.Index(p.questions, q)
	if k >= 0 {
		p.questions = slices.Delete(p.questions, k, k+1)
	}
	return k >= 0
}

// A Task is slow work that the user can cancel.
type Task struct {
	Title  string
	Share  float64 // how much is done, or 0 if that is unknown
	Cancel func()
}

// startTask does work on the lane for exports. The document stays open until it ends.
func (p *prompts) startTask(title string, work func(ctx context.Context, progress func(share float64)) error, done func(error)) {
	ctx, cancel := context.WithCancel(p.w.ctx)
	task := &Task{Title: title, Cancel: cancel}
	p.tasks = append(p.tasks, task)

	progress := func(share float64) {
		p.w.config.Post(func() {
			task.Share = share
			p.w.config.Changed()
		})
	}
	p.w.background(p.w.lanes.exports, func() error { return work(ctx, progress) }, func(err error) {
		cancel()
		p.tasks = slices.DeleteFunc(p.tasks, func(other *Task) bool { return other == task })
		done(err)
	})
}
