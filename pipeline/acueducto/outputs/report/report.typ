// The look of the calculation report. Its content comes as JSON, shaped as in blocks.py.
#let report = json(bytes(sys.inputs.report))
#let words = report.words

#let navy = rgb("#17405f")
#let grey = rgb("#5f6b78")
#let rule = rgb("#c9d1d9")
#let mist = rgb("#f1f4f7")
#let tones = (
  pass: rgb("#25693f"),
  unknown: rgb("#55606c"),
  warn: rgb("#9a5a00"),
  fail: rgb("#b3202a"),
)
// A mark beside each colour, for the copy that is printed in black and white.
#let marks = (pass: sym.checkmark, unknown: [?], warn: [!], fail: sym.crossmark)

#set document(title: words.title + ": " + report.running_name, date: none)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: report.language, fill: rgb("#1b2229"))
#set par(justify: true, leading: 0.58em, spacing: 0.95em)
#set heading(numbering: "1.1")
#set page(
  paper: (a4: "a4", letter: "us-letter").at(report.paper),
  // The text is 166 mm wide on either paper, since tables and figures are fitted to that.
  margin: (x: (a4: 22mm, letter: 24.95mm).at(report.paper), top: 24mm, bottom: 22mm),
  header: context if counter(page).get().first() > 1 {
    set text(8.5pt, fill: grey)
    block(width: 100%, inset: (bottom: 4pt), stroke: (bottom: 0.4pt + rule))[
      #report.running_name #h(1fr) #words.title
    ]
  },
  footer: context {
    set text(8.5pt, fill: grey)
    [acueducto #report.version]
    if report.synthetic { h(1fr) + text(fill: tones.fail, weight: "bold", words.synthetic) }
    h(1fr)
    [#words.page #counter(page).display() #words.of #counter(page).final().first()]
  },
)
#show heading: set text(fill: navy, hyphenate: false)
#show heading: set par(justify: false)
#show heading.where(level: 1): set text(15pt)
#show heading.where(level: 1): set block(above: 2.1em, below: 0.9em)
#show heading.where(level: 2): set text(11.5pt)
#show heading.where(level: 2): set block(above: 1.5em, below: 0.8em)
#show figure.caption: it => block(width: 100%, sticky: it.kind == table, {
  set text(9pt)
  set par(justify: false)
  set align(left)
  text(fill: navy, weight: "bold")[#it.supplement #context it.counter.display().]
  [ #it.body]
})
#show figure: set block(above: 1.3em, below: 1.3em)
#show figure.where(kind: table): set figure.caption(position: top)
#set figure(gap: 0.55em)
// A figure stays on the line of its unit.
#show regex("[-−]?[\\d.,]*\\d (%|(L|m|mg|mm|kg|h)(/(s|L|d|h))?\\b)"): box

#let small(string) = text(8.5pt, fill: grey, string)

// A word that is wider than its place, such as an id, breaks rather than run over its neighbour.
#let said(string, room: 120mm) = {
  let safe = int(room / 7pt)
  if string.len() <= safe or string.split().all(word => word.len() <= safe) { return string }
  show regex("\\S{" + str(calc.max(safe, 2)) + ",}"): word => context {
    if measure(word).width <= room { word } else { word.text.clusters().map(box).join() }
  }
  string
}

// Formulas.

#let formula(node, raised: false) = {
  let parts = node.parts.map(formula.with(raised: raised or node.kind == "power"))
  if node.kind == "figure" or node.kind == "name" {
    math.upright(math.text(node.words))
  } else if node.kind == "symbol" {
    let letters = node.words.clusters().map(letter => $#symbol(letter)$.body).join()
    if parts == () { letters } else { math.attach(letters, b: parts.first()) }
  } else if node.kind == "operator" {
    ("+": $+$, "−": $-$, "×": $times$, ",": $,$).at(node.words).body
  } else if node.kind == "brackets" {
    $lr((#parts.first()))$.body
  } else if node.kind == "root" {
    math.sqrt(parts.first())
  } else if node.kind == "power" {
    math.attach(formula(node.parts.first(), raised: raised), tr: parts.last())
  } else if node.kind == "fraction" {
    // At full size even within another, so that its figures can be read.
    if raised { math.frac(..parts, style: "horizontal") } else { math.display(math.frac(..parts)) }
  } else {
    parts.join()
  }
}

// On one line where it fits; else a step to a line, shrunk if even that is too wide.
#let worked(it) = layout(room => {
  set text(9.5pt)
  let name = formula(it.symbol)
  let (first, ..rest) = it.steps.map(formula)
  let result = $bold(#formula(it.value)) thick upright(#it.unit)$.body
  let figures = if rest == () { $#result$.body } else { $#rest.first() = #result$.body }
  let choices = (
    $ #name = #first = #figures $,
    $ #name &= #first \ &= #figures $,
    ..rest.map(step => $ #name &= #first \ &= #step \ &= #result $),
  ).map(box)
  let fitting = choices.find(choice => measure(choice).width <= room.width)
  if fitting != none { fitting } else {
    scale(room.width / measure(choices.last()).width * 100%, reflow: true, choices.last())
  }
})

#let equation(it) = block(
  breakable: false,
  width: 100%,
  spacing: 0.75em,
  inset: (left: 8pt, y: 2pt),
  stroke: (left: 1.2pt + rule),
  {
    set par(justify: false, leading: 0.45em)
    block(below: 0.6em, {
      text(9.5pt, weight: "semibold", said(it.label))
      let terms = it.notation.map(((term, meaning)) => box[$#formula(term)$: #meaning])
      h(0.8em)
      text(8pt, fill: grey, terms.join[; ])
    })
    pad(left: 10pt, worked(it))
  },
)

// Tables.

#let cell(it, room) = {
  if type(it) == str { return said(it, room: room) }
  let body = said(it.words, room: room)
  if it.tone in tones {
    body = text(fill: tones.at(it.tone), weight: if it.tone == "fail" { 700 } else { 400 }, body)
  } else if it.tone == "muted" {
    body = text(fill: grey, body)
  } else if it.tone != "" {
    body = text(weight: "bold", fill: navy, body)
  }
  if it.note != "" { body += linebreak() + text(7.5pt, fill: grey, said(it.note, room: room)) }
  let fill = if it.tone == "group" { mist } else if it.tone == "fail" { tones.fail.lighten(92%) }
  table.cell(colspan: it.span, fill: fill, body)
}

#let tabulated(it) = {
  let shares = it.columns.map(column => column.width)
  // Words keep their distance from the figures before them, unless they are their unit.
  let indents = it.columns.enumerate().map(((x, column)) => {
    let follows = x > 0 and column.align == "left" and it.columns.at(x - 1).align == "right"
    if follows and column.title != "" { 9pt } else { 3pt }
  })
  let room(x, span) = 166mm * shares.slice(x, x + span).sum() / shares.sum() - indents.at(x)
  let head((x, column)) = {
    text(weight: "bold", fill: navy, said(column.title, room: room(x, 1)))
    if column.unit != "" { linebreak() + text(fill: grey, said(column.unit, room: room(x, 1))) }
  }
  let row(cells) = {
    let (x, set-cells) = (0, ())
    for each in cells {
      let span = if type(each) == str { 1 } else { each.span }
      set-cells.push(cell(each, room(x, span)))
      x += span
    }
    // A group's title is a header of its own, so that it never ends a page.
    let titles = type(cells.first()) != str and cells.first().tone == "group"
    if titles { (table.header(level: 2, ..set-cells),) } else { set-cells }
  }
  let long = it.rows.len() > 12 or it.rows.flatten().any(c => type(c) == str and c.len() > 200)
  show figure: set block(breakable: long)
  figure(caption: said(it.caption), kind: table, supplement: words.table, {
    set text(8.5pt, hyphenate: false)
    set par(justify: false, leading: 0.4em)
    set table.cell(breakable: false)
    table(
      columns: shares.map(share => share * 1fr),
      align: it.columns.map(column => if column.align == "left" { left } else { right }),
      inset: (x, _) => (left: indents.at(x), right: 3pt, y: 3.4pt),
      stroke: (_, y) => (bottom: if y == 0 { 0.6pt + navy } else { 0.25pt + rule }),
      table.hline(stroke: 0.9pt + navy),
      table.header(..it.columns.enumerate().map(head)),
      ..it.rows.map(row).flatten(),
      table.hline(stroke: 0.6pt + navy),
    )
  })
}

// Findings.

#let remarks(items, size: 9.5pt) = {
  set text(size)
  set par(justify: false, leading: 0.45em)
  for it in items {
    let page-of = context for found in query(label(it.anchor)) {
      link(found.location(), small("· " + words.p + "\u{a0}" + str(found.location().page())))
    }
    block(spacing: 0.62em, breakable: it.words.len() > 600, grid(
      columns: (4mm, 23mm, 1fr),
      text(fill: tones.at(it.tone), weight: "bold", marks.at(it.tone)),
      text(size - 1pt, fill: tones.at(it.tone), weight: "bold", hyphenate: false, it.status),
      [#said(it.words) #if it.grounds != "" { small(it.grounds) } #if it.anchor != "" { page-of }],
    ))
  }
}

#let banner(tone, body) = block(
  width: 100%,
  breakable: false,
  inset: (x: 10pt, y: 8pt),
  fill: tones.at(tone).lighten(92%),
  stroke: (left: 3pt + tones.at(tone)),
  { set par(justify: false); body },
)

#let picture(it, ..size) = image(bytes(it.svg), format: "svg", alt: it.caption, ..size)

#let setting = (
  Heading: it => heading(level: it.level, outlined: it.listed, said(it.words)),
  // An introduction stays with what it introduces.
  Paragraph: it => block(sticky: not it.small, par(if it.small { small(it.words) } else { said(it.words) })),
  Banner: it => banner(it.tone, said(it.words)),
  Table: tabulated,
  Picture: it => figure(picture(it, width: 100%), caption: said(it.caption), supplement: words.figure),
  Equation: equation,
  Remarks: it => {
    block(sticky: true, below: 0pt)[#metadata(none)#label(it.anchor)]
    remarks(it.items)
  },
)

// The opening page. The map takes the height that the rest leaves, so it is always one page.

#{
  let it = report.opening
  let title(string) = block(below: 0.6em, text(11pt, weight: "bold", fill: navy, string))
  set par(justify: false)
  let top-part = {
    text(10pt, fill: grey, tracking: 0.06em, upper(words.title + " · " + words.subtitle))
    block(above: 0.9em, below: 1.1em, text(
      if it.name.len() > 40 { 16pt } else { 25pt },
      weight: "bold",
      fill: navy,
      hyphenate: false,
      said(it.name),
    ))
    banner(it.tone, {
      text(14pt, weight: "bold", fill: tones.at(it.tone), it.verdict)
      for answer in it.answers {
        block(above: 0.65em, text(10pt)[
          #answer.status #text(weight: "bold", fill: tones.at(answer.tone), answer.words)
          #if answer.grounds != "" { small(answer.grounds) }
        ])
      }
      block(above: 0.8em, text(9pt, it.tally))
    })
    if it.remarks != () {
      title(it.remarks_title)
      remarks(it.remarks, size: 9pt)
      if it.more != "" { block(above: 0.7em, small(it.more)) }
    }
  }
  let foot-part = {
    if it.figures != () {
      title(words.key_figures)
      grid(
        columns: (1fr,) * 4,
        column-gutter: 8pt,
        inset: (y: 4.5pt),
        ..it.figures.map(((name, value)) => grid.cell(stroke: (top: 0.4pt + rule), {
          set par(leading: 0.4em)
          text(8pt, fill: grey, said(name)) + linebreak() + text(10.5pt, weight: "bold", hyphenate: false, value)
        })),
      )
    }
    if it.cost != "" {
      block(width: 100%, above: 0.6em, fill: mist, inset: (x: 10pt, y: 8pt), grid(
        columns: (auto, auto, 1fr),
        column-gutter: 12pt,
        align: horizon,
        text(11pt, weight: "bold", fill: navy, it.cost_title),
        text(14pt, weight: "bold", it.cost),
        align(right, text(8.5pt, it.cost_note)),
      ))
    }
  }
  let map = if it.map != none { picture(it.map, width: 100%, height: 100%, fit: "contain") }
  block(height: 100%, breakable: false, grid(
    rows: (auto, if map == none { auto } else { 1fr }, auto),
    columns: 100%,
    row-gutter: 9pt,
    top-part, map, foot-part,
  ))
}
#pagebreak()

// The signatures and the contents.

#heading(numbering: none, outlined: false, words.responsibility)
#words.statement

#grid(
  columns: (1fr,) * 3,
  column-gutter: 8pt,
  ..(words.designed_by, words.checked_by, words.approved_by).map(role => block(
    width: 100%,
    stroke: 0.5pt + rule,
    inset: 8pt,
    {
      set par(justify: false)
      text(weight: "bold", fill: navy, role)
      for (blank, room) in (
        (words.signature, 21mm),
        (words.name, 6mm),
        (words.licence, 6mm),
        (words.date, 6mm),
      ) {
        block(spacing: 0pt, height: room)
        block(width: 100%, spacing: 0pt, inset: (top: 3pt), stroke: (top: 0.4pt), small(blank))
      }
    },
  )),
)

#heading(numbering: none, outlined: false, words.contents)
#{
  set text(9.5pt)
  set par(justify: false)
  show outline.entry.where(level: 1): set text(weight: "bold")
  show outline.entry.where(level: 1): set block(above: 0.7em)
  set outline.entry(fill: repeat(gap: 0.25em, text(fill: grey, weight: 400)[.]))
  set par(leading: 0.48em)
  let entries = report.blocks.filter(it => it.is == "Heading" and it.listed).len()
  outline(title: none, depth: if entries > 30 { 1 } else { 2 })
}
#pagebreak()

#for it in report.blocks { setting.at(it.is)(it) }
