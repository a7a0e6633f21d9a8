// Works a plan's page through its controls, and reports what the canvas and the text then show.
function census() {
  const view = document.getElementById("view");
  const copy = Object.assign(document.createElement("canvas"), { width: view.width, height: view.height });
  const context = copy.getContext("2d");
  context.drawImage(view, 0, 0);
  const pixels = context.getImageData(0, 0, copy.width, copy.height).data;
  const counts = { red: 0, blue: 0, orange: 0, green: 0, digest: 0 };
  for (let i = 0; i < pixels.length; i += 4) {
    const [r, g, b] = pixels.subarray(i, i + 3);
    counts.red += r > g + 60 && Math.abs(g - b) < 15;
    counts.orange += r > b + 60 && g > b + 25;
    counts.green += g > r + 60 && g > b + 25;
    counts.blue += b > r + 35;
    counts.digest = (counts.digest * 31 + r) % 1000003;
  }
  return { ...counts, readout: document.getElementById("readout").textContent };
}

async function probe() {
  const control = (id) => document.getElementById(id);
  const report = { first: census(), text: document.body.innerText, images: document.images.length };
  control("show-blocked").click();
  report.blocked = census();
  control("show-blocked").click();
  report.restored = census();

  control("time").value = 1;
  control("time").dispatchEvent(new Event("input"));
  report.scrubbed = census();

  const mouse = (type, clientX) => control("view").dispatchEvent(new MouseEvent(type, { clientX, clientY: 200, bubbles: true }));
  mouse("mousedown", 100);
  mouse("mousemove", 160);
  mouse("mouseup", 160);
  report.orbited = census();

  // Frames are not drawn on time without a display.
  window.requestAnimationFrame = (next) => setTimeout(next, 100);
  control("play").click();
  await new Promise((done) => setTimeout(done, 600));
  control("play").click();
  report.played = control("time").valueAsNumber;
  report.speedCurve = control("speed-curve").getTotalLength();
  report.clearanceCurve = control("clearance-curve").getTotalLength();
  report.jointCurves = [...document.querySelectorAll("#joints .curve")].filter((path) => path.getTotalLength() >= 1).length;
  report.requests = performance.getEntriesByType("resource").length;
  document.documentElement.textContent = `REPORT ${encodeURIComponent(JSON.stringify(report))} END`;
}

probe();
