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

// IsDICOMFolder reports whether DICOM files outnumber a folder's other images. If it has neither, the folders below it count.
func IsDICOMFolder(folder string) bool {
	paths, err := SliceFiles(folder)
	return err == nil && len(paths) > 0 && IsDICOM(paths[0])
}

// IsDICOMIndex reports whether a file is the DICOMDIR of the study in its folder.
func IsDICOMIndex(path string) bool {
	return strings.EqualFold(filepath.Base(path), "DICOMDIR") && IsDICOM(path)
}

// SliceFiles lists the files that make a folder a volume: its images, or if those are fewer the DICOM files in and below it.
func SliceFiles(folder string) ([]string, error) {
	paths := func(names []string, wanted func(path string) bool) (found []string) {
		for _, name := range names {
			if path := filepath.Join(folder, name); wanted(path) {
				found = append(found, path)
			}
		}
		return found
	}
	everything := func(string) bool { return true }
	isDICOM := func(path string) bool { return mayBeDICOM(path) && IsDICOM(path) }
	names, err := listing.List(folder, everything)
	images := paths(names, isSliceName)
	const mostPreviews = 2 // beside a study's folders
	if err != nil || len(images) > max(len(paths(names, isDICOM))-1, mostPreviews) {
		return images, err
	}
	names, err = listing.Tree(folder, everything, everything)
	if scans := paths(names, isDICOM); len(scans) > len(paths(names, isSliceName)) {
		return scans, err
	}
	return images, nil
}

// mayBeDICOM spares opening the files whose names say that they are something else.
func mayBeDICOM(path string) bool {
	return !isSliceName(path) && !slices.Contains([]string{".txt", ".json", ".xml", ".scribblecut"}, strings.ToLower(filepath.Ext(path)))
}

// SeriesOf returns the number of the series in its folder that a DICOM file is a slice of, or 0 if it stands alone.
func SeriesOf(path string) int {
	paths, _ := SliceFiles(filepath.Dir(path)) // a folder that cannot be read has no series
	all, _ := volume.FindSeries(paths)
	return 1 + slices.IndexFunc(all, func(s volume.Series) bool { return s.Has(path) })
}

// HoldsVolumes reports whether each of a folder's images is a volume, judging by the first, and not a slice of one.
func HoldsVolumes(folder string) bool {
	names, _ := listing.List(folder, func(name string) bool { return isSliceName(name) || HasVolumeName(name) }) // likewise
	if IsDICOMFolder(folder) {
		return false
	}
	if len(names) == 0 || HasVolumeName(names[0]) {
		return len(names) > 0
	}
	data, _ := safefile.Open(filepath.Join(folder, names[0]), Load) // reading the slices tells of a fault
	pages, err := tiff.Pages(data)
	return err == nil && len(tiff.StackOf(pages).Places) > 1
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
		return volume.Stream{}, errors.New("there is no picture in its DICOM data")
	case number > len(all) || number == 0 && len(all) > 1:
		several := new(SeveralSeries)
		for _, series := range all {
			several.Titles = append(several.Titles, series.Title)
		}
		return volume.Stream{}, several
	}
	return all[max(number, 1)-1].Open()
}

// Cropped is Gather for an image that has been read.
func (m *Image) Cropped(region Region) ([]byte, Region, error) {
	region, err := region.Within(m.VolumeSize())
	if err != nil {
		return nil, region, err
	}
	h := volume.Header{Size: m.VolumeSize(), Channels: len(m.Bands), Geometry: m.Geometry, Window: m.Window}
	whole := &volume.Volume{Header: h, Planes: make([][]float32, len(m.Bands))}
	for band := range whole.Planes {
		whole.Planes[band] = make([]float32, m.Width*m.Height)
		m.sliceValues(whole.Planes[band], band)
	}
	part, _ := whole.Stream().Read(region) // it is in memory
	data, err := packed(part)
	return data, region, err
}

// Gather reads DICOM, a folder of slices, or a region of any volume, into a NIfTI file's content that holds only voxels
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
	if IsDICOM(path) {
		data, err := gather(seriesStream([]string{path}, number))
		if err != nil && !strings.HasPrefix(err.Error(), path) {
			err = safefile.Named(path, err)
		}
		return data, err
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
