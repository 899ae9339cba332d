  <param name="inkscape-wants" type="string" gui-hidden="true">svg</param>
  <param name="from" type="string" gui-hidden="true">svg</param>
  <param name="degree" type="optiongroup" appearance="combo" gui-text="Degree:">
    <option value="2">2: quadratic curves</option>
    <option value="1">1: straight lines</option>
    <option value="3">3: cubic curves</option>
  </param>
{{tolerance}}  <param name="continuity" type="optiongroup" appearance="combo" gui-text="Continuity:" gui-description="The smoothness at new nodes and at smooth nodes. Corners stay corners.">
    <option value="keep">As smooth as the original</option>
    <option value="c0">C0: connected</option>
    <option value="g1">G1: same direction</option>
    <option value="c1">C1: same first derivative</option>
    <option value="g2">G2: same curvature</option>
    <option value="c2">C2: same second derivative</option>
  </param>
  <param name="box" type="optiongroup" appearance="combo" gui-text="Box:" gui-description="Where the new control points may lie.">
    <option value="none">None</option>
    <option value="hull">Box of the original handles</option>
    <option value="tight">Box of the original curve</option>
  </param>
  <param name="simplify" type="optiongroup" appearance="combo" gui-text="Simplify:" gui-description="Also refit what already has that degree, across nodes, to the fewest pieces.">
    <option value="off">No</option>
    <option value="on">Yes: few clean curves</option>
  </param>
  <param name="keep-arcs" type="bool" gui-text="Keep circles, ellipses and arcs exact" gui-description="At degree 1 they become lines in any case.">true</param>
  <separator/>
  <label>Changes the selection, or the whole page if nothing is selected.</label>
  <effect>
    <object-type>all</object-type>
    <effects-menu>
      <submenu name="Modify Path"/>
    </effects-menu>
  </effect>
