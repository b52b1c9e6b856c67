// To change a paper, copy this file to templates/ in the workspace: see docs/papers.md.
#import "layout.typ": blocks, sheet

#let data = json(bytes(sys.inputs.data))

#show: sheet.with(data)
#blocks(data.paper.blocks)
