#import "plot.typ": plot

#set page(width: 170mm, height: auto, margin: 2mm)
#set text(font: "Libertinus Serif")
#plot(json(bytes(sys.inputs.data)))
