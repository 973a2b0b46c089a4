// Draws the figures that the server described. It calculates nothing.

for (const plot of document.querySelectorAll("[data-figure]:not(.js-plotly-plot)")) {
  const { data, layout } = JSON.parse(plot.dataset.figure);
  document.fonts.ready.then(() =>
    Plotly.newPlot(plot, data, { ...layout, height: 480 }, {
      responsive: true,
      displaylogo: false,
      showSendToCloud: false,
      displayModeBar: true,
      modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
      toImageButtonOptions: { filename: "f-n-chart", scale: 3 },
    }),
  );
}
