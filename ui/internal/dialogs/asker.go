package dialogs

import (
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/workspace"
	"scribblecut/ui/internal/kit"
)

// Answers takes the user's replies to a workspace's questions.
type Answers interface {
	Answer(q *workspace.Question, chosen int)
	AnswerPath(q *workspace.Question, target workspace.Target)
}

// An Asker shows a workspace's question, and the progress of its task.
type Asker struct {
	Host    *Host
	Answers Answers
	AskPath func(title, name string, then func(workspace.Target))

	asked    *workspace.Question
	task     *workspace.Task
	progress *progress // nil until the task has taken a while
}

// Show brings the dialogs up to date. Either argument may be nil.
func (a *Asker) Show(q *workspace.Question, task *workspace.Task) {
	a.showTask(task)
	if q == a.asked {
		return
	}
	a.asked = q
	switch {
	case q == nil:
	case q.FileName != "":
		a.AskPath(q.Title, q.FileName, func(target workspace.Target) { a.Answers.AnswerPath(q, target) })
	default:
		var answers []Answer
		for k, text := range q.Choices {
			answers = append(answers, Answer{text, func() { a.Answers.Answer(q, k) }})
		}
		a.Host.Question(q.Title, Paragraph(q.Text), answers...)
	}
}

// patience is how long a task may take without a dialog.
const patience = 300 * time.Millisecond

func (a *Asker) showTask(task *workspace.Task) {
	if task == a.task {
		if a.progress != nil {
			a.progress.show(task.Share)
		}
		return
	}
	if a.progress != nil {
		a.progress.close()
		a.progress = nil
		a.asked = a.stillShown()
	}
	a.task = task
	if task == nil {
		return
	}
	time.AfterFunc(patience, func() {
		a.Host.Post(func() {
			if a.task == task && !a.Host.Covered() {
				a.progress = newProgress(a.Host, task)
			}
		})
	})
}

// stillShown allows for Fyne, which closes every dialog above one that is hidden.
func (a *Asker) stillShown() *workspace.Question {
	if a.Host.Covered() {
		return a.asked
	}
	return nil
}

// A progress is a dialog with a bar, which offers to cancel a task.
type progress struct {
	endless *widget.ProgressBarInfinite
	bar     *widget.ProgressBar
	hide    func()
}

func newProgress(h *Host, task *workspace.Task) *progress {
	p := &progress{endless: widget.NewProgressBarInfinite(), bar: widget.NewProgressBar()}
	p.show(task.Share)
	p.hide = h.Question(task.Title, kit.WithWidth(Width, container.NewStack(p.endless, p.bar)), Answer{"Cancel", task.Cancel})
	return p
}

func (p *progress) show(share float64) {
	kit.SetVisible(p.endless, share == 0)
	kit.SetVisible(p.bar, share > 0)
	if p.bar.Value != share {
		p.bar.SetValue(share)
	}
}

func (p *progress) close() {
	p.endless.Stop()
	p.hide()
}
