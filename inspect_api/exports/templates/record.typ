#let data = json(bytes(sys.inputs.data))

#set document(title: data.title)
#set text(font: "Noto Sans SC", size: 9pt, lang: "zh", region: "cn")
#set page(
  paper: "a4",
  margin: (x: 16mm, top: 18mm, bottom: 20mm),
  foreground: if data.draft != none {
    rotate(-35deg, text(size: 56pt, fill: rgb(190, 30, 30, 48), data.draft))
  },
  footer: context text(size: 7.5pt)[
    #data.footer #h(1fr) 第 #counter(page).display() 页　共 #counter(page).final().first() 页
  ],
)
#set table(stroke: 0.5pt, inset: (x: 4pt, y: 4.5pt), align: horizon + left)

// A long unbroken word must wrap inside its cell.
#show regex("[!-~]{16,}"): it => it.text.clusters().map(box).join()

#let shaded(words) = table.cell(fill: luma(240), words)
#let section(title, columns, heads, rows) = if rows.len() > 0 {
  block(above: 12pt, below: 5pt, sticky: true, text(size: 10.5pt, title))
  table(columns: columns, table.header(..heads.map(shaded)), ..rows.flatten().map(cell => {
    if type(cell) == dictionary { text(fill: rgb(170, 20, 20), cell.alert) } else { cell }
  }))
}

#align(center, text(size: 16pt, data.title))
#table(
  columns: (24mm, 1fr, 24mm, 1fr),
  ..data.facts.map(((name, value)) => (shaded(name), value)).flatten(),
)

#let items = (9mm, 27mm, 42mm, 1fr, 13mm, 10mm, 16mm)
#let heads = ("项次", "检查项目", "规定值或允许偏差", "实测值", "合格率 (%)", "权值", "判定")
#section("实测项目", items, heads, data.scored)
#section("过程检查（不计入评分）", items, heads, data.process)

#block(above: 12pt, breakable: false, table(
  columns: (24mm, 1fr, 24mm, 1fr, 24mm, 1fr),
  ..data.result.map(((name, value)) => (shaded(name), text(size: 11pt, value))).flatten(),
  shaded("说明"), table.cell(colspan: 5, data.reason),
))

#section("签认", (18mm, 24mm, 24mm, 17mm, 30mm, 1fr), ("工序", "签认人", "身份", "意见", "时间", "状态及说明"), data.signoffs)
#section("其他记录", (24mm, 1fr), ("类别", "内容"), data.remarks)
#if data.note != none { block(above: 8pt, text(size: 7.5pt, data.note)) }
