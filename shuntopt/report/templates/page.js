const PAPER_WIDTH_PX = 680; // A4 less its margins
const drawings = JSON.parse(document.getElementById("drawings").textContent);

function draw(width) {
  document.querySelectorAll(".chart").forEach((box, index) => {
    const { data, layout } = structuredClone(drawings[index]);
    layout.width = width ?? box.clientWidth;
    Plotly.react(box, data, layout, { displayModeBar: false });
  });
}

draw();
addEventListener("resize", () => matchMedia("print").matches || draw());
addEventListener("beforeprint", () => {
  document.querySelectorAll("details.printed").forEach((fold) => (fold.open = true));
  draw(PAPER_WIDTH_PX);
});
addEventListener("afterprint", () => draw());
