package imageio

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/app/internal/listing"
	"scribblecut/app/internal/tiff"
	"scribblecut/app/internal/volume"
	"scribblecut/internal/safefile"
)

// SeveralSeries is the error for a folder of DICOM files that needs a choice.
type SeveralSeries struct{ Titles []string }

func (e *SeveralSeries) Error() string {
	var list []string
	for k, title := range e.Titles {
		list = append(list, fmt.Sprintf("%d (%s)", k+1, title))
	}
	return fmt.Sprintf("it has %d series; choose with --series: %s", len(list), strings.Join(list, ", "))
}

// IsDICOM reports whether a file is one.
func IsDICOM(path string) bool {
	if !safefile.IsFile(path) {
		return false
	}
	head, _ := safefile.Open(path,
		func(c safefile.Content) ([]byte, error) { return safefile.Head(c, volume.DICOMHead), nil }) // none is no DICOM
	return volume.IsDICOM(head)
}

func isSliceName(name string) bool {
	return HasImageName(name) && !strings.EqualFold(filepath.Ext(name), ".dcm")
}

// IsDICOMFolder reports whether a folder has DICOM files, and no other images.
func IsDICOMFolder(folder string) bool {
	names, _ := listing.List(folder, func(string) bool { return true }) // what cannot be listed is none
	return !slices.ContainsFunc(names, isSliceName) &&
		slices.ContainsFunc(names, func(name string) bool { return IsDICOM(filepath.Join(folder, name)) })
}

// HoldsVolumes reports whether each of a folder's images is a volume, judging by the first, and not a slice of one.
func HoldsVolumes(folder string) bool {
	names, _ := listing.List(folder, func(name string) bool { return isSliceName(name) || HasVolumeName(name) }) // likewise
	if len(names) == 0 || HasVolumeName(names[0]) {
		return len(names) > 0
	}
	data, _ := safefile.Open(filepath.Join(folder, names[0]), Load) // reading the slices tells of a fault
	pages, err := tiff.Pages(data)
	return err == nil && len(tiff.StackOf(pages).Places) > 1
}

// SliceFiles lists the files that make a folder a volume: its images, or else the DICOM files in and below it.
func SliceFiles(folder string) (paths []string, err error) {
	names, err := listing.List(folder, isSliceName)
	if err == nil && len(names) == 0 {
		names, err = listing.Tree(folder, func(string) bool { return true }, func(string) bool { return true })
		names = slices.DeleteFunc(names, func(name string) bool { return !IsDICOM(filepath.Join(folder, name)) })
	}
	for _, name := range names {
		paths = append(paths, filepath.Join(folder, name))
	}
	return paths, err
}

func folderStream(folder string, series int) (volume.Stream, error) {
	paths, err := SliceFiles(folder)
	switch {
	case err != nil:
		return volume.Stream{}, err
	case len(paths) == 0:
		return volume.Stream{}, errors.New("there are no slices in this folder")
	case IsDICOM(paths[0]):
		return seriesStream(paths, series)
	}
	read := func(z int) (*Image, error) {
		return safefile.Open(paths[z], func(content safefile.Content) (*Image, error) {
			data, err := Load(content)
			if err != nil {
				return nil, err
			}
			return Read(data, 1, ByChannel)
		})
	}
	return stackOf(len(paths), read, func(z int) string { return filepath.Base(paths[z]) })
}

func seriesStream(paths []string, number int) (volume.Stream, error) {
	all, err := volume.FindSeries(paths)
	switch {
	case err != nil:
		return volume.Stream{}, err
	case len(all) == 0:
		return volume.Stream{}, errors.New("none of its DICOM files holds a picture")
	case number > len(all) || number == 0 && len(all) > 1:
		several := new(SeveralSeries)
		for _, series := range all {
			several.Titles = append(several.Titles, series.Title)
		}
		return volume.Stream{}, several
	}
	return all[max(number, 1)-1].Open()
}

// Gather reads a folder of slices, or a region of any volume, into a NIfTI file's content that holds only voxels
// and geometry. The number is that of a series or a page, or 0. Errors name the file.
func Gather(path string, number int, region Region) ([]byte, error) {
	gather := func(stream volume.Stream, err error) ([]byte, error) {
		if err != nil {
			return nil, err
		}
		v, err := readVolume(stream, region)
		if err != nil {
			return nil, err
		}
		return packed(v)
	}
	if !safefile.IsDir(path) {
		return safefile.Open(path, func(content safefile.Content) ([]byte, error) { return gather(streamOf(content, number)) })
	}
	data, err := gather(folderStream(path, number))
	if err != nil && !strings.HasPrefix(err.Error(), filepath.Clean(path)) {
		err = safefile.Named(path, err)
	}
	return data, err
}
