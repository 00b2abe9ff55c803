// Lays out what paper.py describes. Strings from the data are set as text, never evaluated.
#let data = json(bytes(sys.inputs.data))
#let red = rgb(170, 20, 20)

#set document(title: data.title)
#set text(font: "Noto Sans SC", size: 8.5pt, lang: data.lang, cjk-latin-spacing: none)
#set par(leading: 0.5em)
#set block(spacing: 0pt)
#set page(
  paper: "a4",
  margin: (x: 14mm, top: 14mm, bottom: 20mm),
  foreground: if data.mark != none { rotate(-30deg, text(size: 50pt, fill: rgb(190, 30, 30, 48), data.mark)) },
  footer: context text(size: 6.5pt, grid(
    columns: (1fr, auto),
    column-gutter: 4mm,
    data.footer,
    data.page.replace("{n}", str(here().page())).replace("{of}", str(counter(page).final().first())),
  )),
)
#set table(stroke: 0.5pt, inset: (x: 2.5pt, y: 4pt), align: horizon + center)

// Words come as pieces, between which a line may break.
#let words(pieces) = if type(pieces) == array { pieces.map(box).join() } else { pieces }
#let run(parts) = if type(parts) == array { parts.map(words).join() } else { parts }

#let picture(spec, ..size) = if "svg" in spec {
  image(bytes(spec.svg), format: "svg", ..size)
} else { image(spec.file, fit: "contain", ..size) }

#let cell(spec) = if type(spec) != dictionary { run(spec) } else {
  let body = run(spec.words)
  if "alert" in spec { body = text(fill: red, body) }
  if "above" in spec { body = text(size: 5.5pt, fill: luma(70), run(spec.above)) + linebreak() + body }
  if "picture" in spec {
    body = stack(spacing: 4pt, picture(spec.picture, width: 100%, height: spec.picture.mm * 1mm, fit: "contain"), body)
  }
  table.cell(
    colspan: spec.at("across", default: 1),
    rowspan: spec.at("down", default: 1),
    fill: if "shaded" in spec { luma(240) },
    align: horizon + if "left" in spec { left } else { center },
    breakable: "picture" not in spec,
    body,
  )
}

#for sheet in data.sheets {
  set page(flipped: sheet.landscape)
  set page(margin: (top: 11mm, bottom: 17mm)) if sheet.landscape
  // Closer rows, so that a form's signatures stay on the page that they sign.
  set table(inset: (x: 2.5pt, y: 2.5pt)) if sheet.landscape
  pagebreak(weak: true)
  if sheet.title != none {
    block(width: 100%, below: 5pt, align(center, heading(text(size: 15pt, weight: "regular", sheet.title))))
    block(width: 100%, above: 8pt, below: 5pt, align(right, text(size: 7.5pt, sheet.source)))
  }
  for part in sheet.tables {
    if part.title != none { block(above: 11pt, below: 5pt, sticky: true, text(size: 10pt, run(part.title))) }
    block(breakable: not part.whole, sticky: part.sticky, table(
      columns: part.widths.map(width => width * 1fr),
      ..if part.head.len() > 0 { (table.header(..part.head.map(cell)),) },
      ..part.cells.map(cell),
    ))
  }
  for note in sheet.notes { block(above: 6pt, text(size: 7pt, run(note))) }
}
