"""The drawing to scale, as SVG."""
