  <param name="inkscape-wants" type="string" gui-hidden="true">svg</param>
  <param name="from" type="string" gui-hidden="true">{{format}}</param>
  <!-- A visible parameter would open a dialog, even from Inkscape's command line. -->
  <input>
    <extension>.{{extension}}</extension>
    <mimetype>{{media}}</mimetype>
    <filetypename>{{name}} (curveport) (*.{{extension}})</filetypename>
    <filetypetooltip>Curves within a proven tolerance, at true size</filetypetooltip>
  </input>
