  <param name="degree" type="optiongroup" appearance="combo" gui-text="Degree:">
    <option value="none">As drawn, exactly</option>
    <option value="2">2: quadratic curves</option>
    <option value="1">1: straight lines</option>
  </param>
