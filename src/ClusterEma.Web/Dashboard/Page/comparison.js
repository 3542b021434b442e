// The view of several runs, laid over each other.
import { pointOf } from './curves.js';
import { badge, duration, isOpen, notice, patch, runLink, standing } from './parts.js';

const { el, number, numeric, count, clip, scale, axis, tip, colour, table, figure } = Charts;

export const mostCompared = 10;

const nameOf = ({ run }) => `${clip(run.problem, 24)}, ${clip(run.algorithm, 24)}, ${run.id}`;

function frontsSpec(runs) {
  const [first, second] = runs[0].front.objectives;
  const option = (look, { hidden }) => {
    const [x, y] = [0, 1].map(j => scale(runs.flatMap(each => each.front.points.map(point => point.values[j]))));
    const series = runs.map(({ front }, index) => ({
      type: 'scatter', clip: false, symbolSize: 7, color: colour(look, index),
      data: hidden.has(index) ? [] : front.points.map(({ values }) => [x.to(values[0]), y.to(values[1]), ...values]),
    }));
    const formatter = ({ seriesIndex, value }) => tip(nameOf(runs[seriesIndex]), value.slice(2).map(each => number(each, 8)));
    return { xAxis: axis(look, clip(first.name, 40), x), yAxis: axis(look, clip(second.name, 40), y), series, tooltip: { formatter } };
  };
  return { title: 'Fronts', description: "Each run's front, in its first two objectives.", option, legend: runs.map(nameOf), canHide: true,
    height: 380 };
}

function curvesSpec(runs) {
  const series = runs.map(each => ({ name: nameOf(each), end: each.run.evaluations, points: each.history.improvements.map(pointOf) }));
  const description = 'The best value of each run against its evaluations.';
  return { title: 'Convergence', description, series, maximize: runs[0].history.sense === 'maximize', height: 380 };
}

export function comparison(parent, ids) {
  const [notices, plots, list] = [el('div', { role: 'status' }), el('div', { class: 'cards' }), el('div', { class: 'card list' })];
  const [loaded, charts] = [new Map(), {}];
  parent.append(el('a', { class: 'back', href: '#/' }, '← All runs'), el('h1', { tabindex: -1 }, 'Runs compared'), notices, list, plots);
  document.title = 'Runs compared · ClusterEma';

  async function load(get, id) {
    try {
      const run = await get(`dashboard/runs/${id}`);
      const front = run.objective_count > 1 ? await get(`dashboard/runs/${id}/front`) : null;
      return { run, front, history: await get(`api/runs/${id}/history`) };
    } catch (error) {
      if (error.status !== 404 && error.status !== 400) throw error;
      return { error: error.message };
    }
  }

  function chart(key, runs, spec, make) {
    if (runs.length && charts[key]) charts[key].update(spec(runs));
    else if (runs.length) charts[key] = make(plots, spec(runs));
  }

  async function refresh(get) {
    const due = [...new Set(ids)].slice(0, mostCompared).filter(id => !loaded.has(id) || isOpen(loaded.get(id).run?.state));
    if (!due.length) return;
    for (const id of due) loaded.set(id, await load(get, id));
    const runs = [...loaded.values()].filter(each => each.run);
    patch(notices, [...loaded.values()].map(({ error }) => error && notice('warn', 'There is no such run', error)),
      new Set(runs.map(each => each.run.problem)).size > 1
        && notice('warn', 'The problems differ', 'Their values share one axis, but may not be comparable.'));
    patch(list,
      table('Runs', ['Run', 'Problem', 'State', 'Algorithm', 'Seed', numeric('Evaluations'), numeric('Best value'), numeric('Time')],
      runs.map(({ run }) => [runLink(run.id), clip(run.problem, 60), badge(run.state), clip(run.algorithm, 40), run.seed,
        count(run.evaluations), standing(run), duration(run.seconds)])));
    chart('curves', runs.filter(each => each.run.objective_count === 1), curvesSpec, Charts.convergence);
    chart('fronts', runs.filter(each => each.front), frontsSpec, figure);
  }

  return { refresh, dispose: () => Object.values(charts).forEach(each => each.dispose()) };
}
