package cli

import (
	"context"
	"fmt"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/input"
	"scribblecut/app/network"
	"scribblecut/app/prior"
)

// recogniser loads the model, so that a fault in it is told once. It returns nil if none was asked for.
func (o *options) recogniser() (input.Recogniser, error) {
	if o.model == "" {
		return nil, nil
	}
	path, err := network.Find(o.model)
	if err != nil {
		return nil, err
	}
	model := &network.Model{Path: path, Threads: o.threads}
	return model, model.Load()
}

// learn reads the project that teaches, if there is one.
func (o *options) learn(ctx context.Context) (err error) {
	if o.learnFrom != "" {
		o.teacher, err = input.ReadTeacher(ctx, o.learnFrom, o.adjustSettings, o.threads)
	}
	return err
}

func (o *options) reading() (usual imageio.Reading) {
	switch {
	case o.volume:
		return imageio.AsVolume
	case o.channelList != "":
		return imageio.ByChannel
	}
	return usual
}

// request asks for a file with the flags applied. It lists the folders that they name.
func (o *options) request(path string) input.Request {
	r := input.Request{Path: path, Colours: o.colours, Adjust: o.adjust, Teacher: o.teacher, Recompute: o.recompute}
	r.Reading = o.reading()
	if o.region != nil {
		r.Region = imageio.Region{Corner: [3]int(o.region), Size: [3]int(o.region[3:])}
	}
	r.Series = o.series
	r.Scribbles = input.PairScribbles(o.scribbles+o.trimap, o.recursive)
	r.Trimap = o.trimap != ""
	r.Priors, r.PriorAs = input.PairPriors(o.prior, o.recursive), prior.Meaning(o.priorAs)
	if o.flags.Changed("page") {
		r.Page = o.page
	}
	return r
}

func (o *options) adjustSettings(state *document.State) (err error) {
	settings := o.override(state.Settings)
	if o.channelList != "" {
		settings.Channels, err = state.Source.ChannelsNamed(o.channelList)
	}
	switch own := state.Source.Scale(); {
	case !own.Real(), o.spacing != "" && o.scale.Unit == imageio.Millimetre:
	case o.spacing != "" && !o.scale.Real():
		settings.PixelSize.Unit = own.Unit
	case o.scale.Real():
		settings.PixelSize = settings.PixelSize.In(own.Unit)
	}
	if g := state.Source.Geometry; o.spacing != "" && !settings.PixelSize.Real() && g.Micrometres == 1 {
		settings.PixelSize.Unit = imageio.Micrometre // the file has a unit, though no depth
	}
	*state = state.WithSettings(settings)
	return err
}

// adjust applies the flags to a document.
func (o *options) adjust(state *document.State) error {
	if err := o.adjustSettings(state); err != nil || o.box == nil {
		return err
	}

	low, high := [3]int{}, state.Source.VolumeSize()
	for axis, length := range o.box[len(o.box)/2:] {
		low[axis], high[axis] = o.box[axis], o.box[axis]+length
	}
	*state = state.WithBox(low, high)
	if state.Box.Empty() {
		return fmt.Errorf("the box lies outside the image, which is %s", state.Source.Dimensions())
	}
	return nil
}

// needsScribbles reports whether an image would have no marks at all.
func (o *options) needsScribbles() bool {
	return o.scribbles+o.trimap+o.prior+o.model+o.learnFrom == "" && o.box == nil && o.override(document.Settings{}).Phases == 0
}
