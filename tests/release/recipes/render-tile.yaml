about: A tile of per-pixel samples that turns rendering error into blue noise
params:
  size:       {default: 64, help: Pixels a side}
  spp:        {default: 1, help: Samples a pixel}
  dimensions: {default: 2, help: Of each sample}
  kernel:     {default: box, help: "The renderer's pixel filter: box or gaussian"}
  perceptual: {default: 1.2, help: Sigma of the eye's blur in pixels; 0 for none}
  formats:    {default: [csv, h, png], help: "Any of csv, h, and png, svg or pdf of the preview"}
stages:
  - tile:    {size: $size, spp: $spp, dimensions: $dimensions, kernel: $kernel, perceptual: $perceptual}
  - header:  {formats: $formats}
  - preview: {formats: $formats}   # soft shadows, beside uncorrelated samples
