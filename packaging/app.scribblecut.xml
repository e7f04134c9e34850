<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-scribblecut">
    <comment>Scribblecut project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="app.scribblecut"/>
    <glob pattern="*.scribblecut"/>
  </mime-type>
</mime-info>
