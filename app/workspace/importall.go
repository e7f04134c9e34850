package workspace

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/app/annotation"
	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
)

// A folderImport gives a folder's images that have no work their annotations.
type folderImport struct {
	disk safefile.Disk
	view FolderView

	tally    annotation.Tally
	kept     int
	problems []string
}

// ImportAll reads annotations for the whole folder. A labelme or YOLO file stands
// for the folder that it is in. Images that have work already are left alone.
func (im *importer) ImportAll(path string) {
	if im.w.folder == nil {
		im.w.Say("Open a folder first.")
		return
	}
	im.w.depart(func() {
		job := &folderImport{disk: im.w.disk, view: *im.w.folder.view}
		im.w.loading = true
		im.w.startTask("Importing annotations", func(ctx context.Context, progress func(float64)) error {
			return job.run(ctx, path, progress)
		}, func(err error) {
			im.w.folder.wanted = im.w.folder.view.Current
			im.w.readWantedImage(im.w.folder, func() { im.reportImport(job, err) })
		})
	})
}

func (im *importer) reportImport(job *folderImport, err error) {
	if err != nil {
		im.w.fail(err)
		return
	}
	im.w.message = ""
	im.report(job.tally, job.problems)
	im.w.Say(strings.TrimSpace(fmt.Sprintf("%s %d had work already, and are unchanged.", im.w.message, job.kept)))
}

func (j *folderImport) image(name string) annotation.Image {
	return annotation.Image{Name: name, Path: j.view.ImagePath(name)}
}

func (j *folderImport) run(ctx context.Context, path string, progress func(float64)) error {
	set, err := annotation.Open(path)
	if err == nil && set != nil && set.IsOfOneImage() {
		set, err = annotation.Open(filepath.Dir(path))
	}
	if err != nil {
		return err
	}
	if set == nil || !slices.ContainsFunc(j.view.Names, func(name string) bool { return set.Lists(j.image(name)) }) {
		return fmt.Errorf("%s: it has annotations for no image in %s", path, j.view.Path)
	}
	started := j.view.HaveProjects(j.view.Names)
	labels, err := j.shareClasses(set, !slices.Contains(started, true))
	if err != nil {
		return err
	}

	for k, name := range j.view.Names {
		progress(float64(k) / float64(len(j.view.Names)))
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case !set.Lists(j.image(name)):
			j.tally.Unmatched = append(j.tally.Unmatched, name)
		case started[k]:
			j.kept++
		default:
			j.annotate(set, name, labels)
		}
	}
	return nil
}

func (j *folderImport) shareClasses(set *annotation.Set, firstIsFree bool) (labels []uint8, err error) {
	current, stamp, err := j.view.ReadShared()
	if err != nil {
		return nil, err
	}
	shared := project.DefaultShared()
	if current != nil {
		shared = *current
	}
	shared.Legend, labels, err = set.Admit(shared.Legend, firstIsFree)
	if err != nil {
		return nil, err
	}
	_ = os.Mkdir(j.view.Work, 0o777) // the write that follows tells what is wrong
	return labels, j.view.WriteShared(j.disk, shared, stamp)
}

func (j *folderImport) annotate(set *annotation.Set, name string, labels []uint8) {
	o, err := new(input.Reader).ReadMember(j.view.Folder, name, project.DefaultShared())
	var tally annotation.Tally
	if err == nil {
		o.State, err = set.IntoAllPages(o.State, j.image(name), labels, &tally)
	}
	if err == nil {
		s := &store{disk: j.disk, path: o.ProjectPath, folder: o.Folder, imagePath: o.ImagePath}
		err = s.put(project.Project{State: o.State}, safefile.Absent)
	}
	if err != nil {
		j.problems = append(j.problems, err.Error())
	} else {
		j.tally.Add(tally)
	}
}
