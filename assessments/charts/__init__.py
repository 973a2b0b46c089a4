"""Charts and diagrams, described once and drawn by Plotly on pages or as SVG anywhere. They calculate no risk."""
