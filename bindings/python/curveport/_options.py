"""The options of each call, for type checkers and editors. generate_options.py writes this."""

# fmt: off
from collections.abc import Sequence
from os import PathLike
from typing import Literal, TypedDict

# `from` is a keyword, so it is passed as `from_`.


class Common(TypedDict, total=False):
    jobs: int
    """Threads to use. The result is the same for any number. Default: one for each core."""
    keep_curves: bool
    """Keep the curves in the report, to draw it. Default: only in a notebook."""
    timestamp: int
    """Seconds since 1970, for headers that need a time. Default: SOURCE_DATE_EPOCH."""


class CompareOptions(Common, total=False):
    tolerance: float | str | None
    """The distance to decide on: 0.01mm, 0.1%, or a bare number in the second document's own
    units. It is met only if that is proven."""
    align: bool | None
    """Centre the first document on the second."""
    project: Literal["xy", "xz", "yz", "plate"] | None
    """Project the first document onto a plane, as a conversion did."""
    from_: str | float | Sequence[str | float] | None
    """The input's format, by name or extension. Default: from its extension, else its content."""
    input_units: str | float | Sequence[str | float] | None
    """The input's unit, where the file has none or a wrong one: mm, cm, m, in, ft, pt or px."""
    dpi: float | None
    """Pixels to the inch, for an SVG that is sized in pixels or not at all. Default: 96."""
    skip_invalid: bool | None
    """Pass over broken entities, and list them."""
    hidden: Literal["keep", "drop"] | None
    """What becomes of frozen and switched-off layers, and of unpainted shapes. Default: drop for
    cutting targets, else keep."""
    layer: str | float | Sequence[str | float] | None
    """Take only the layers that match, in any letter case, with * and ?. May be repeated."""
    exclude_layer: str | float | Sequence[str | float] | None
    """Leave out the layers that match. May be repeated."""
    text: Literal["skip", "outline"] | None
    """Whether text becomes curves."""
    font: str | PathLike[str] | bytes | Sequence[str | PathLike[str] | bytes] | None
    """A font in which to outline text, in place of this computer's fonts. May be repeated."""
    hatch: Literal["skip", "outline"] | None
    """Whether the boundaries of DXF hatches are carried to another format."""
    dimensions: Literal["skip", "outline"] | None
    """Whether DXF dimensions and leaders are carried as curves."""
    select: str | float | Sequence[str | float] | None
    """Convert only the SVG element with this id, and what it contains. May be repeated."""
    page: float | None
    """Which page of a PDF, from 1."""
    glyphs: str | float | Sequence[str | float] | None
    """The glyphs to read from a font: names with commas between them, or text."""
    font_index: float | None
    """Which font of a collection, from 0."""
    string: str | float | Sequence[str | float] | None
    """Text to set in a font as it is typed, shaped and kerned. It may have several lines."""
    size: float | str | None
    """The size of a font's em, such as 50mm."""
    text_align: Literal["left", "center", "right"] | None
    """How the lines of a string line up. Default: on the side where the text starts."""
    line_spacing: float | None
    """From one baseline of a string to the next, in ems. Default: the font's own."""
    instance: str | float | Sequence[str | float] | None
    """The named instance of a variable font to draw, such as Bold."""
    location: str | float | Sequence[str | float] | None
    """The place in a variable font to draw, such as wght=650,wdth=80."""


class ConvertOptions(Common, total=False):
    degree: float | None
    """The highest degree, with no rational splines. Default: the target's or the format's limit."""
    target: str | PathLike[str] | bytes | None
    """A built-in profile, or your own FILE.toml. Other options override it."""
    arcs: Literal["none", "circular", "keep"] | None
    """Which arcs stay exact. At degree 1, 'circular' gives lines and arcs."""
    surfaces: Literal["lower", "keep", "drop"] | None
    """In STEP to STEP and IGES to IGES: lower the surfaces with the curves, keep them as they
    are, or drop them and write the edges. Default: lower."""
    tolerance: float | str | None
    """The largest distance from the input: 0.01mm, 0.001in, 0.1% of the diagonal, or a bare
    number in the output's own units. Default: 1/1000 em for fonts, 1/10,000 of the
    diagonal for SVG, at most 0.01 mm for CAD formats, and a model's own accuracy, but at
    least 0.001 mm for its surfaces."""
    continuity: Literal["keep", "c0", "g1", "c1", "g2", "c2"] | None
    """The smoothness at new joins and at the input's smooth joins. Default: the target's, else
    keep."""
    box: str | float | Sequence[str | float] | None
    """Keep control points in a box: the 'hull' of the source's control points, 'tight' around
    the source curve, X0,Y0,X1,Y1 or X0,Y0,Z0,X1,Y1,Z1 in the output's own numbers."""
    effort: Literal["compact", "fast"] | None
    """Fewest points, or least time. Both are proven. Default: compact."""
    simplify: bool | None
    """Also refit what the target accepts, across joins, to the fewest pieces. Default: on for
    cutting targets."""
    corner_angle: float | None
    """Under simplify, a turn of more degrees than this always stays a corner."""
    units: str | float | Sequence[str | float] | None
    """The output's unit: mm, cm, m, in, ft, pt or px. Default: the target's, else the input's."""
    scale: float | None
    """Scale the drawing by this factor. The tolerance is in the output's size."""
    width: float | str | None
    """Scale the drawing evenly to this width. With height too, it fits within both."""
    height: float | str | None
    """Scale the drawing evenly to this height."""
    origin: str | float | Sequence[str | float] | None
    """Move the drawing so that the origin is at its bottom-left, bottom-right, top-left, top-
    right or centre."""
    project: Literal["xy", "xz", "yz", "plate"] | None
    """Project a 3D drawing onto a plane, or lay a flat part on its largest face: 'plate'."""
    join: float | str | None
    """Chain curves whose ends are within GAP, and draw overlaps once. 'off' overrides a target."""
    weld: bool | None
    """Replace filled shapes that overlap by the outline of what is seen, colour by colour."""
    dashes: Literal["keep", "cut"] | None
    """Keep dashes as a pattern, or cut each as a curve of its own. Default: keep."""
    strict: bool | None
    """Fail, and write nothing, if anything would be left out, skipped or left above the target's
    limits."""
    closed: bool | None
    """Fail, and write nothing, if a contour is open."""
    allow: str | float | Sequence[str | float] | None
    """The losses that strict accepts, such as colour, or style for all styling."""
    feed: float | None
    """The speed of a cut, in the program's unit a minute."""
    power: float | None
    """The S word: a laser's power or a spindle's speed."""
    passes: float | None
    """How often each contour is cut. Default: 1."""
    depth: float | None
    """Cut this far below Z0, in one equal step a pass. Default: Z never moves."""
    safe_height: float | None
    """With a depth, the Z of travel. Default: 5 mm."""
    plunge_feed: float | None
    """With a depth, the speed of going down. Default: a third of the feed."""
    tool_on: str | float | Sequence[str | float] | None
    """The lines before each cut, with \\n between them. Default: 'M3 S{power}'."""
    tool_off: str | float | Sequence[str | float] | None
    """The lines at the start and after each cut. Default: 'M5'."""
    header: str | float | Sequence[str | float] | None
    """Lines before the first move."""
    footer: str | float | Sequence[str | float] | None
    """Lines after the last cut."""
    operation: str | float | Sequence[str | float] | None
    """Settings for one layer or colour, such as 'layer=engrave,feed=3000,power=200' or
    'color=#ff0000,passes=3'."""
    from_: str | float | Sequence[str | float] | None
    """The input's format, by name or extension. Default: from its extension, else its content."""
    input_units: str | float | Sequence[str | float] | None
    """The input's unit, where the file has none or a wrong one: mm, cm, m, in, ft, pt or px."""
    dpi: float | None
    """Pixels to the inch, for an SVG that is sized in pixels or not at all. Default: 96."""
    skip_invalid: bool | None
    """Pass over broken entities, and list them."""
    hidden: Literal["keep", "drop"] | None
    """What becomes of frozen and switched-off layers, and of unpainted shapes. Default: drop for
    cutting targets, else keep."""
    layer: str | float | Sequence[str | float] | None
    """Take only the layers that match, in any letter case, with * and ?. May be repeated."""
    exclude_layer: str | float | Sequence[str | float] | None
    """Leave out the layers that match. May be repeated."""
    text: Literal["skip", "outline"] | None
    """Whether text becomes curves."""
    font: str | PathLike[str] | bytes | Sequence[str | PathLike[str] | bytes] | None
    """A font in which to outline text, in place of this computer's fonts. May be repeated."""
    hatch: Literal["skip", "outline"] | None
    """Whether the boundaries of DXF hatches are carried to another format."""
    dimensions: Literal["skip", "outline"] | None
    """Whether DXF dimensions and leaders are carried as curves."""
    select: str | float | Sequence[str | float] | None
    """Convert only the SVG element with this id, and what it contains. May be repeated."""
    page: float | None
    """Which page of a PDF, from 1."""
    glyphs: str | float | Sequence[str | float] | None
    """The glyphs to read from a font: names with commas between them, or text."""
    font_index: float | None
    """Which font of a collection, from 0."""
    string: str | float | Sequence[str | float] | None
    """Text to set in a font as it is typed, shaped and kerned. It may have several lines."""
    size: float | str | None
    """The size of a font's em, such as 50mm."""
    text_align: Literal["left", "center", "right"] | None
    """How the lines of a string line up. Default: on the side where the text starts."""
    line_spacing: float | None
    """From one baseline of a string to the next, in ems. Default: the font's own."""
    instance: str | float | Sequence[str | float] | None
    """The named instance of a variable font to draw, such as Bold."""
    location: str | float | Sequence[str | float] | None
    """The place in a variable font to draw, such as wght=650,wdth=80."""


class InputOptions(Common, total=False):
    from_: str | float | Sequence[str | float] | None
    """The input's format, by name or extension. Default: from its extension, else its content."""
    input_units: str | float | Sequence[str | float] | None
    """The input's unit, where the file has none or a wrong one: mm, cm, m, in, ft, pt or px."""
    dpi: float | None
    """Pixels to the inch, for an SVG that is sized in pixels or not at all. Default: 96."""
    skip_invalid: bool | None
    """Pass over broken entities, and list them."""
    hidden: Literal["keep", "drop"] | None
    """What becomes of frozen and switched-off layers, and of unpainted shapes. Default: drop for
    cutting targets, else keep."""
    layer: str | float | Sequence[str | float] | None
    """Take only the layers that match, in any letter case, with * and ?. May be repeated."""
    exclude_layer: str | float | Sequence[str | float] | None
    """Leave out the layers that match. May be repeated."""
    text: Literal["skip", "outline"] | None
    """Whether text becomes curves."""
    font: str | PathLike[str] | bytes | Sequence[str | PathLike[str] | bytes] | None
    """A font in which to outline text, in place of this computer's fonts. May be repeated."""
    hatch: Literal["skip", "outline"] | None
    """Whether the boundaries of DXF hatches are carried to another format."""
    dimensions: Literal["skip", "outline"] | None
    """Whether DXF dimensions and leaders are carried as curves."""
    select: str | float | Sequence[str | float] | None
    """Convert only the SVG element with this id, and what it contains. May be repeated."""
    page: float | None
    """Which page of a PDF, from 1."""
    glyphs: str | float | Sequence[str | float] | None
    """The glyphs to read from a font: names with commas between them, or text."""
    font_index: float | None
    """Which font of a collection, from 0."""
    string: str | float | Sequence[str | float] | None
    """Text to set in a font as it is typed, shaped and kerned. It may have several lines."""
    size: float | str | None
    """The size of a font's em, such as 50mm."""
    text_align: Literal["left", "center", "right"] | None
    """How the lines of a string line up. Default: on the side where the text starts."""
    line_spacing: float | None
    """From one baseline of a string to the next, in ems. Default: the font's own."""
    instance: str | float | Sequence[str | float] | None
    """The named instance of a variable font to draw, such as Bold."""
    location: str | float | Sequence[str | float] | None
    """The place in a variable font to draw, such as wght=650,wdth=80."""


class InspectOptions(Common, total=False):
    degree: float | None
    """The highest acceptable degree, with no rational splines. It overrides the target's."""
    target: str | PathLike[str] | bytes | None
    """The system that is to read the document: a built-in profile, or your own FILE.toml."""
    arcs: Literal["none", "circular", "keep"] | None
    """Which arcs are acceptable. It overrides the target's rule."""
    tolerance: float | str | None
    """The tolerance of the conversion to foresee. Half of it is the default gap."""
    join: float | str | None
    """Count the contours as they are when ends within GAP are joined."""
    project: Literal["xy", "xz", "yz", "plate"] | None
    """Count them in this view of a 3D drawing, or as a plate."""
    scale: float | None
    """Count them at this scale."""
    width: float | str | None
    """Count them at this width."""
    height: float | str | None
    """Count them at this height."""
    closed: bool | None
    """Refuse open contours."""
    from_: str | float | Sequence[str | float] | None
    """The input's format, by name or extension. Default: from its extension, else its content."""
    input_units: str | float | Sequence[str | float] | None
    """The input's unit, where the file has none or a wrong one: mm, cm, m, in, ft, pt or px."""
    dpi: float | None
    """Pixels to the inch, for an SVG that is sized in pixels or not at all. Default: 96."""
    skip_invalid: bool | None
    """Pass over broken entities, and list them."""
    hidden: Literal["keep", "drop"] | None
    """What becomes of frozen and switched-off layers, and of unpainted shapes. Default: drop for
    cutting targets, else keep."""
    layer: str | float | Sequence[str | float] | None
    """Take only the layers that match, in any letter case, with * and ?. May be repeated."""
    exclude_layer: str | float | Sequence[str | float] | None
    """Leave out the layers that match. May be repeated."""
    text: Literal["skip", "outline"] | None
    """Whether text becomes curves."""
    font: str | PathLike[str] | bytes | Sequence[str | PathLike[str] | bytes] | None
    """A font in which to outline text, in place of this computer's fonts. May be repeated."""
    hatch: Literal["skip", "outline"] | None
    """Whether the boundaries of DXF hatches are carried to another format."""
    dimensions: Literal["skip", "outline"] | None
    """Whether DXF dimensions and leaders are carried as curves."""
    select: str | float | Sequence[str | float] | None
    """Convert only the SVG element with this id, and what it contains. May be repeated."""
    page: float | None
    """Which page of a PDF, from 1."""
    glyphs: str | float | Sequence[str | float] | None
    """The glyphs to read from a font: names with commas between them, or text."""
    font_index: float | None
    """Which font of a collection, from 0."""
    string: str | float | Sequence[str | float] | None
    """Text to set in a font as it is typed, shaped and kerned. It may have several lines."""
    size: float | str | None
    """The size of a font's em, such as 50mm."""
    text_align: Literal["left", "center", "right"] | None
    """How the lines of a string line up. Default: on the side where the text starts."""
    line_spacing: float | None
    """From one baseline of a string to the next, in ems. Default: the font's own."""
    instance: str | float | Sequence[str | float] | None
    """The named instance of a variable font to draw, such as Bold."""
    location: str | float | Sequence[str | float] | None
    """The place in a variable font to draw, such as wght=650,wdth=80."""


class ReduceOptions(Common, total=False):
    degree: str | float | Sequence[str | float] | None
    """The degree of the result: one for all segments, or one for each."""
    ends: str | float | Sequence[str | float] | None
    """What the start and the end keep: free, c0, c1, c2, ..., g1, c1g2 or g2. Default: c0."""
    norm: str | float | Sequence[str | float] | None
    """What to minimise: l2, weighted (by 2t(1-t)) or samples:N (the sum over t = k/N). Default:
    l2."""
    box: str | float | Sequence[str | float] | None
    """Keep the control points that the ends leave free in a box: hull, X0,Y0,X1,Y1, or six
    numbers in 3D."""
    box_margin: float | None
    """Grow the box by this much on every side."""
    solver: Literal["bvls", "qp"] | None
    """The method for the box. Both find the same optimum. Default: bvls."""
    max_iterations: float | None
    """Stop the solver early, with a result that meets every condition."""
    joins: str | float | Sequence[str | float] | None
    """Optimise each whole curve, with this continuity at all joins or at each. A closed curve is
    joined across its seam too, unless ends is given. Default: each segment alone."""
    pin_joins: bool | None
    """Keep the joins where they are."""
    stepwise: bool | None
    """Lower one degree at a time, by blending. The result is the same."""
    basis: Literal["bezier", "wang-ball", "said-ball"] | None
    """The basis of the control points that are written. Default: the input's."""
    tolerance: float | str | None
    """Fail, and write nothing, if the proven distance is above this: 0.01mm, 0.1% or a number."""
    strict: bool | None
    """Fail, and write nothing, if anything would be left out or skipped."""
    allow: str | float | Sequence[str | float] | None
    """The losses that strict accepts, such as colour, or style for all styling."""
    from_: str | float | Sequence[str | float] | None
    """The input's format, by name or extension. Default: from its extension, else its content."""
    input_units: str | float | Sequence[str | float] | None
    """The input's unit, where the file has none or a wrong one: mm, cm, m, in, ft, pt or px."""
    dpi: float | None
    """Pixels to the inch, for an SVG that is sized in pixels or not at all. Default: 96."""
    skip_invalid: bool | None
    """Pass over broken entities, and list them."""
    hidden: Literal["keep", "drop"] | None
    """What becomes of frozen and switched-off layers, and of unpainted shapes. Default: drop for
    cutting targets, else keep."""
    layer: str | float | Sequence[str | float] | None
    """Take only the layers that match, in any letter case, with * and ?. May be repeated."""
    exclude_layer: str | float | Sequence[str | float] | None
    """Leave out the layers that match. May be repeated."""
    text: Literal["skip", "outline"] | None
    """Whether text becomes curves."""
    font: str | PathLike[str] | bytes | Sequence[str | PathLike[str] | bytes] | None
    """A font in which to outline text, in place of this computer's fonts. May be repeated."""
    hatch: Literal["skip", "outline"] | None
    """Whether the boundaries of DXF hatches are carried to another format."""
    dimensions: Literal["skip", "outline"] | None
    """Whether DXF dimensions and leaders are carried as curves."""
    select: str | float | Sequence[str | float] | None
    """Convert only the SVG element with this id, and what it contains. May be repeated."""
    page: float | None
    """Which page of a PDF, from 1."""
    glyphs: str | float | Sequence[str | float] | None
    """The glyphs to read from a font: names with commas between them, or text."""
    font_index: float | None
    """Which font of a collection, from 0."""
    string: str | float | Sequence[str | float] | None
    """Text to set in a font as it is typed, shaped and kerned. It may have several lines."""
    size: float | str | None
    """The size of a font's em, such as 50mm."""
    text_align: Literal["left", "center", "right"] | None
    """How the lines of a string line up. Default: on the side where the text starts."""
    line_spacing: float | None
    """From one baseline of a string to the next, in ems. Default: the font's own."""
    instance: str | float | Sequence[str | float] | None
    """The named instance of a variable font to draw, such as Bold."""
    location: str | float | Sequence[str | float] | None
    """The place in a variable font to draw, such as wght=650,wdth=80."""


class MethodOptions(Common, total=False):
    ends: str | float | Sequence[str | float] | None
    """What the start and the end keep: free, c0, c1, c2, ..., g1, c1g2 or g2. Default: c0."""
    norm: str | float | Sequence[str | float] | None
    """What to minimise: l2, weighted (by 2t(1-t)) or samples:N (the sum over t = k/N). Default:
    l2."""
    box: str | float | Sequence[str | float] | None
    """Keep the control points that the ends leave free in a box: hull, X0,Y0,X1,Y1, or six
    numbers in 3D."""
    box_margin: float | None
    """Grow the box by this much on every side."""
    solver: Literal["bvls", "qp"] | None
    """The method for the box. Both find the same optimum. Default: bvls."""
    max_iterations: float | None
    """Stop the solver early, with a result that meets every condition."""
    joins: str | float | Sequence[str | float] | None
    """Optimise each whole curve, with this continuity at all joins or at each. A closed curve is
    joined across its seam too, unless ends is given. Default: each segment alone."""
    pin_joins: bool | None
    """Keep the joins where they are."""
    stepwise: bool | None
    """Lower one degree at a time, by blending. The result is the same."""
    basis: Literal["bezier", "wang-ball", "said-ball"] | None
    """The basis of the control points that are written. Default: the input's."""


class FitOptions(Common, total=False):
    continuity: Literal["keep", "c0", "g1", "c1", "g2", "c2"] | None
    """The smoothness at new joins and at the input's smooth joins. Default: the target's, else
    keep."""
    box: str | float | Sequence[str | float] | None
    """Keep control points in a box: the 'hull' of the source's control points, 'tight' around
    the source curve, X0,Y0,X1,Y1 or X0,Y0,Z0,X1,Y1,Z1 in the output's own numbers."""
    effort: Literal["compact", "fast"] | None
    """Fewest points, or least time. Both are proven. Default: compact."""
    simplify: bool | None
    """Also refit what the target accepts, across joins, to the fewest pieces. Default: on for
    cutting targets."""
    corner_angle: float | None
    """Under simplify, a turn of more degrees than this always stays a corner."""
    arcs: bool
    """Give circular arcs and lines, and no other curves."""
    separate_curves: bool
    """Give the fewest separate Bézier curves, and not the B-spline with the fewest points."""
