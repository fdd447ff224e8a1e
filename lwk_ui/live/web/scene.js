// What the charts of a view share: the sliders' position, its frame, and what is pointed at or selected.

// The weight step at α = β. At any other α, all the weights are one multiple of these.
const weightFrom = (dispersion, { threshold, beta }) => Math.max(1 / dispersion - threshold, 0) ** (1 / (beta - 1));

// `paint` draws a view from the scene. The view places `stripPlace`, and passes its data to `update`.
function liveScene(root, send, paint) {
  const scene = { data: null, position: null, pointedFeature: null, pointedCluster: null, selected: null };
  const stripPlace = html("div", { class: "strip-place" });
  let sliders;

  scene.lamAt = (threshold) => threshold * scene.alpha * scene.data.nFeatures ** 2;
  scene.nameOf = (feature) => scene.data.names[scene.data.features.indexOf(feature)];
  scene.dispersionOf = (feature) => scene.dispersions[scene.data.features.indexOf(feature)];
  scene.weightOf = (feature) => (scene.frame.nKept ? weightFrom(scene.dispersionOf(feature), scene.frame) : 0);
  // The one scale that is shown: a share of the largest weight at this position.
  scene.shareOf = (feature) => scene.weightOf(feature) / (scene.largest || 1);
  scene.exactWeightOf = (feature) => scene.weightOf(feature) * (scene.alpha / scene.position.beta) ** (1 / (scene.position.beta - 1));
  scene.isMarked = (feature) => feature === (scene.pointedFeature ?? scene.selected);

  const change = (part) => (value) => {
    if (scene[part] === value) return;
    scene[part] = value;
    redraw();
  };
  scene.pointAtFeature = change("pointedFeature");
  scene.pointAtCluster = change("pointedCluster");
  scene.select = (feature) => change("selected")(feature === scene.selected ? null : feature);

  const move = (changes) => change("position")({ ...scene.position, ...changes });
  const release = () => send("move", { key: scene.data.key, ...scene.position });
  scene.moveTo = (changes) => (move(changes), release());

  function redraw() {
    const { data, position } = scene;
    if (!data) return;
    const frameAt = ({ threshold, beta }) => data.frames.find((each) => each.threshold === threshold && each.beta === beta);
    const frame = frameAt(position);
    scene.frame = frame ?? frameAt(data.position);
    scene.path = data.paths.find((each) => each.beta === position.beta);
    scene.alpha = position.multiple * data.automaticAlphas[data.betas.indexOf(position.beta)];
    scene.dispersions = unpack(Float64Array, scene.frame.dispersions);
    scene.largest = scene.weightOf(scene.frame.top[0]);
    scene.isSettled = position.threshold === data.position.threshold && position.beta === data.position.beta;
    scene.isUnfitted = !frame;
    root.classList.toggle("unfitted", scene.isUnfitted);
    root.dispatchEvent(new CustomEvent("moving", { detail: !scene.isSettled }));
    sliders.draw(scene);
    paint(scene);
  }

  function update(data) {
    sliders ??= strip(data.labels, move, release);
    if (!stripPlace.firstChild) stripPlace.append(sliders.node);
    const isSame = data.key === scene.data?.key;
    // A late answer to an earlier move must not pull a slider from under the user's hand.
    const isAhead = isSame && (sliders.isMoving() || data.isBehind) && data.betas.includes(scene.position.beta);
    if (!isAhead) scene.position = data.position;
    for (const part of ["selected", "pointedFeature"]) {
      if (!isSame || !data.features.includes(scene[part])) scene[part] = null;
    }
    scene.data = data;
    redraw();
  }
  return { scene, stripPlace, redraw, update };
}

const UNFITTED = "Still being fitted. Let go to see it.";
