// Error against frequency. Coordinates come as fractions of the frame.
#let plot(data) = {
  let (width, height) = (148mm, 52mm)
  let at(x, y) = (x * width, (1 - y) * height)
  let stroke-from(start, end, stroke) = place(line(start: start, end: end, stroke: stroke))
  let centred((x, y), body) = place(
    dx: x - 30mm, dy: y - 3mm, box(width: 60mm, height: 6mm, align(center + horizon, body)),
  )
  let alarm = rgb("#b00020")
  set text(size: 9pt)
  pad(left: 15mm, top: 2mm, bottom: 11mm, box(width: width, height: height, stroke: 0.5pt, {
    for (x, label) in data.x_ticks {
      stroke-from(at(x, 0), at(x, 1), 0.3pt + luma(205))
      centred((x * width, height + 3mm), label)
    }
    for (y, label) in data.y_ticks {
      stroke-from(at(0, y), at(1, y), if label == "0" { 0.5pt } else { 0.3pt + luma(205) })
      centred((-4.5mm, (1 - y) * height), label)
    }
    for (start, end, y) in data.limits {
      stroke-from(at(start, y), at(end, y), (paint: alarm, thickness: 0.9pt, dash: "dashed"))
    }
    for (x, y, low, high, passes) in data.points {
      stroke-from(at(x, low), at(x, high), 0.6pt)
      for end in (low, high) { stroke-from(at(x - 0.004, end), at(x + 0.004, end), 0.6pt) }
      // A square, so that a failed point stands out on a black-and-white print too.
      centred(at(x, y), if passes { circle(radius: 0.8mm, fill: black) } else {
        square(size: 2.2mm, fill: alarm)
      })
    }
    centred((width / 2, height + 8mm), data.x_label)
    centred((-11.5mm, height / 2), rotate(-90deg, box(width: 50mm, data.y_label)))
  }))
}
