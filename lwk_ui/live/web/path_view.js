// Path: the regularization path at full size, with the features kept and the errors beside it.

function build(root, send) {
  const { scene, stripPlace, redraw, update } = liveScene(root, send, paint);
  const card = (title, file) => chart(title, () => `${scene.data.file}-${file}`, redraw);
  const [weights, kept, errors] = [card("Regularization path", "path"), card("Features kept", "features-kept"), card("Samples wrong", "errors")];
  const [headline, line, remarks] = [html("h2"), html("p", { class: "summary" }), html("div", { class: "remarks" })];
  const charts = html("div", { class: "charts beside" }, weights.node, kept.node, errors.node);
  root.append(html("div", { class: "panel" }, html("header", {}, headline, line), stripPlace, charts, remarks));

  const lam = (threshold) => short(scene.lamAt(threshold));

  function headlineOf({ plateau, nKept }) {
    if (!plateau) return `As λ rises from keeping ${counted(Math.round(Math.max(...nKept)), "feature")} to none, no value stands out`;
    const same = plateau.n_kept === 1 ? "one feature is" : `${count(plateau.n_kept)} features are`;
    return `From λ = ${lam(plateau.low)} to ${lam(plateau.high)}, the same ${same} kept`;
  }

  // Why the lines do what one would not expect, where they do.
  function surprises({ data, frame, path }, here) {
    const found = [];
    if (data.runs.isRandom && frame.nKept && path.isEmpty[here]) {
      found.push([
        "Why is the median zero at your λ?",
        `Runs from random points end in different clusters, each with features of its own or none (${short(path.nKept[here])} on average), ` +
          `and no feature is kept by half of them. Your result keeps ${count(frame.nKept)} because it has a good start.`,
      ]);
    }
    if (path.jump) {
      found.push([`Why do weights jump up at λ = ${lam(path.jump)}?`, "Samples regroup there to suit the features that are left, which then earn more weight."]);
    }
    return found;
  }

  function paint() {
    const { data, frame, path, position } = scene;
    const here = path?.thresholds.findLastIndex((each, stop) => each <= position.threshold || !stop);
    say(headline, path ? headlineOf(path) : "What happens as λ changes?");
    const state = scene.isUnfitted ? UNFITTED : `λ = ${lam(position.threshold)} keeps ${count(frame.nKept)} of ${counted(data.nFeatures, "feature")}: ${frame.rule}.`;
    const usePlateau = () => scene.moveTo({ threshold: scene.path.plateau.middle });
    refill(line, [state, Boolean(path?.plateau)], () => [
      html("span", { class: "association", title: state }, state),
      ...(path?.plateau ? [button("Use the plateau", usePlateau, { class: "link", title: "There the answer does not hang on the exact λ." })] : []),
    ]);
    const found = path ? surprises(scene, here) : [];
    refill(remarks, found, () => found.map(([question, answer]) => html("p", {}, html("b", {}, question), ` ${answer}`)));

    errors.node.hidden = !data.hasErrors;
    if (![weights, kept].every((view) => view.isReady(scene.data))) return;
    drawPath(weights, scene, data.chosen, data.palette.levels);
    weights.say(`${data.runs.words}; click to set λ`);
    if (!path) return [kept, errors].forEach(drawWaiting);
    drawCurve(kept, scene, path.nKept, count, Math.max(...path.nKept) > 100);
    kept.say(data.runs.isMany ? `${short(path.nKept[here])} on average` : count(frame.nKept));
    if (!path.errors || !errors.isReady(scene.data)) return;
    drawCurve(errors, scene, path.errors, percent);
    errors.say(`${percent(path.errors[here])}, against the label`);
  }

  return { update };
}
