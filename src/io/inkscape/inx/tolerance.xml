  <param name="tolerance" type="float" min="0.0001" max="1000" precision="4" gui-text="Tolerance:" gui-description="No point of the result is farther than this from the original. The distance is proven, not sampled.">0.01</param>
  <param name="tolerance-unit" type="optiongroup" appearance="combo" gui-text="Tolerance in:">
    <option value="mm">mm</option>
    <option value="in">in</option>
    <option value="px">px</option>
    <option value="pt">pt</option>
    <option value="%">% of the diagonal</option>
  </param>
