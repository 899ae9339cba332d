// The viewer's elements. Nothing from a report is ever put into this text.

export const MARKUP = `
<header>
  <div class="name"><span class="label">curveport report</span><h1></h1></div>
  <div id="verdict">
    <span class="label">proven distance</span>
    <span><strong id="distance"></strong> <span id="allowed"></span></span>
    <span class="bar"><span id="gauge"></span></span>
  </div>
  <dl id="figures"></dl>
</header>
<aside>
  <div class="filter">
    <input id="search" type="search" placeholder="Find by name" aria-label="Find by name">
    <select id="order" aria-label="Order">
      <option value="distance">Worst first</option>
      <option value="segments">Most segments</option>
      <option value="place">File order</option>
    </select>
  </div>
  <div id="list" role="listbox" aria-label="Curves" tabindex="0"><div id="rows"></div></div>
  <p id="omitted" hidden></p>
  <details id="ends" open><summary></summary><ul></ul></details>
  <details id="notes" open><summary></summary><ul></ul></details>
</aside>
<main>
  <nav aria-label="What to show">
    <div class="toggles">
      <label class="before"><input type="checkbox" name="before" checked><span>Before</span></label>
      <label class="after"><input type="checkbox" name="after" checked><span>After</span></label>
      <label><input type="checkbox" name="polygons" checked>Control points</label>
      <label><input type="checkbox" name="box">Box</label>
      <label class="comb"><input type="checkbox" name="comb">Curvature comb</label>
      <label class="error"><input type="checkbox" name="error">Magnified error</label>
      <label><input type="checkbox" name="others" checked>Other curves</label>
      <label class="ends"><input type="checkbox" name="ends" checked>Open ends</label>
    </div>
    <select id="view" aria-label="View" title="Shift-drag turns the view">
      <option value="iso">Isometric</option>
      <option value="xy">Top (XY)</option>
      <option value="xz">Front (XZ)</option>
      <option value="yz">Side (YZ)</option>
      <option value="turned" hidden>Turned</option>
    </select>
    <button id="worst" disabled title="Zoom to the largest error (W)">Worst point</button>
    <button id="fit" title="Show everything (F)">Fit</button>
  </nav>
  <div class="frame drawing"><canvas id="stage" role="img" aria-label="Before and after, overlaid"></canvas></div>
  <section>
    <div class="caption"><h2 id="chosen"></h2><span id="facts"></span><output id="readout"></output></div>
    <div class="frame"><canvas id="plots" role="img" aria-label="Error and curvature along the curve"></canvas></div>
  </section>
</main>
`;
