  <param name="inkscape-wants" type="string" gui-hidden="true">{{format}}</param>
  <param name="from" type="string" gui-hidden="true">svg</param>
{{choice}}{{tolerance}}  <param name="simplify" type="optiongroup" appearance="combo" gui-text="Simplify:" gui-description="Refit everything, across nodes, to the fewest pieces.">
    <option value="none">For cutting targets</option>
    <option value="on">Always</option>
    <option value="off">Never</option>
  </param>
  <param name="outline-text" type="bool" gui-text="Save text as outlines">true</param>
  <output>
    <extension>.{{extension}}</extension>
    <mimetype>{{media}}</mimetype>
    <filetypename>{{name}} (curveport) (*.{{extension}})</filetypename>
    <filetypetooltip>Curves within a proven tolerance</filetypetooltip>
    <dataloss>true</dataloss>
  </output>
