// The view of one run.
import { attemptCard, facts, islandCard, pointCards, troubles } from './cards.js';
import { curves } from './curves.js';
import { badge, isOpen, notice, patch, when } from './parts.js';
import { ask, hasToken } from './server.js';

const { el, counted, clip } = Charts;

function confirmation(id, confirmed) {
  const close = () => dialog.close();
  const dialog = el('dialog', { 'aria-labelledby': 'question' },
    el('h2', { id: 'question' }, `Cancel run ${id}?`),
    el('p', {}, 'It stops and keeps its best point. ', el('code', {}, `ema resume ${id}`), ' continues it later.'),
    el('div', { class: 'actions' },
      el('button', { autofocus: true, click: close }, 'Keep running'),
      el('button', { class: 'danger', click: () => { close(); confirmed(); } }, 'Stop the run')));
  return dialog;
}

export function runView(parent, id, { wake, cluster }) {
  let [run, history, trouble, due, shown, front] = [null, null, null, 0, null, null];

  /** Does what a button asks for, and says so where that fails. */
  async function act(button, failure, action) {
    if (button.ariaBusy) return;
    [button.ariaBusy, trouble] = ['true', null];
    try {
      await action();
    } catch (error) {
      trouble = notice('bad', failure, error.message);
    }
    button.ariaBusy = null;
    drawNotices();
    wake();
  }

  // A link could not carry the token, so the report is fetched and saved.
  async function saveReport() {
    const href = URL.createObjectURL(await ask(`api/runs/${id}/report`, { as: 'blob' }));
    el('a', { href, download: `${id}.html` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  const stop = () => ask(`api/runs/${id}/cancel`, { method: 'POST' });
  const dialog = confirmation(id, () => act(cancel, 'The cancellation was not confirmed', stop));
  const cancel = el('button', { class: 'danger', click: () => dialog.showModal() }, 'Cancel run');
  const report = hasToken()
    ? el('button', { click: () => act(report, 'There is no report', saveReport) }, 'Full report')
    : el('a', { class: 'button', href: `api/runs/${id}/report`, target: '_blank' }, 'Full report');
  const [title, state, about] = [el('h1', { tabindex: -1 }, `Run ${id}`), el('span', { role: 'status' }), el('p', { class: 'muted' })];
  const actions = el('div', { class: 'actions', hidden: true }, report, cancel);
  const [notices, figures] = [el('div', { role: 'status' }), el('dl', { class: 'facts' })];
  const [plots, tables] = [el('div', { class: 'cards' }), el('div', { class: 'cards tables' })];
  const tradeOff = el('div', { class: 'cards front' });
  const body = el('div', { hidden: true }, about, notices, figures, tradeOff, plots, tables);
  const missing = el('div');
  const heading = el('div', { class: 'heading' }, title, state, actions);
  parent.append(el('a', { class: 'back', href: '#/' }, '← All runs'), heading, missing, body, dialog);
  const charts = curves(plots);
  const drawNotices = () => patch(notices, trouble?.cloneNode(true), run && troubles(run, shown));

  function draw(progress) {
    const name = clip(run.problem, 120);
    const placed = cluster.status?.runs.find(each => each.id === id);
    const attempts = cluster.attempts.filter(each => each.run === id && each.recovery);
    document.title = `${name} · ${run.state} · ClusterEma`;
    patch(title, new Text(name));
    patch(state, badge(run.waiting ? 'waiting' : run.state));
    const search = [run.algorithm, counted(run.island_count, 'island'), run.parallel && `${run.parallel} in flight`, `seed ${run.seed}`];
    patch(about, new Text([id, ...search.filter(Boolean), `started ${when(run.created)}`].join(' · ')));
    if (!isOpen(run.state)) {
      dialog.close();
      if (document.activeElement === cancel) title.focus();
    }
    [cancel.hidden, shown] = [!isOpen(run.state), progress];
    drawNotices();
    patch(figures, facts({ ...run, ...progress }, history));
    charts.draw(history, (progress ?? run).evaluations, progress);
    const islands = progress?.islands.length > 0 && islandCard(progress, placed?.islands, history.sense === 'maximize');
    patch(tables, !front && pointCards(run), islands, attempts.length > 0 && attemptCard(attempts));
  }

  async function load(get) {
    const latest = () => get(`dashboard/runs/${id}/progress`);
    let update = await latest();
    const start = performance.now();
    // The point and the history may be large, so they are fetched for at most a twentieth of the time.
    if (update.state !== run?.state || (start >= due && (update.state === 'running' || start - due > 60_000))) {
      [run, history] = [await get(`dashboard/runs/${id}`), await get(`api/runs/${id}/history`)];
      const points = run.objective_count > 1 && await get(`dashboard/runs/${id}/front`);
      show(null);
      if (points && front) front.update(points);
      else if (points) front = Charts.front(tradeOff, points);
      due = start + Math.max(2000, 20 * (performance.now() - start));
      // The figures must not be older than the curve beside them.
      if (isOpen(run.state)) update = await latest();
    }
    return isOpen(run.state) ? update.progress : null;
  }

  function show(error) {
    body.hidden = actions.hidden = state.hidden = !!error;
    patch(missing, error && notice('warn', 'There is no such run', error.message));
  }

  async function refresh(get) {
    try {
      const progress = await load(get);
      show(null);
      draw(progress);
    } catch (error) {
      if (error.status !== 404 && error.status !== 400) throw error;
      run = null;
      show(error);
    }
  }

  return { refresh, dispose: () => [charts, front].forEach(each => each?.dispose()) };
}
