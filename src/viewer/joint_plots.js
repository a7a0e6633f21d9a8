"use strict";

// A row of plots for each joint, with its limits as dashed lines. A continuous joint has no range.
// Returns the function that moves their cursors to a share of the time.
function plotJoints(table, joints) {
  const add = (parent, name, attributes) => {
    const child = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", name));
    for (const [key, value] of Object.entries(attributes)) child.setAttribute(key, value);
    return child;
  };
  const brief = (value) => String(Number(value.toPrecision(3)));
  const updates = [];
  for (const joint of joints) {
    const row = table.insertRow();
    row.appendChild(document.createElement("th")).textContent = joint.name;
    joint.plots.forEach(({ values, least, most }, column) => {
      const cell = row.insertCell();
      const low = least ?? Math.min(...values);
      const high = most ?? Math.max(...values);
      const height = (value) => high > low ? 0.92 - 0.84 * (value - low) / (high - low) : 0.5;
      const last = values.length - 1;
      const quantity = table.rows[0].cells[column + 1].textContent;
      const svg = add(cell, "svg", {
        viewBox: "0 0 1 1", preserveAspectRatio: "none", role: "img", "aria-label": `${quantity} of ${joint.name}`,
      });
      if (most !== null) add(svg, "path", { class: "limit", d: `M0 ${height(least)}H1M0 ${height(most)}H1` });
      add(svg, "path", { class: "curve", d: "M" + values.map((value, i) => `${i / last} ${height(value)}`).join("L") });
      const cursor = add(svg, "path", { class: "cursor" });
      const reading = cell.appendChild(document.createElement("small"));
      const limits = most === null ? "" : least === -most ? ` of \u00b1${brief(most)}` : ` in [${brief(least)}, ${brief(most)}]`;
      updates.push((share) => {
        cursor.setAttribute("d", `M${share} 0V1`);
        reading.textContent = values[Math.round(share * last)].toFixed(2) + limits;
      });
    });
  }
  return (share) => updates.forEach((update) => update(share));
}
