  <param name="target" type="optiongroup" appearance="combo" gui-text="Target:" gui-description="The program or machine that will read the file.">
    <option value="none">Any: the curves as drawn, exactly</option>
{{options}}  </param>
