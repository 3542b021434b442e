// A run's convergence: its history, carried on by the progress that has been seen since.
const [mostSamples, mostIslands] = [500, 8];

export const pointOf = milestone => [milestone.evaluations, milestone.value, milestone.violation];

export const compare = (a, b, maximize) => a.violation - b.violation || (maximize ? b.value - a.value : a.value - b.value);

/** A recovery takes a run back, and what was seen beyond that point has not happened yet. */
function extended(milestones, samples, end, maximize) {
  const curve = milestones.filter(milestone => milestone.evaluations <= end);
  for (const sample of samples) {
    const last = curve.at(-1);
    if (!last || (sample.evaluations >= last.evaluations && compare(sample, last, maximize) < 0)) curve.push(sample);
  }
  return curve;
}

export function curves(parent) {
  let [samples, overall, byIsland] = [[]];

  function draw(history, end, progress) {
    const maximize = history.sense === 'maximize';
    // A hypervolume changes with the front that it is measured by, so only the history's own can be joined up.
    const now = best => (best && !history.fronts ? [{ ...best, evaluations: end }] : []);
    const reach = progress ? end : Infinity;
    samples = progress ? extended(samples, now(progress.best), end, maximize).slice(-mostSamples) : [];
    const points = extended(history.improvements, samples, reach, maximize).map(pointOf);
    const best = { series: [{ name: 'Best', points }], end, maximize, ...history.fronts && Charts.hypervolumeWords };
    if (overall) overall.update(best);
    else overall = Charts.convergence(parent, best);

    if (history.islands.length < 2 || !(byIsland || points.length)) return;
    const series = history.islands.slice(0, mostIslands).map((milestones, i) =>
      ({ name: `Island ${i + 1}`, points: extended(milestones, now(progress?.islands[i]?.best), reach, maximize).map(pointOf) }));
    const which = history.islands.length > mostIslands ? `each of the first ${mostIslands} islands` : 'each island';
    const description = `The best that ${which} knows, immigrants included.`;
    const islands = { title: 'Convergence by island', description, series, end, maximize };
    if (byIsland) byIsland.update(islands);
    else byIsland = Charts.convergence(parent, islands);
  }

  return { draw, dispose: () => [overall, byIsland].forEach(figure => figure?.dispose()) };
}
