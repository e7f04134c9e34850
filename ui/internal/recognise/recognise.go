// Package recognise is the switch "Suggest the main object", with the dialog that gets it a model.
package recognise

import (
	"cmp"
	"fmt"
	"net/url"

	"fyne.io/fyne/v2"

	"scribblecut/app/input"
	"scribblecut/app/network"
	"scribblecut/internal/safefile"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/files"
)

// Commands are what the switch sends.
type Commands interface {
	UseRecogniser(input.Recogniser)
	Download(offer network.Offer, folder string, then func(path string))
}

// A Switch remembers the user's model, and whether it is wanted.
type Switch struct {
	Chooser     *files.Chooser
	Commands    Commands
	Preferences fyne.Preferences
	Offer       network.Offer
	Threads     int
	On          func() bool

	model *network.Model
}

const prefOff, prefModel = "recognition-off", "model"

// Start uses the model given on the command line, or else the usual one, if there is one and it is wanted.
func (s *Switch) Start(given string) {
	path := cmp.Or(given, s.installed())
	if given != "" || path != "" && !s.Preferences.Bool(prefOff) && network.HasRuntime() {
		s.use(path)
	}
}

func (s *Switch) installed() string {
	chosen := s.Preferences.String(prefModel)
	if safefile.IsFile(chosen) {
		return chosen
	}
	path, _ := network.Find(network.Auto) // empty if there is none
	return path
}

func (s *Switch) use(path string) {
	if s.model == nil || s.model.Path != path {
		s.release()
		s.model = &network.Model{Path: path, Threads: s.Threads}
	}
	s.Commands.UseRecogniser(s.model)
}

// release frees the model's memory once its last run has ended.
func (s *Switch) release() {
	if s.model != nil {
		go s.model.Close()
	}
}

// Toggle turns recognition off, or on.
func (s *Switch) Toggle() {
	wasOn := s.On()
	s.Preferences.SetBool(prefOff, wasOn)
	switch {
	case wasOn:
		s.Commands.UseRecogniser(nil)
		s.release()
	case s.model != nil:
		s.use(s.model.Path)
	case s.installed() != "":
		s.use(s.installed())
	default:
		s.Explain()
	}
}

// Explain says what a model is for, and offers the two ways to one.
func (s *Switch) Explain() {
	const megabyte = 1_000_000
	source, _ := url.Parse(s.Offer.URL)
	text := "A neural network can find the object in a photo, so that you need fewer strokes, or none. " +
		"It runs on this computer, and no image leaves it.\n\n" +
		"It needs a model: an ISNet or U²-Net file that you have, or rembg's " +
		fmt.Sprintf("%s, a download of %d MB from %s under the Apache 2.0 licence.", s.Offer.Name(), s.Offer.Size/megabyte, source.Host)
	answers := []dialogs.Answer{{Text: "Cancel"}, {Text: "Download", Do: s.download}, {Text: "Choose a file…", Do: s.choose}}
	if !network.HasRuntime() {
		text += "\n\nIt also needs ONNX Runtime, which was not found. Put its library beside the program, or run 'make model'."
	}
	s.Chooser.Host.Question("Suggest the main object", dialogs.Paragraph(text), answers...)
}

func (s *Switch) download() { s.Commands.Download(s.Offer, network.Folder(), s.adopt) }

func (s *Switch) choose() { s.Chooser.Open("Choose a model", []string{".onnx"}, s.adopt) }

// adopt remembers a model only once it has loaded.
func (s *Switch) adopt(path string) {
	model := &network.Model{Path: path, Threads: s.Threads}
	s.Chooser.Host.Background(model.Load, func(err error) {
		if err != nil {
			s.Chooser.Host.Error(err)
			return
		}
		s.Preferences.SetString(prefModel, path)
		s.Preferences.SetBool(prefOff, false)
		s.release()
		s.model = model
		s.use(path)
	})
}
