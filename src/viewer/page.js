"use strict";

const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const colours = { obstacle: 0x9aa5b4, blocked: 0x3d8fd6, fault: 0xe03131, gripper: 0xf08c1a, link: 0x5b84b8, path: 0x15794f };
// Only a robot has links. The tool then stands for the gripper.
const links = data.links ?? [];
const isLinkAtFault = (name) => data.links !== undefined && [...data.blockingLinks, ...data.blocking].includes(name);
// The scene's unit is the bounds' diagonal.
const scale = 1e-6;

const pointAt = (numbers, i) => new THREE.Vector3().fromArray(numbers, 3 * i).multiplyScalar(scale);
// A gripper that does not turn has no numbers.
const turnAt = (numbers, i) => numbers.length > 0
  ? new THREE.Quaternion().fromArray(numbers, 4 * i).normalize() : new THREE.Quaternion();

function geometryOf(shape) {
  const geometry = new THREE.BufferGeometry();
  geometry.setAttribute("position", new THREE.Float32BufferAttribute(shape.vertices.map((x) => x * scale), 3));
  if (shape.triangles) geometry.setIndex(shape.triangles.flat());
  return geometry;
}

function objectOf(shape, color, opacity = 1) {
  if (!shape.triangles) {
    const size = Math.max(4 * shape.radius * scale, 0.004);
    return new THREE.Points(geometryOf(shape), new THREE.PointsMaterial({ color, size }));
  }
  return new THREE.Mesh(geometryOf(shape), new THREE.MeshPhongMaterial({
    color, opacity, transparent: opacity < 1, depthWrite: opacity === 1,
    flatShading: true, side: THREE.DoubleSide, shininess: 10,
    polygonOffset: opacity < 1, polygonOffsetFactor: -1, polygonOffsetUnits: -1,
  }));
}

// End 0 is the start, and 1 the goal.
function gripperAt(end, opacity) {
  const group = new THREE.Group();
  for (const part of data.gripper) group.add(objectOf(part, isLinkAtFault(part.name) ? colours.fault : colours.gripper, opacity));
  group.position.copy(pointAt(data.ends, end));
  group.quaternion.copy(turnAt(data.endTurns, end));
  return group;
}

// A link has its pose at the start, at the goal, and then at each sample.
function placeLinks(robot, i, onward = 0) {
  links.forEach(({ positions, turns }, k) => {
    const next = onward > 0 ? i + 1 : i;
    robot.children[k].position.copy(pointAt(positions, i).lerp(pointAt(positions, next), onward));
    robot.children[k].quaternion.copy(turnAt(turns, i).slerp(turnAt(turns, next), onward));
  });
}

function robotAt(end, opacity) {
  const robot = new THREE.Group();
  for (const link of links) {
    const colour = isLinkAtFault(link.name) ? colours.fault : colours.link;
    robot.add(new THREE.Group().add(...link.parts.map((part) => objectOf(part, colour, opacity))));
  }
  placeLinks(robot, end);
  return robot;
}

function pathTube() {
  // Samples at rest coincide, and would give the tube no direction.
  const points = [positionAt(0)];
  for (let i = 1; i < data.motion.speeds.length; ++i) {
    const point = pointAt(data.motion.positions, i);
    if (point.distanceTo(points[points.length - 1]) > 1e-3) points.push(point);
  }
  if (points.length < 2) return new THREE.Group();
  const curve = new THREE.CatmullRomCurve3(points);
  return new THREE.Mesh(new THREE.TubeBufferGeometry(curve, 600, 0.003, 8),
    new THREE.MeshBasicMaterial({ color: colours.path }));
}

// The sample before a share of the time, and the share of the way from it to the next.
function sampleAt(share) {
  const last = data.motion.speeds.length - 1;
  const i = Math.min(Math.floor(share * last), last - 1);
  return [i, share * last - i];
}

function positionAt(share) {
  const [i, onward] = sampleAt(share);
  return pointAt(data.motion.positions, i).lerp(pointAt(data.motion.positions, i + 1), onward);
}

function orientationAt(share) {
  const [i, onward] = sampleAt(share);
  return turnAt(data.motion.turns, i).slerp(turnAt(data.motion.turns, i + 1), onward);
}

function buildScene() {
  const obstacles = new THREE.Group();
  const blocked = new THREE.Group();
  for (const part of data.obstacles) {
    const atFault = data.blocking.includes(part.name);
    const faded = data.blocking.length > 0 && !atFault;
    const object = objectOf(part, atFault ? colours.fault : colours.obstacle, faded ? 0.2 : atFault ? 0.8 : 1);
    object.name = part.name;
    obstacles.add(object);
    if (part.blocked) blocked.add(objectOf(part.blocked, atFault ? colours.fault : colours.blocked, 0.25));
  }
  const shownEnd = data.status === "invalid_goal" ? 1 : 0;
  const gripper = gripperAt(shownEnd, 1);
  const robot = robotAt(shownEnd, 1);
  const bounds = new THREE.Box3(pointAt(data.bounds, 0), pointAt(data.bounds, 1));
  const sky = new THREE.HemisphereLight(0xffffff, 0x606878, 0.7);
  sky.position.set(0, 0, 1);
  const scene = new THREE.Scene();
  scene.background = new THREE.Color(0xf3f5f8);
  scene.add(obstacles, blocked, gripper, robot, sky, gripperAt(0, 0.25), gripperAt(1, 0.25), robotAt(0, 0.15), robotAt(1, 0.15));
  if (!data.links) scene.add(new THREE.Box3Helper(bounds, new THREE.Color(0xb0b8c4)));
  if (data.length > 0) scene.add(pathTube());
  return { scene, obstacles, blocked, gripper, robot };
}

// From the side that shows most of the gripper's way.
function chooseViewpoint(world) {
  const targets = data.motion.speeds.length > 0
    ? Array.from({ length: 9 }, (_, i) => positionAt(i / 8))
    : [pointAt(data.ends, 0), pointAt(data.ends, 1)];
  const eyes = Array.from({ length: 16 }, (_, i) => {
    const angle = (i + 0.5) * Math.PI / 8;
    return new THREE.Vector3(Math.cos(angle), Math.sin(angle), 0.5).setLength(1.55);
  });
  const meshes = world.obstacles.children.filter((object) => object.isMesh);
  const seen = (eye) => targets.filter((target) => {
    const ray = new THREE.Raycaster(eye, target.clone().sub(eye).normalize(), 0, eye.distanceTo(target));
    return ray.intersectObjects(meshes).length === 0;
  }).length;
  const way = pointAt(data.ends, 1).sub(pointAt(data.ends, 0));
  const scores = eyes.map((eye) => seen(eye) + 0.5 * eye.clone().cross(way).length());
  return eyes[scores.indexOf(Math.max(...scores))];
}

// Returns the function that draws.
function startView(world) {
  const canvas = element("view");
  const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true });
  const camera = new THREE.PerspectiveCamera(40, 1, 0.01, 100);
  camera.up.set(0, 0, 1);
  camera.position.copy(chooseViewpoint(world));
  const lamp = new THREE.DirectionalLight(0xffffff, 0.5);
  lamp.position.set(0.6, 1, 0);
  world.scene.add(camera.add(lamp));

  const draw = () => renderer.render(world.scene, camera);
  const resize = () => {
    renderer.setPixelRatio(window.devicePixelRatio);
    renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
    camera.aspect = canvas.clientWidth / canvas.clientHeight;
    camera.updateProjectionMatrix();
    draw();
  };
  new THREE.OrbitControls(camera, canvas).addEventListener("change", draw);
  window.addEventListener("resize", resize);
  canvas.addEventListener("click", (event) => {
    const ray = new THREE.Raycaster();
    ray.params.Points.threshold = 0.005;
    ray.setFromCamera({ x: 2 * event.offsetX / canvas.clientWidth - 1, y: 1 - 2 * event.offsetY / canvas.clientHeight }, camera);
    element("pointed").textContent = ray.intersectObjects(world.obstacles.children)[0]?.object.name ?? "";
  });
  resize();
  return draw;
}

const millimetres = (metres) => `${(1000 * metres).toFixed(1)} mm`;

// The scale ends at a few times the least or the preferred clearance, since the near places matter.
function plotClearance() {
  const { clearances, leastClearance } = data.motion;
  if (leastClearance === null) {
    element("clearance").style.display = "none";
    return;
  }
  const last = clearances.length - 1;
  const top = Math.max(4 * leastClearance, 4 * data.preferredClearance, 0.05);
  const points = clearances.map((clearance, i) => `${i / last} ${1 - Math.min(clearance / top, 1)}`);
  element("clearance-curve").setAttribute("d", `M0 1L${points.join("L")}L1 1`);
  if (data.preferredClearance > 0) {
    element("clearance-preferred").setAttribute("d", `M0 ${1 - data.preferredClearance / top}H1`);
  }
}

function startPlayer(world, draw) {
  const { duration, speeds, clearances, angles } = data.motion;
  const last = speeds.length - 1;
  const top = 1.05 * Math.max(...speeds, 1e-9);
  element("speed-curve").setAttribute("d", "M0 1L" + speeds.map((speed, i) => `${i / last} ${1 - speed / top}`).join("L"));
  if (!data.links) element("speed-limit").setAttribute("d", `M0 ${1 - data.speedLimit / top}H1`);
  plotClearance();
  const showJoints = plotJoints(element("joints"), data.joints ?? []);

  const slider = element("time");
  const show = () => {
    const share = slider.valueAsNumber;
    world.gripper.position.copy(positionAt(share));
    world.gripper.quaternion.copy(orientationAt(share));
    const [sample, onward] = sampleAt(share);
    placeLinks(world.robot, 2 + sample, onward);
    showJoints(share);
    const metres = world.gripper.position.toArray().map((x, i) => x / scale * data.frame.unit + data.frame.origin[i]);
    for (const id of ["cursor", "clearance-cursor"]) element(id).setAttribute("d", `M${share} 0V1`);
    const clearance = clearances[Math.round(share * last)];
    element("readout").textContent = `${(share * duration).toFixed(2)} s of ${duration.toFixed(2)} s\n` +
      `${speeds[Math.round(share * last)].toFixed(3)} m/s\n(${metres.map((x) => x.toFixed(3)).join(", ")})` +
      (angles.length === 0 ? "" : ` at ${angles[Math.round(share * last)].toFixed(3)} rad`) +
      (clearance === null ? "" : `\n${millimetres(clearance)} clear`);
    draw();
  };

  // When the play would have begun at the start, in ms. Null while it is paused.
  let begun = null;
  const setBegun = (time) => {
    begun = time;
    element("play").textContent = begun === null ? "Play" : "Pause";
  };
  const advance = () => {
    if (begun === null) return;
    slider.value = duration > 0 ? (performance.now() - begun) / 1000 / duration : 1;
    if (slider.valueAsNumber >= 1) setBegun(null);
    show();
    requestAnimationFrame(advance);
  };
  element("play").addEventListener("click", () => {
    setBegun(begun === null ? performance.now() - 1000 * duration * (slider.valueAsNumber % 1) : null);
    advance();
  });
  slider.addEventListener("input", () => {
    setBegun(null);
    show();
  });
  show();
}

function describePlan() {
  document.title = `${data.title} - Clearway`;
  element("title").textContent = data.title;
  element("status").textContent = data.status;
  element("status").className = data.status;
  element("summary").textContent = data.status === "solved"
    ? `${data.length.toFixed(3)} ${data.links ? "in joint space," : "m in"} ${data.motion.duration.toFixed(2)} s` : data.message;
  if (data.motion.leastClearance !== null) {
    element("summary").textContent += `, least clearance ${millimetres(data.motion.leastClearance)}`;
  }
  for (const name of data.blocking) element("blocking").appendChild(document.createElement("li")).textContent = name;
  element("player").hidden = data.motion.speeds.length === 0;
  element("joint-panel").hidden = !(data.joints?.length > 0);
  element("blocked-choice").hidden = data.links !== undefined;
}

describePlan();
const world = buildScene();
let draw = () => {};
try {
  draw = startView(world);
} catch (error) {
  element("pointed").textContent = `This browser cannot draw the workcell: ${error.message}`;
}
for (const [id, group] of [["show-obstacles", world.obstacles], ["show-blocked", world.blocked]]) {
  const apply = () => {
    group.visible = element(id).checked;
    draw();
  };
  element(id).addEventListener("change", apply);
  apply();
}
if (!element("player").hidden) startPlayer(world, draw);
